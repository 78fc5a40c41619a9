"""Two opposite charges in 1D, 2D and 3D: errors against time and step, and the phase plane."""

from __future__ import annotations

import numpy as np

from plots import style

from . import errors, printed
from .lab import Kernel, Lab, Row

HISTORY_STEPS = {1: 2**8, 2: 2**14, 3: 2**15}  # the paper's
STEP_POWERS = {1: range(5, 17), 2: range(7, 20), 3: range(9, 22)}


def contrasted(dim: int) -> tuple[Kernel, Kernel]:
    return Kernel(dim), Kernel(dim, 10, printed.TABLE_1[10][dim - 1])


def oscillator(lab: Lab, dim: int) -> list[Row]:
    file, steps = printed.OSCILLATORS[dim], HISTORY_STEPS[dim]
    figure, (motion, history, *convergence) = style.panels(2, 2, height=8.4)
    for kernel in contrasted(dim):
        frames, diagnostics = lab.history(
            file, kernel, time=printed.HORIZON, steps=steps, every=max(1, steps // 4096)
        )
        distance = np.sqrt(sum(np.diff(frames[axis]) ** 2 for axis in "xyz"))
        shown = frames["x"] if dim == 1 else distance
        motion.plot(diagnostics["time"], shown, color=kernel.colour)[0].set_label(kernel.label)
        errors.against_time(history, diagnostics, kernel.colour, kernel.label)
    motion.set(xlabel="time", ylabel="positions" if dim == 1 else "distance between the particles")
    if dim == 3:  # the singular run throws the particles apart
        motion.set_yscale("log")
    errors.legend_below(motion)
    for panel in (motion, history):
        panel.set_title(f"Δt = {printed.HORIZON / steps:.3g}")

    rows: list[Row] = []
    tables = {"smoothing": printed.TABLE_1, "modelling": printed.TABLE_2}
    for number, (name, table) in enumerate(tables.items(), 1):
        kernels = [Kernel(dim), *(Kernel(dim, n, table[n][dim - 1]) for n in printed.ORDERS)]
        panel, coloured = convergence[number - 1], [(each, each.colour) for each in kernels]
        found = errors.against_step(lab, panel, file, coloured, STEP_POWERS[dim])
        rows += [(number, *row) for row in found]
        panel.set_title(f"Equal {name} error (Table {number})")
    figure.suptitle(f"The {dim}D oscillator")
    lab.save_figure(f"oscillator_{dim}d.png", figure)
    return rows


def phase_plane(lab: Lab) -> None:
    figure, axes = style.panels(2, height=4)
    for kernel, panel in zip(contrasted(1), axes, strict=True):
        frames, _ = lab.history(printed.OSCILLATORS[1], kernel, time=400, dt=2**-5, every=1)
        separation, rate = -np.diff(frames["x"]), -np.diff(frames["vx"])
        panel.plot(separation, rate, ".", color=kernel.colour, markersize=1)
        panel.set(title=kernel.label, xlabel="z = x₁ − x₂", ylabel="dz/dt")
    axes[1].set(xlim=axes[0].get_xlim(), ylim=axes[0].get_ylim())
    figure.suptitle("The 1D oscillator's phase plane, to t = 400 with Δt = 1/32")
    lab.save_figure("phase_plane.png", figure)


def study(lab: Lab) -> None:
    rows = [row for dim in printed.DIMS for row in oscillator(lab, dim)]
    lab.save_csv("oscillators.csv", ("table", *errors.CONVERGENCE_HEADER), rows)
    phase_plane(lab)
