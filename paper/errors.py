"""The two plots of the Hamiltonian error that the studies share."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from .lab import Columns, Kernel, Lab, Row
from .printed import HORIZON

CONVERGENCE_HEADER = ("dim", "order", "eps", "dt", "modelling_error", "hamiltonian_error")
ROUNDING = 1e-16  # an error of 0 is drawn here


def legend_below(panel: Axes, columns: int = 3) -> None:
    panel.legend(
        loc="upper center", bbox_to_anchor=(0.5, -0.17), ncol=columns, fontsize=8, frameon=False
    )


def against_time(panel: Axes, diagnostics: Columns, colour: str, label: str) -> None:
    shown = np.maximum(diagnostics["hamiltonian_error"], ROUNDING)
    panel.semilogy(diagnostics["time"], shown, color=colour, label=label, linewidth=1)
    panel.set(xlabel="time", ylabel="relative Hamiltonian error")
    legend_below(panel)


def against_step(
    lab: Lab, panel: Axes, file: Path, kernels: Sequence[tuple[Kernel, str]], powers: range
) -> list[Row]:
    """Runs each kernel in 2^power steps, and plots it in its colour."""
    rows: list[Row] = []
    dts = np.array([HORIZON / 2**power for power in powers])
    curves = []
    for kernel, colour in kernels:
        runs = [lab.run(file, kernel, time=HORIZON, steps=2**power) for power in powers]
        rows += [[run[name] for name in CONVERGENCE_HEADER] for run in runs]
        curves.append([max(run["hamiltonian_error"], ROUNDING) for run in runs])
        panel.loglog(dts, curves[-1], ".-", color=colour, label=kernel.label, linewidth=1)

    # The guide runs below the last curve, a decade from it where they are closest.
    limits = panel.get_ylim()
    height = np.min(np.array(curves[-1]) / dts**4) / 10
    panel.loglog(dts, height * dts**4, "k--", label="fourth order", linewidth=0.8)
    panel.set(xlabel="step Δt", ylabel=f"relative Hamiltonian error at t = {HORIZON:g}")
    panel.set_ylim(limits)
    legend_below(panel)
    return rows
