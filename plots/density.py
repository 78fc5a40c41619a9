"""Draws many particles as their density, with a row of panels for each type."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from numpy.typing import NDArray

from . import style
from .run_files import POSITIONS, Columns

View = tuple[int, str, str]  # a frame, and the columns across and up

MOST_DOTS = 2000
MOST_TYPES = 6
SHARE_IN_VIEW = 0.9  # along each axis, before a margin of half as much again


def by_type(frames: Columns) -> dict[str, Columns]:
    """Each type's frames, under its label. If there are too many types, the rarest share one."""
    types = frames.get("type", np.zeros_like(frames["x"]))[0]
    values, counts = np.unique(types, return_counts=True)
    if len(values) > MOST_TYPES:
        values = np.sort(values[np.argsort(-counts, kind="stable")[: MOST_TYPES - 1]])
    members = {f"type {it:.0f}" if "type" in frames else "all": types == it for it in values}
    members["other types"] = ~np.isin(types, values)
    return {
        f"{label} ({chosen.sum():,})": {name: column[:, chosen] for name, column in frames.items()}
        for label, chosen in members.items()
        if chosen.any()
    }


def views_of(frames: Columns) -> list[View]:
    """In 3D the start and two sides of the end; else three moments, in 1D of phase space."""
    last = len(frames["x"]) - 1
    if frames["z"].any():
        first = [(0, "x", "y")] if last else []
        return [*first, (last, "x", "y"), (last, "x", "z"), (last, "y", "z")][:3]
    up = "y" if frames["y"].any() or "vx" not in frames else "vx"
    return [(frame, "x", up) for frame in sorted({0, last // 2, last})]


def period_of(frames: Columns, name: str) -> float:
    return float(frames[f"period_{name}"][0, 0]) if f"period_{name}" in frames else 0.0


def wrapped(frames: Columns, name: str, frame: int) -> NDArray[np.float64]:
    period = period_of(frames, name)
    return np.asarray(frames[name][frame] % period if period else frames[name][frame])


def limits_of(frames: Columns, views: list[View]) -> dict[str, tuple[float, float]]:
    """The box, or most of the particles: no outlier sets the view. Free axes share a scale."""
    shown = sorted({frame for frame, _, _ in views})
    middles, reaches = {}, {}
    for name in {name for view in views for name in view[1:]}:
        values = frames[name][shown]
        low, high = np.quantile(values, [(1 - SHARE_IN_VIEW) / 2, (1 + SHARE_IN_VIEW) / 2])
        middles[name], reaches[name] = (low + high) / 2, 0.75 * (high - low)
    free = [name for name in middles if name in POSITIONS and not period_of(frames, name)]
    reaches |= dict.fromkeys(free, max((reaches[name] for name in free), default=0))
    limits = {}
    for name, middle in middles.items():
        period, reach = period_of(frames, name), reaches[name] or abs(middle) or 1
        limits[name] = (0, period) if period else (middle - reach, middle + reach)
    return limits


def draw(axes: list[Axes], frames: Columns, views: list[View], label: str) -> None:
    """One type, to one scale of colour. Positions are wrapped into the box."""
    count, limits = frames["x"].shape[1], limits_of(frames, views)
    bins = int(np.clip(np.sqrt(count) / 2, 40, 250))
    scale, images = LogNorm(), []
    for panel, (frame, across, up) in zip(axes, views, strict=False):
        x, y = (wrapped(frames, name, frame) for name in (across, up))
        if count <= MOST_DOTS:
            panel.plot(x, y, ".", color=style.PALETTE[0], markersize=3)
        else:
            area = np.ptp(limits[across]) * np.ptp(limits[up]) / bins**2
            counts = np.histogram2d(x, y, bins, np.array([limits[across], limits[up]]))[0].T
            scale.vmin = min(scale.vmin or np.inf, 0.5 / area)
            scale.vmax = max(scale.vmax or 0, max(counts.max(), 1) / area)
            extent = (*limits[across], *limits[up])
            images.append(
                panel.imshow(counts / area, "magma_r", scale, origin="lower", extent=extent)
            )
            panel.set(xlim=limits[across], ylim=limits[up])
            panel.grid(False)
        when = f", time {frames['time'][frame, 0]:.4g}" if "time" in frames else ""
        panel.set(xlabel=across, ylabel=up, title=label + when)
        panel.set_aspect("equal" if up in POSITIONS else "auto")
    for panel in axes[len(views) :]:
        panel.set_visible(False)
    if images:
        axes[0].figure.colorbar(images[0], ax=axes[: len(views)], label="particles per unit area")
