"""Grids of problems, with the throughput and the verdict in each cell."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.patches import Rectangle

from . import style
from .charts import AXIS_LABELS, RATE, Chart, Palette, by_dim, duration, set_title
from .results import NOISY, TIE, TREE, UNJUDGED, Row, group, sweep, winners

_MARKS = {TIE: " =", NOISY: " ?", UNJUDGED: " *"}
_MEANINGS = {
    TIE: "= marks a tie, and names the variant that is recommended.",
    NOISY: "? marks a race that was too noisy to decide.",
    UNJUDGED: "* marks the least time in a file that holds no verdicts.",
}
_PAPER = "paper's"


def _caption(cells: Sequence[Row]) -> str:
    outcomes = {row.verdict.outcome for row in cells if row.verdict}
    sentences = [f"Each cell names the fastest variant, and gives its rate in {RATE}."]
    if any(row.ran == TREE for row in cells):
        sentences.append("The tree also has its time, and its millions of particles a second.")
    return " ".join(sentences + [text for name, text in _MEANINGS.items() if name in outcomes])


def _draw_cell(panel: Axes, x: int, y: int, row: Row, palette: Palette, size: float) -> None:
    red, green, blue = (0.55 + 0.45 * part for part in to_rgb(palette(row.ran)))
    panel.add_patch(Rectangle((x - 0.48, y - 0.47), 0.96, 0.94, color=(red, green, blue), lw=0))
    figure, name = f"{float(f'{row.rate:.3g}'):g}", row.ran.removeprefix(f"{palette.widest}-")
    name = name.replace("-", "\n", 1).replace("geometric-", "geom-")
    if row.ran == TREE:
        name = f"{name} {duration(row.best)}\n{row.particle_rate / 1e6:.2g} M/s"
    figure += _MARKS.get(row.verdict.outcome if row.verdict else "", "")
    panel.text(x, y + 0.1, figure, ha="center", va="bottom", fontsize=size, weight="bold")
    panel.text(x, y + 0.06, style.plain(name), ha="center", va="top", fontsize=0.82 * size)


def _column(row: Row, axis: str) -> str:
    if axis != "eps":
        return f"{row.at(axis):.0f}"
    return _PAPER if row.problem.eps is None else f"{row.eps:g}"


def _draw_grid(panel: Axes, cells: list[Row], axis: str, palette: Palette) -> None:
    by_value = sorted(cells, key=lambda row: row.at(axis))
    columns = list(dict.fromkeys(_column(row, axis) for row in by_value))
    orders = sorted({row.problem.order for row in cells})
    size = min(10, 48 / len(columns))
    for row in cells:
        x, y = columns.index(_column(row, axis)), orders.index(row.problem.order)
        _draw_cell(panel, x, y, row, palette, size)
    panel.set_xticks(range(len(columns)), columns, fontsize=size)
    panel.set_yticks(range(len(orders)), [str(order) for order in orders])
    panel.set(xlim=(-0.5, len(columns) - 0.5), ylim=(-0.5, len(orders) - 0.5))
    panel.set(xlabel=AXIS_LABELS[axis], ylabel=AXIS_LABELS["order"])
    panel.grid(False)
    set_title(panel, cells[0], "order", axis)


def _place(eps: float, columns: list[float]) -> float:
    """Where it falls among rising columns, by its logarithm. Past the ends a decade is a column."""
    known = [(math.log10(value), x) for x, value in enumerate(columns) if value > 0]
    (first, left), (last, right) = known[0], known[-1]
    logs, places = zip((first - 99, left - 99), *known, (last + 99, right + 99), strict=True)
    return float(np.interp(math.log10(eps), logs, places))


def _draw_equal_error(panel: Axes, cells: list[Row], rows: list[Row]) -> None:
    """A file of version 1 gives the paper's eps only where it ran it."""
    papers = {row.problem.order: row.eps for row in rows if row.problem.eps is None}
    for row in cells:
        if row.verdict and row.verdict.equal_error_eps:
            papers[row.problem.order] = row.verdict.equal_error_eps
    columns = sorted({row.problem.eps for row in cells if row.problem.eps is not None})
    orders = sorted({row.problem.order for row in cells})
    line = [(papers[order], y) for y, order in enumerate(orders) if papers.get(order)]
    if line and any(columns):
        x, y = [_place(eps, columns) for eps, _ in line], [y for _, y in line]
        panel.plot(x, y, "o-", color="#b2182b", alpha=0.55, linewidth=2, markersize=4, zorder=2)


def _height(cells: list[Row]) -> float:
    return min(1 + 0.62 * len({row.problem.order for row in cells}), 42)


def order_against_eps(rows: list[Row], palette: Palette) -> list[Chart]:
    """For each dimension, the plane with the most problems."""
    planes = []
    for part in by_dim(winners(rows).values()):
        given = [row for row in part if row.problem.eps is not None] or part
        planes.append((sweep(given, "order", "eps") or given[-1:], part))
    caption = _caption([row for cells, _ in planes for row in cells])
    charts = []
    for cells, part in planes:
        figure, (panel,) = style.panels(width=4.4, height=_height(cells))
        _draw_grid(panel, cells, "eps", palette)
        _draw_equal_error(panel, cells, part)
        line = " The red line joins the kernels that have the paper's equal smoothing error."
        dim = cells[0].problem.dim
        title = f"Order against ε in {dim}D"
        charts.append(Chart(f"map-{dim}d", title, caption + (line if panel.lines else ""), figure))
    return charts


def order_against_particles(rows: list[Row], palette: Palette) -> Chart | None:
    planes = []
    for part in by_dim(winners(rows).values()):
        cells = sweep(part, "order", "particles")
        # An order or a size that was measured once would be an almost empty line of the grid.
        for axis in ("particles", "order", "particles"):
            lines = group(cells, lambda row: row.problem.apart_from(axis)).values()  # noqa: B023
            cells = [row for line in lines if len(line) > 1 for row in line]
        planes += [cells] if cells else []
    if not planes:
        return None
    height = max(map(_height, planes))
    figure, panels = style.panels(len(planes), width=max(4.4 * len(planes), 10.5), height=height)
    for panel, cells in zip(panels, planes, strict=True):
        _draw_grid(panel, cells, "particles", palette)
    caption = _caption([row for cells in planes for row in cells])
    return Chart("winners", "Order against N", caption, figure)
