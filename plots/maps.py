"""Grids of problems, coloured by their rates, with each one's verdict and bias in its cell."""

from __future__ import annotations

import bisect
from collections.abc import Callable, Sequence
from typing import NamedTuple

import matplotlib
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.patches import Rectangle

from . import style
from .charts import AXIS_LABELS, RATE, Chart, Palette, by_dim, by_problem, duration, set_title
from .results import (
    NOISY,
    TIE,
    TREE,
    UNDECIDED,
    UNJUDGED,
    Row,
    direct_winners,
    group,
    sweep,
    winners,
)

_MARKS = {TIE: " =", UNJUDGED: " *"}
_MEANINGS = {
    TIE: "= marks a tie, and names the variant that is recommended.",
    NOISY: f"A race that was too noisy reads “{UNDECIDED}”, with the best rate that was seen.",
    UNJUDGED: "* marks the least time in a file that holds no verdicts.",
}
_PAPER = "paper's"
_GEOMETRIC = "-geometric"
_LINE_INCHES = 0.135  # the height of a line of a cell's text


class Cell(NamedTuple):
    row: Row
    rate: float  # which sets its colour
    figure: str  # in bold
    notes: list[str]
    outcome: str = ""


def _digits(value: float, count: int) -> str:
    return f"{float(f'{value:.{count}g}'):,.12g}"


def _bias(row: Row) -> list[str]:
    bias = row.verdict.bias if row.verdict else None
    return [] if bias is None else [f"bias {bias:.0e}".replace("e-0", "e-").replace("e+00", "")]


def _race_cell(row: Row, outcome: str, palette: Palette, notes: list[str]) -> Cell:
    name = row.ran.removeprefix(f"{palette.widest}-").replace("-estimate", "-est")
    name = UNDECIDED if outcome == NOISY else name.replace(_GEOMETRIC, "-geom")
    figure = _digits(row.rate, 3) + _MARKS.get(outcome, "")
    return Cell(row, row.rate, figure, [name, *notes], outcome)


def _geometric_gain(rivals: list[Row]) -> list[str]:
    """The fastest loop that doubles its series, over the fastest that sums it term by term."""
    doubling = [row for row in rivals if _GEOMETRIC in row.variant]
    plain = {row.variant.partition(_GEOMETRIC)[0] for row in doubling}
    series = [row for row in rivals if row.variant.removesuffix("-estimate") in plain]
    if not series or rivals[0].problem.order == 0:
        return []
    return [f"geom {min(r.best for r in series) / min(r.best for r in doubling):.2f}×"]


def _tree_cell(row: Row) -> Cell:
    notes = [f"{_digits(row.particle_rate / 1e6, 2)} M/s", *_bias(row)]
    return Cell(row, row.particle_rate, duration(row.best), notes)


def _column(row: Row, axis: str) -> str:
    if axis != "eps":
        return f"{row.at(axis):.0f}"
    return _PAPER if row.problem.eps is None else f"{row.eps:g}"


def _draw_grid(panel: Axes, cells: list[Cell], axis: str) -> None:
    rows = sorted((cell.row for cell in cells), key=lambda row: row.at(axis))
    columns = list(dict.fromkeys(_column(row, axis) for row in rows))
    orders = sorted({row.problem.order for row in rows})
    size = min(10, 50 / len(columns))
    least, most = min(cell.rate for cell in cells), max(cell.rate for cell in cells)
    scale = LogNorm(min(least, most / 2), most)  # so that a slight difference looks slight
    line = _LINE_INCHES / _row_inches(cells)
    for cell in cells:
        x, y = columns.index(_column(cell.row, axis)), orders.index(cell.row.problem.order)
        colour = matplotlib.colormaps["YlGn"](0.04 + 0.52 * float(scale(cell.rate)))
        panel.add_patch(Rectangle((x - 0.47, y - 0.47), 0.94, 0.94, color=colour, lw=0))
        split = y + line * (len(cell.notes) - 1.2) / 2
        panel.text(x, split, cell.figure, ha="center", va="bottom", fontsize=size, weight="bold")
        notes = style.plain("\n".join(cell.notes))
        panel.text(x, split - line / 8, notes, ha="center", va="top", fontsize=0.78 * size)
    panel.set_xticks(range(len(columns)), columns, fontsize=size)
    panel.set_yticks(range(len(orders)), [str(order) for order in orders])
    panel.set(xlim=(-0.55, len(columns) - 0.45), ylim=(-0.5, len(orders) - 0.5))
    panel.set(xlabel=AXIS_LABELS[axis], ylabel=AXIS_LABELS["order"])
    panel.grid(False)
    set_title(panel, rows[0], "order", axis)


