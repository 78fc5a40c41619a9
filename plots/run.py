"""Plots what `regsum run` wrote: trajectories, diagnostics, final states and snapshots."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from . import density, style, vortices
from .run_files import Columns, as_frames, read

Row = Callable[[list[Axes]], None]  # draws three panels

MOST_PATHS = 30


def draw_paths(panel: Axes, frames: Columns, across: str, up: str) -> None:
    count = frames["x"].shape[1]
    shown = np.unique(np.linspace(0, count - 1, MOST_PATHS).round().astype(int))
    panel.plot(frames[across][:, shown], frames[up][:, shown], linewidth=0.9)
    size = 6 if count <= MOST_PATHS else 1.5
    ends = Line2D(frames[across][-1], frames[up][-1], color="k", marker=".", ls="", ms=size)
    panel.add_artist(ends)  # so that a far outlier does not set the view
    some = f" of {len(shown)} of the {count} particles" if len(shown) < count else ""
    panel.set(xlabel=across, ylabel=up, title=f"Paths{some}; dots at the end")
    if {across, up} <= set("xyz"):
        panel.set_aspect("equal", adjustable="datalim")


def draw_particles(axes: list[Axes], frames: Columns) -> None:
    if frames["z"].any():
        views = [("x", "y"), ("x", "z"), ("time", "x")]
    elif frames["y"].any():
        views = [("x", "y"), ("time", "x"), ("time", "y")]
    else:
        views = [("time", "x"), ("time", "vx"), ("x", "vx")]
    for panel, (across, up) in zip(axes, views, strict=True):
        draw_paths(panel, frames, across, up)


def draw_diagnostics(axes: list[Axes], columns: Columns) -> None:
    energies, drift, momenta = axes
    time, energy = columns["time"], columns["energy"]
    for name in ("kinetic", "potential", "energy") if columns["kinetic"].any() else ("energy",):
        energies.plot(time, columns[name], label="total" if name == "energy" else name)
    energies.set(xlabel="time", ylabel="energy")
    energies.legend()

    drift.plot(time, (energy - energy[0]) / (abs(energy[0]) or 1))
    drift.set(xlabel="time", ylabel=f"{'relative ' if energy[0] else ''}change in energy")

    for letter, name in (("p", "momentum"), ("l", "angular momentum")):
        vectors = np.column_stack([columns[letter + axis] for axis in "xyz"])
        momenta.plot(time, np.linalg.norm(vectors - vectors[0], axis=1), label=name, linewidth=0.9)
    momenta.set(xlabel="time", ylabel="size of the change")
    momenta.legend()


def rows_of(path: Path) -> list[Row]:
    try:
        columns = read(path)
    except (OSError, ValueError) as error:
        raise ValueError(f"{path}: {getattr(error, 'strerror', None) or error}") from error
    if "energy" in columns:
        return [partial(draw_diagnostics, columns=columns)]
    frames, name = as_frames(columns), style.plain(path.stem)
    if "filament" in frames:
        return [partial(vortices.draw_filaments, frames=frames, name=name)]
    if "gamma" in frames and (sheets := vortices.sheets(frames)):
        return [partial(vortices.draw_sheets, frames=frames, curves=sheets, name=name)]
    if "step" in frames and frames["x"].shape[1] <= density.MOST_DOTS:
        return [partial(draw_particles, frames=frames)]
    views = density.views_of(frames)
    return [
        partial(density.draw, frames=part, views=views, label=f"{name}, {label}")
        for label, part in density.by_type(frames).items()
    ]


def plot(paths: Iterable[Path]) -> Figure:
    """A row of three panels for each file, or for each type of its particles."""
    rows = [row for path in paths for row in rows_of(path)]
    figure, axes = style.panels(3, len(rows), width=12, height=3.6 * len(rows))
    for index, draw in enumerate(rows):
        draw(axes[3 * index : 3 * index + 3])
    for panel in axes:
        panel.title.set_fontsize(9)
    return figure


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="regsum report run", description=__doc__)
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    parser.add_argument(
        "-o", "--output", type=Path, default=Path("run.png"), help="png, svg or pdf (run.png)"
    )
    options = parser.parse_args(argv)
    try:
        style.save(plot(options.files), options.output)
    except (OSError, ValueError) as error:
        print(f"{parser.prog}: {error}", file=sys.stderr)
        return 2
    print(options.output)
    return 0
