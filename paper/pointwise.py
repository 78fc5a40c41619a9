"""The gradient's error against the radius, for kernels of one smoothing error."""

from __future__ import annotations

import numpy as np

from plots import style

from . import printed
from .lab import Kernel, Lab, Row, read_columns


def study(lab: Lab) -> None:
    radii = np.geomspace(1e-3, 1, 91)
    header = ("x", "y", "z")
    source = lab.particles("source.csv", header, [(0, 0, 0)])
    targets = lab.particles("targets.csv", header, [(r, 0, 0) for r in radii.tolist()])
    figure, axes = style.panels(3)
    rows: list[Row] = []
    for dim, panel in zip(printed.DIMS, axes, strict=True):
        singular = read_columns(lab.call("sum", source, targets=targets, dim=dim))["gx"]
        for order in printed.ORDERS:
            kernel = Kernel(dim, order, printed.TABLE_1[order][dim - 1])
            field = read_columns(lab.call("sum", source, targets=targets, **kernel.options))
            error = abs(field["gx"] - singular)
            real = error > 1e-14 * abs(singular)  # the rest is rounding
            panel.loglog(radii[real], error[real], color=kernel.colour, label=kernel.label)
            rows += [(dim, order, *pair) for pair in zip(radii[real], error[real], strict=True)]
        panel.set(title=f"{dim}D", xlabel="radius r", ylabel="error in dG/dr")
        panel.legend(fontsize=8)
    figure.suptitle("At one smoothing error (Table 1), a higher order is exact sooner")
    lab.save_csv("pointwise_error.csv", ("dim", "order", "radius", "error"), rows)
    lab.save_figure("pointwise_error.png", figure)