def _draw_equal_error(panel: Axes, cells: list[Row], rows: list[Row]) -> None:
    """A staircase in the gaps between the cells. A file of version 1 gives the paper's eps only
    where it ran it."""
    papers = {row.problem.order: row.eps for row in rows if row.problem.eps is None}
    for row in cells:
        if row.verdict and row.verdict.equal_error_eps:
            papers[row.problem.order] = row.verdict.equal_error_eps
    columns = sorted({row.problem.eps for row in cells if row.problem.eps is not None})
    corners = [
        (bisect.bisect_right(columns, papers[order]) - 0.5, y + side)
        for y, order in enumerate(sorted({row.problem.order for row in cells}))
        for side in (-0.5, 0.5)
        if papers.get(order)
    ]
    if corners and any(columns):
        panel.plot(*zip(*corners, strict=True), color="#b2182b", linewidth=2)


def _row_inches(cells: list[Cell]) -> float:
    return 0.33 + _LINE_INCHES * max(len(cell.notes) for cell in cells)


def _height(cells: list[Cell]) -> float:
    return min(1 + _row_inches(cells) * len({cell.row.problem.order for cell in cells}), 42)


def _meanings(cells: Sequence[Cell]) -> str:
    outcomes = {cell.outcome for cell in cells}
    return "".join(f" {text}" for name, text in _MEANINGS.items() if name in outcomes)


def plane(rows: list[Row]) -> list[Row]:
    """The most problems that differ in order and eps alone, or else one problem."""
    given = [row for row in rows if row.problem.eps is not None] or rows
    return sweep(given, "order", "eps") or given[-1:]


def _maps(
    rows: list[Row], name: str, title: str, caption: str, cell_of: Callable[[Row], Cell]
) -> list[Chart]:
    planes = [([cell_of(row) for row in plane(part)], part) for part in by_dim(rows)]
    caption += _meanings([cell for cells, _ in planes for cell in cells])
    charts = []
    for cells, part in planes:
        figure, (panel,) = style.panels(width=4.4, height=_height(cells))
        _draw_grid(panel, cells, "eps")
        _draw_equal_error(panel, [cell.row for cell in cells], part)
        line = " Left of the red line, the smoothing error is below the paper's."
        dim = part[0].problem.dim
        shown = caption + (line if panel.lines else "")
        charts.append(Chart(f"{name}-{dim}d", f"{title} in {dim}D", shown, figure))
    return charts


def of_pair_loops(rows: list[Row], palette: Palette) -> list[Chart]:
    rivals = by_problem(rows)

    def cell_of(row: Row) -> Cell:
        notes = [f"{_digits(row.speedup, 2)}× ref", *_geometric_gain(rivals[row.problem])]
        outcome = row.verdict.direct_outcome if row.verdict else ""
        return _race_cell(row, outcome, palette, notes + _bias(row))

    caption = (
        f"Each cell has the fastest pair loop's rate in {RATE}, which the colour shows too, its "
        "name, and its speed over the scalar reference (ref). In 2D, geom is the geometric form's "
        "gain over the series."
    )
    title = "The pair loops: order against ε"
    return _maps(list(direct_winners(rows).values()), "map", title, caption, cell_of)


def of_tree(rows: list[Row]) -> list[Chart]:
    """Where it was timed at several orders or widths, and no pair loop beat it."""
    unbeaten = [r for r in rows if r.variant == TREE and r.verdict and TREE in r.verdict.fastest]
    mapped = [row for part in by_dim(unbeaten) if len(plane(part)) > 1 for row in part]
    caption = (
        "Each cell has the time of one call, and the millions of particles a second, which the "
        "colour shows too."
    )
    return _maps(mapped or unbeaten, "tree-map", "The tree: order against ε", caption, _tree_cell)


def order_against_particles(rows: list[Row], palette: Palette) -> Chart | None:
    planes = []
    for part in by_dim(winners(rows).values()):
        kept = sweep(part, "order", "particles")
        # An order or a size that was measured once would be an almost empty line of the grid.
        for axis in ("particles", "order", "particles"):
            lines = group(kept, lambda row: row.problem.apart_from(axis)).values()  # noqa: B023
            kept = [row for line in lines if len(line) > 1 for row in line]
        cells = [_race_cell(r, r.verdict.outcome, palette, []) for r in kept if r.verdict]
        planes += [cells] if cells else []
    if not planes:
        return None
    height = max(map(_height, planes))
    figure, panels = style.panels(len(planes), width=max(4.4 * len(planes), 10.5), height=height)
    for panel, cells in zip(panels, planes, strict=True):
        _draw_grid(panel, cells, "particles")
    caption = f"Each cell names the fastest variant, and gives its rate in {RATE}."
    caption += _meanings([cell for cells in planes for cell in cells])
    return Chart("winners", "Order against N", caption, figure)
