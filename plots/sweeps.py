"""The figures that follow the pair loops along one axis: order, eps, N and threads."""

from __future__ import annotations

from collections.abc import Callable

from matplotlib.figure import Figure

from . import style
from .charts import (
    RATE,
    Chart,
    Palette,
    add_legend,
    by_dim,
    by_problem,
    draw_line,
    leading,
    legend_of,
    set_axis,
    set_title,
)
from .results import COMPILER_LOOP, TREE, Row, group, sweep

SPREAD = " Lines join the best repetitions, and bands reach the slowest."


def _along(
    rows: list[Row], axis: str, palette: Palette, measure: Callable[[Row], float], unit: str
) -> Figure | None:
    loops = [row for row in rows if row.ran != TREE]
    raced = [row for rivals in by_problem(loops).values() if len(rivals) > 1 for row in rivals]
    parts = [line for part in by_dim(raced or loops) if (line := sweep(part, axis))]
    if not parts:
        return None
    figure, panels = style.panels(len(parts), height=3.9)
    names: list[str] = []
    for panel, part in zip(panels, parts, strict=True):
        for name, line in leading(part).items():
            draw_line(panel, line, axis, measure, palette(name))
            names.append(name)
        set_axis(panel, axis, part)
        set_title(panel, part[0], axis)
        panel.set_ylim(bottom=0)
    panels[0].set_ylabel(unit)
    add_legend(figure, legend_of(names, palette))
    return figure


def _throughput(rows: list[Row], axis: str, palette: Palette, title: str, why: str) -> Chart | None:
    figure = _along(rows, axis, palette, lambda row: row.rate, RATE)
    return Chart(axis, f"Throughput against {title}", why + SPREAD, figure) if figure else None


def against_order(rows: list[Row], palette: Palette) -> Chart | None:
    why = "Tiles variants give distant pairs the singular kernel, whatever the order."
    return _throughput(rows, "order", palette, "the order", why)


def against_eps(rows: list[Row], palette: Palette) -> Chart | None:
    why = "As ε grows fewer pairs are distant, until sorting into tiles gains nothing."
    return _throughput(rows, "eps", palette, "ε", why)


def against_particles(rows: list[Row], palette: Palette) -> Chart | None:
    why = "Whole calls, so small sums pay for checking, packing and sorting."
    full_accuracy = [row for row in rows if not row.problem.tol]
    return _throughput(full_accuracy or rows, "particles", palette, "N", why)


def share_of_limit(rows: list[Row], palette: Palette) -> Chart | None:
    counted = [row for row in rows if row.peak_share is not None]
    figure = _along(
        counted, "order", palette, lambda row: 100 * (row.peak_share or 0), "% of the FMA peak"
    )
    if not figure:
        return None
    for panel in figure.axes:
        panel.axhline(100, color=style.GREY, linestyle=":")
        panel.set_ylim(0, max(105, panel.get_ylim()[1]))
    caption = (
        "Multiplies and FMAs executed, over the peak measured in the same run. Skipped work earns "
        "nothing, and nor does the divider, so the fastest variant need not have the highest share."
    )
    return Chart("limit", "Share of the limit", caption + SPREAD, figure)


def series_against_geometric(rows: list[Row], palette: Palette) -> Chart | None:
    lines = group(sweep((r for r in rows if r.problem.dim == 2), "order"), lambda r: r.variant)
    couples = [
        (name.removesuffix("-geometric"), name)
        for name in lines
        if name.endswith("-geometric") and name.removesuffix("-geometric") in lines
    ]
    couples.sort(
        key=lambda couple: (-len(lines[couple[1]]), not couple[1].startswith(palette.widest))
    )
    couples = couples[:2]
    if not couples:
        return None
    figure, panels = style.panels(len(couples), height=3.9)
    for panel, couple in zip(panels, couples, strict=True):
        for name in couple:
            draw_line(panel, lines[name], "order", lambda row: row.rate, palette(name))
        set_axis(panel, "order", lines[couple[0]])
        set_title(panel, lines[couple[0]][0], "order")
        panel.set_ylim(bottom=0)
    panels[0].set_ylabel(RATE)
    add_legend(figure, {name: palette(name) for couple in couples for name in couple})
    caption = "The series costs O(n) multiplies a pair, and the geometric form O(log n)."
    return Chart("geometric", "Series against geometric in 2D", caption + SPREAD, figure)


def thread_scaling(rows: list[Row], palette: Palette) -> Chart | None:
    parts = []
    for part in by_dim(rows):
        lines = group(part, lambda row: (row.variant, row.problem.apart_from("threads"))).values()
        scaling = [line for line in lines if len(line) > 1 and line[0].variant != COMPILER_LOOP]
        parts.append(
            sweep((row for line in scaling for row in line if not row.problem.targets), "threads")
        )
    parts = [part for part in parts if part]
    if not parts:
        return None
    figure, panels = style.panels(len(parts), height=3.7)
    names: list[str] = []
    for panel, part in zip(panels, parts, strict=True):
        fewest, most = min(r.at("threads") for r in part), max(r.at("threads") for r in part)
        panel.plot([fewest, most], [1, most / fewest], ":", color=style.GREY)
        for name, line in leading(part).items():
            first = min(line, key=lambda row: row.problem.threads)
            draw_line(panel, line, "threads", _gain_over(first), palette(name))
            names.append(name)
        set_axis(panel, "threads", part)
        set_title(panel, part[0], "threads")
        panel.set_ylim(bottom=0)
    panels[0].set_ylabel("speed-up (×)")
    add_legend(figure, legend_of(names, palette))
    return Chart("threads", "Thread scaling", "The dotted line is ideal." + SPREAD, figure)


def _gain_over(first: Row) -> Callable[[Row], float]:
    return lambda row: first.best / row.best
