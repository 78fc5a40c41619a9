"""Five equal masses on one periodic curve, under each kernel of Table 1."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from plots import style

from . import printed
from .lab import Kernel, Lab, Row, read_columns

STEPS = 10**6  # the paper's


class Errors(NamedTuple):
    period: float
    hamiltonian: float
    modelling: float


def one_period(lab: Lab, kernel: Kernel, steps: int, **options: object) -> Errors:
    """The period error is |x(T) - x(0)| / |x(0)|, over all five bodies."""
    final = lab.scratch / "final.csv"
    summary = lab.run(
        printed.FIVE_BODY,
        kernel,
        gravity=1,
        time=printed.PERIOD,
        steps=steps,
        output=final,
        **options,
    )
    states = [read_columns(file.read_text()) for file in (printed.FIVE_BODY, final)]
    start, end = (np.array([state[axis] for axis in "xyz"]) for state in states)
    period_error = float(np.linalg.norm(end - start) / np.linalg.norm(start))
    return Errors(period_error, summary["hamiltonian_error"], summary["modelling_error"])


def study(lab: Lab) -> None:
    kernels = [*(Kernel(3, n, printed.TABLE_1[n][2]) for n in printed.ORDERS), Kernel(3)]
    figure, axes = style.panels(3, 2, height=5.6)
    trajectory = lab.scratch / "orbit.csv"
    rows: list[Row] = []
    for kernel, panel in zip(kernels, axes, strict=True):
        found = one_period(lab, kernel, STEPS, trajectory=trajectory)
        rows.append((kernel.order, kernel.eps, STEPS, *found))
        frames = read_columns(trajectory.read_text())
        x, y = (frames[axis].reshape(-1, 5) for axis in "xy")
        panel.plot(x[:, 0], y[:, 0], color=kernel.colour, label="the first body's path")
        panel.plot(x[0], y[0], "ko", markerfacecolor="none", markersize=8, label="start")
        panel.plot(x[-1], y[-1], "k.", label="after one period")
        panel.set(title=f"{kernel.label}: period error {found.period:.3g}", xlabel="x", ylabel="y")
        panel.title.set_fontsize(9.5)
        panel.set_aspect("equal", adjustable="datalim")
    axes[-1].legend(fontsize=7.5, loc="upper left")
    figure.suptitle("One period of the five-body orbit, in 10⁶ steps")
    header = ("order", "eps", "steps", *(f"{name}_error" for name in Errors._fields))
    lab.save_csv("five_body.csv", header, rows)
    lab.save_figure("five_body.png", figure)
