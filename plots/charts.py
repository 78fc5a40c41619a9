"""What the benchmark's figures are made of: colours, lines with their spread, and legends."""

from __future__ import annotations

import zlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import matplotlib
from matplotlib.axes import Axes
from matplotlib.colors import to_hex, to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, NullLocator

from . import style
from .results import AUTO, COMPILER_LOOP, REFERENCE, TREE, UNDECIDED, Problem, Row, group

RATE = "10⁹ interactions/s"
AXIS_LABELS = {
    "order": "order n",
    "eps": "ε",
    "particles": "particles N",
    "threads": "threads",
}

_OWN_COLOURS = {
    REFERENCE: "#aaaaaa",
    COMPILER_LOOP: "#222222",
    AUTO: "#7b3294",
    TREE: "#8c510a",
    UNDECIDED: "#d9cfb8",
}
_METHOD_COLOURS = {
    "tiles-estimate": style.PALETTE[0],
    "tiles": style.PALETTE[5],
    "pairs-estimate": style.PALETTE[1],
    "pairs": style.PALETTE[4],
    "tiles-geometric": style.PALETTE[2],
    "pairs-geometric": style.PALETTE[3],
    "tiles-geometric-est": "#00563f",
    "pairs-geometric-est": "#a01a58",
    "mixed": "#b5bd22",
    "small": "#17becf",
}


@dataclass(frozen=True)
class Chart:
    name: str
    title: str
    caption: str
    figure: Figure


@dataclass(frozen=True)
class Palette:
    """One colour a variant: a hue for its method, paler for a narrower instruction set."""

    widest: str

    def __call__(self, variant: str) -> str:
        if variant in _OWN_COLOURS:
            return _OWN_COLOURS[variant]
        isa, _, method = variant.partition("-")
        spare = matplotlib.colormaps["tab20b"](zlib.crc32(method.encode()) % 20)
        white = 0.0 if isa == self.widest else 0.65 if isa == "portable" else 0.35
        red, green, blue = (
            part + (1 - part) * white for part in to_rgb(_METHOD_COLOURS.get(method, spare))
        )
        return to_hex((red, green, blue))


def duration(seconds: float) -> str:
    units = (("s", 1), ("ms", 1e-3), ("µs", 1e-6), ("ns", 1e-9))
    unit, size = next((unit for unit in units if seconds >= 0.9995 * unit[1]), units[-1])
    return f"{float(f'{seconds / size:.3g}'):g} {unit}"


def slowest(row: Row, value: float) -> float:
    """What a rate of the best repetition would be for the slowest."""
    return value * row.best / row.seconds[-1]


def draw_line(
    panel: Axes, rows: Iterable[Row], axis: str, measure: Callable[[Row], float], colour: str
) -> None:
    """A line through the best repetitions, over a band that reaches the slowest."""
    line = sorted(rows, key=lambda row: row.at(axis))
    x, y = [row.at(axis) for row in line], [measure(row) for row in line]
    dashes = "--" if line[0].variant == COMPILER_LOOP else "-"
    panel.plot(x, y, dashes, color=colour, marker="o", markersize=3.5, linewidth=1.6)
    low = [slowest(row, value) for row, value in zip(line, y, strict=True)]
    panel.fill_between(x, low, y, color=colour, alpha=0.13, linewidth=0)


def leading(rows: list[Row], most: int = 4) -> dict[str, list[Row]]:
    """The few variants worth a line in a sweep: the best of those that span most of it."""
    fastest = {p: min(r.best for r in rivals) for p, rivals in by_problem(rows).items()}
    lines = group(rows, lambda row: row.variant)
    ours = [name for name in lines if name not in (AUTO, COMPILER_LOOP, REFERENCE)]
    ours = ours or [name for name in lines if name != COMPILER_LOOP]
    longest = max((len(lines[name]) for name in ours), default=0)
    ours = [name for name in ours if 2 * len(lines[name]) > longest]
    ours.sort(key=lambda name: -sum(fastest[row.problem] / row.best for row in lines[name]))
    yardstick = [COMPILER_LOOP] if len(lines.get(COMPILER_LOOP, [])) > 1 else []
    return {name: lines[name] for name in [*ours[:most], *yardstick]}


def by_problem(rows: Iterable[Row]) -> dict[Problem, list[Row]]:
    return group(rows, lambda row: row.problem)


def by_dim(rows: Iterable[Row]) -> list[list[Row]]:
    return [part for _, part in sorted(group(rows, lambda row: row.problem.dim).items())]


def set_axis(panel: Axes, axis: str, rows: Sequence[Row]) -> None:
    values = sorted({row.at(axis) for row in rows})
    panel.set_xlabel(AXIS_LABELS[axis])
    if axis == "order" and values[-1] > 12:
        panel.set_xscale("symlog", linthresh=2, linscale=0.6)
    elif axis == "eps" and values[0] == 0:
        panel.set_xscale("symlog", linthresh=values[-1 if len(values) < 2 else 1] or 1)
    elif axis in ("eps", "particles"):
        panel.set_xscale("log")
    if axis in ("order", "threads"):
        panel.set_xticks(values[:: 1 + len(values) // 12])
        panel.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        panel.xaxis.set_minor_locator(NullLocator())


def set_title(panel: Axes, row: Row, *leave_out: str) -> None:
    panel.set_title(style.plain(row.problem.describe(*leave_out)), fontsize=10)


def add_legend(figure: Figure, colours: dict[str, str]) -> None:
    """Below the panels, where it hides no data, in as many columns as fit."""
    if not colours:
        return
    handles = [Patch(color=colour, label=style.plain(name)) for name, colour in colours.items()]
    for columns in range(min(len(colours), 5), 0, -1):
        legend = figure.legend(handles=handles, loc="lower center", ncol=columns, frameon=False)
        if columns == 1 or legend.get_window_extent().width <= figure.bbox.width:
            break
        legend.remove()
    height = (0.1 + 0.22 * -(-len(colours) // columns)) / figure.get_figheight()
    figure.set_layout_engine("constrained", rect=(0, height, 1, 1 - height))


def legend_of(names: Iterable[str], palette: Palette) -> dict[str, str]:
    return {name: palette(name) for name in sorted(set(names))}
