"""Draws the frames of `regsum run --vortex`: sheets and filaments as curves."""

from __future__ import annotations

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from numpy.typing import NDArray

from . import style

Frames = dict[str, NDArray[np.float64]]
Curve = NDArray[np.intp]

FEWEST_ON_A_SHEET = 8
FILAMENT_MOMENTS = 9


def sheets(frames: Frames) -> list[Curve]:
    """The runs of blobs that start out along a smooth curve, in the file's order.

    Along one, each link turns by under 45 degrees from the last and is within 4 times its length.
    """
    points = frames["x"][0] + 1j * frames["y"][0]
    links = np.diff(points)
    with np.errstate(all="ignore"):
        change = np.log(links[1:] / links[:-1])
    smooth = (abs(change.real) < np.log(4)) & (abs(change.imag) < np.pi / 4)
    edges = np.flatnonzero(np.diff(smooth, prepend=False, append=False)).reshape(-1, 2)
    curves = [np.arange(start, end + 2) for start, end in edges]
    return [
        np.append(c, c[0]) if abs(points[c[-1]] - points[c[0]]) < 2 * abs(links[c[0]]) else c
        for c in curves
        if len(c) >= FEWEST_ON_A_SHEET
    ]


def filaments(frames: Frames) -> list[Curve]:
    """Each one's nodes, and its first again. Tracers are on none."""
    starts = np.flatnonzero(np.diff(frames["filament"][0])) + 1
    nodes = np.split(np.arange(frames["x"].shape[1]), starts)
    return [np.append(curve, curve[0]) for curve in nodes if frames["gamma"][0, curve[0]]]


def loose(frames: Frames, curves: list[Curve]) -> Curve:
    """The points that are on no curve."""
    return np.setdiff1d(np.arange(frames["x"].shape[1]), np.concatenate([[], *curves]))


def moments(frames: Frames, count: int) -> list[int]:
    """That many frames, evenly spread from the first to the last."""
    return [round(frame) for frame in np.linspace(0, len(frames["x"]) - 1, count)]


def draw_sheets(axes: list[Axes], frames: Frames, curves: list[Curve], name: str) -> None:
    """A moment in each panel, all to one scale, with the start in grey."""
    x, y, dots = frames["x"], frames["y"], loose(frames, curves)
    shown = moments(frames, len(axes) + 1)
    corners = [(x[shown].min(), y[shown].min()), (x[shown].max(), y[shown].max())]
    for panel, frame in zip(axes, shown[1:], strict=True):
        for curve in curves:
            colour = style.PALETTE[0 if frames["gamma"][0, curve].any() else 2]
            panel.plot(x[0, curve], y[0, curve], color=style.GREY, linewidth=0.5)
            panel.plot(x[frame, curve], y[frame, curve], color=colour, linewidth=0.6)
        panel.plot(x[frame, dots], y[frame, dots], ".", color=style.PALETTE[1], markersize=2)
        panel.update_datalim(corners)
        panel.set(xlabel="x", ylabel="y", title=f"{name}, time {frames['time'][frame, 0]:.3g}")
        panel.set_aspect("equal", adjustable="datalim")


def draw_filaments(axes: list[Axes], frames: Frames, name: str) -> None:
    """Three views of several moments, the later ones darker, and the path of each first node."""
    x, y, z, curves = frames["x"], frames["y"], frames["z"], filaments(frames)
    dots = loose(frames, curves)
    views = [
        ("x + y / 3", x + y / 3, "z + y / 5", z + y / 5),
        ("x", x, "y", y),
        ("x", x, "z", z),
    ]
    shown = moments(frames, FILAMENT_MOMENTS)
    for panel, (xlabel, across, ylabel, up) in zip(axes, views, strict=True):
        for index, curve in enumerate(curves):
            shades = colormaps[("Blues", "Oranges", "Greens", "Purples")[index % 4]]
            panel.plot(across[:, curve[0]], up[:, curve[0]], ":", color=shades(0.7), linewidth=0.8)
            for frame, depth in zip(shown, np.linspace(0.35, 0.9, len(shown)), strict=True):
                panel.plot(across[frame, curve], up[frame, curve], color=shades(depth), linewidth=1)
        panel.plot(across[-1, dots], up[-1, dots], ".", color=style.GREY, markersize=2)
        title = f"{name}, filaments up to time {frames['time'][-1, 0]:.3g}"
        panel.set(xlabel=xlabel, ylabel=ylabel, title=title)
        panel.set_aspect("equal", adjustable="datalim")
