"""The race against a peer, with a NumPy sum standing in for one."""

import os
import sys
from pathlib import Path

import numpy as np
import pytest

sys.path.insert(0, os.environ["REGSUM_SOURCE_DIR"])
from bench.peers.__main__ import describe
from bench.peers.contests import Contest, Sum
from bench.peers.race import race

LIBRARY = Path(os.environ["REGSUM_BUILD_DIR"], "lib/libregsum.so")


@pytest.mark.parametrize(("factor", "agree"), [(1, True), (1 + 1e-9, False), (np.nan, False)])
def test_only_a_peer_that_agrees_is_timed(factor, agree):
    if b"__asan_init" in LIBRARY.read_bytes():
        pytest.skip("Python cannot load a library built with AddressSanitizer")

    def prepare(x, q, _threads):
        offsets = x[:, None] - x
        pulls = q / ((offsets**2).sum(axis=2) + 0.1**2) ** 1.5 / (4 * np.pi)
        return Sum(lambda: -factor * (pulls[..., None] * offsets).sum(axis=1), np.asarray)

    row = race(str(LIBRARY), Contest("numpy", 3, prepare, eps=0.1), 1, 300)
    assert row["agree"] == ("peer_seconds" in row) == agree
    assert ("DISAGREE" in describe(row)) != agree
