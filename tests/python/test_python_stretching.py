"""The example of vortex stretching in docs/vortices.md, run as it is printed."""

import os
import re
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import regsum


@pytest.mark.parametrize("box", [None, (2, 0, 3)])
def test_the_example_gives_the_derivatives_of_the_velocity(box):
    page = Path(os.environ["REGSUM_SOURCE_DIR"], "docs/vortices.md").read_text()
    example = {"np": np}
    exec(re.search(r"```python\n(def stretching.*?)```", page, re.DOTALL)[1], example)
    kernel = regsum.Kernel(3, 2, 0.4, box=box)
    x, strength = np.random.default_rng(1).uniform(-1, 1, (2, 9, 3))
    gradient, rate = example["stretching"](kernel, x, strength)

    def derivative(sources, at, along, h=1e-5):
        ahead, behind = (
            kernel.velocity(x[sources], strength[sources], targets=at + step * along)
            for step in (h, -h)
        )
        return (ahead - behind) / (2 * h)

    assert_allclose(rate, derivative(slice(None), x, strength), atol=1e-7)
    if box is None:
        assert_allclose(gradient[0].T, derivative(slice(1, None), x[0], np.eye(3)), atol=1e-7)
