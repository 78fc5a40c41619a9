"""Plots what `regsum run` wrote: its trajectory (CSV or XYZ), its diagnostics, or both."""

from __future__ import annotations

import argparse
import re
import sys
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from numpy.typing import NDArray

from . import style, vortices

Columns = dict[str, NDArray[np.float64]]

MOST_PATHS = 30
TRAJECTORY = ("step", "time", "id", "x", "y", "z", "vx", "vy", "vz")
DIAGNOSTICS = ("time", "energy", "kinetic", "potential", "px", "py", "pz", "lx", "ly", "lz")


def xyz_rows(lines: Iterator[str], width: int) -> Iterator[str]:
    """Extended XYZ, as the rows of a CSV trajectory with that many columns."""
    for count in lines:
        found = re.search(r" step=(\d+) Time=(\S+)", next(lines, ""))
        if not found:
            return
        for index, line in enumerate(islice(lines, int(count))):
            yield ",".join([*found.groups(), str(index), *line.split()[1 : width - 2]])


def read(path: Path) -> Columns:
    """The file's columns. A run may still be writing it, so an unfinished line is left out."""
    with path.open(encoding="utf-8") as file:
        lines = (line for line in file if line.endswith("\n"))
        first = next(lines, "").strip()
        names = first.split(",")
        rows: Iterator[str] = lines
        if first.isdigit():
            comment = next(lines, "")
            names = [*TRAJECTORY, *re.findall(r":(gamma|filament)(?=:)", comment)]
            rows = xyz_rows(chain([first, comment], lines), len(names))
        if not any(set(kind) <= set(names) for kind in (TRAJECTORY, DIAGNOSTICS)):
            raise ValueError("not a trajectory or diagnostics file of `regsum run`")
        first_row = next(rows, None)
        if first_row is None:
            raise ValueError("it has no rows")
        values = np.loadtxt(chain([first_row], rows), delimiter=",", ndmin=2)
    if values.shape[1] != len(names):
        raise ValueError(f"it has {len(names)} column names but rows of {values.shape[1]}")
    return dict(zip(names, values.T, strict=True))


def as_frames(trajectory: Columns) -> Columns:
    """Each column as whole frames x particles."""
    count = int(np.count_nonzero(trajectory["step"] == trajectory["step"][0]))
    whole = len(trajectory["step"]) // count * count
    return {name: column[:whole].reshape(-1, count) for name, column in trajectory.items()}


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


def draw_trajectory(axes: list[Axes], trajectory: Columns, name: str) -> None:
    frames = as_frames(trajectory)
    if "filament" in frames:
        vortices.draw_filaments(axes, frames, name)
    elif "gamma" in frames and (sheets := vortices.sheets(frames)):
        vortices.draw_sheets(axes, frames, sheets, name)
    else:
        draw_particles(axes, frames)
    for panel in axes:
        panel.title.set_fontsize(9)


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


def plot(paths: Iterable[Path]) -> Figure:
    """One row of three panels for each file."""
    files = list(paths)
    figure, axes = style.panels(3, len(files), width=12, height=3.6 * len(files))
    for row, path in enumerate(files):
        try:
            columns = read(path)
        except ValueError as error:
            raise ValueError(f"{path}: {error}") from error
        if "id" in columns:
            draw_trajectory(axes[3 * row : 3 * row + 3], columns, style.plain(path.stem))
        else:
            draw_diagnostics(axes[3 * row : 3 * row + 3], columns)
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
