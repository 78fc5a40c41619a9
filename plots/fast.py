"""The figures of the fast methods, in seconds, since their interactions are notional."""

from __future__ import annotations

from matplotlib.axes import Axes

from . import style
from .charts import Chart, Palette, add_legend, by_dim, legend_of, set_axis, set_title
from .results import (
    AUTO,
    COMPILER_LOOP,
    LEAD,
    REFERENCE,
    TREE,
    Results,
    Row,
    direct_winners,
    group,
    sweep,
)

_DIRECT = "the fastest pair loop"


def _rising(rows: list[Row]) -> list[Row]:
    return sorted(rows, key=lambda row: row.problem.particles)


def leads_from(tree: list[Row]) -> int | None:
    """For a file without crossovers: the N from which the verdicts give the tree every race."""
    first = None
    for row in _rising(tree):
        if row.verdict and row.verdict.direct:
            leads = row.verdict.outcome == LEAD and row.verdict.fastest == (TREE,)
            first = (first or row.problem.particles) if leads else None
    return first


def _draw_times(panel: Axes, line: list[Row], colour: str, extend_to: int) -> None:
    counts, times = [row.problem.particles for row in line], [row.best for row in line]
    dashes = "--" if line[0].problem.tol else "-"
    panel.plot(counts, times, dashes, color=colour, marker="o", markersize=3.5, linewidth=1.6)
    if extend_to > counts[-1]:
        extended = times[-1] * (extend_to / counts[-1]) ** 2
        panel.plot([counts[-1], extend_to], [times[-1], extended], ":", color=colour)


def _tree_lines(trees: list[Row]) -> list[list[Row]]:
    """Its longest sweep of N at full accuracy, and its longest at a tolerance."""
    exact = sweep((row for row in trees if not row.problem.tol), "particles")
    like = exact[0].problem.apart_from("particles", "tol") if exact else None
    alike = [r for r in trees if like in (None, r.problem.apart_from("particles", "tol"))]
    tolerant = sweep((row for row in alike if row.problem.tol), "particles")
    return [_rising(line) for line in (exact, tolerant) if line]


def _mark_crossover(panel: Axes, results: Results, tree: list[Row], colour: str) -> list[str]:
    """Returns a note for an older file, whose page has no table of crossovers."""
    first = tree[0].problem
    if results.crossovers is None:
        count = leads_from(tree)
        accuracy = f"tol {first.tol:g}" if first.tol else "full accuracy"
        return [accuracy + (f": leads from {count:,}" if count else ": no lead shown")]
    for found in results.crossovers:
        alike = found.like.apart_from("particles") == first.apart_from("particles")
        if alike and (count := dict(found.stages).get(TREE)):
            panel.axvline(count, color=colour, linestyle="--" if first.tol else "-", linewidth=0.8)
    return []


def time_against_particles(results: Results, palette: Palette) -> Chart | None:
    rows = results.rows
    trees = by_dim(row for row in rows if row.variant == TREE)
    parts = [lines for part in trees if (lines := _tree_lines(part))]
    if not parts:
        return None
    figure, panels = style.panels(len(parts), height=3.9)
    for panel, lines in zip(panels, parts, strict=True):
        notes = []
        for tree in lines:
            first, last = tree[0].problem, tree[-1].problem
            direct = [
                row
                for problem, row in direct_winners(rows).items()
                if problem.apart_from("particles") == first.apart_from("particles")
                and problem.particles >= first.particles
            ]
            if direct:
                _draw_times(panel, _rising(direct), style.PALETTE[0], last.particles)
            _draw_times(panel, tree, palette(TREE), 0)
            notes += _mark_crossover(panel, results, tree, palette(TREE))
        panel.text(0.03, 0.97, "\n".join(notes), transform=panel.transAxes, va="top", fontsize=8.5)
        set_axis(panel, "particles", lines[0])
        set_title(panel, lines[0][0], "particles", "tol")
        panel.set_yscale("log")
        panel.margins(y=0.15)
    panels[0].set_ylabel("seconds a call")
    add_legend(figure, {TREE: palette(TREE), _DIRECT: style.PALETTE[0]})
    caption = (
        "Solid lines are at full accuracy, and dashed ones at the tolerance. Dotted lines are not "
        "measured: they extend a direct sum as N². "
    ) + (
        "The notes give the first N measured from which the tree wins every race."
        if results.crossovers is None
        else "A vertical line marks the N from which to use the tree."
    )
    return Chart("tree", "Time against N, and where the tree leads", caption, figure)


def phases(results: Results) -> Chart | None:
    shown = results.growth[:24]
    if not shown:
        return None
    figure, (panel,) = style.panels(height=1.3 + 0.28 * len(shown))
    colours = dict(zip(shown[0].phases, style.PALETTE, strict=False))
    starts = [0.0] * len(shown)
    for name, colour in colours.items():
        shares = [100 * growth.share(name) for growth in shown]
        panel.barh(range(len(shown)), shares, 0.7, starts, color=colour)
        starts = [start + share for start, share in zip(starts, shares, strict=True)]
    panel.set_yticks(range(len(shown)), [style.plain(g.problem.describe()) for g in shown])
    panel.set(xlabel="% of a call", xlim=(0, 100), ylim=(len(shown) - 0.5, -0.5))
    panel.grid(False, axis="y")
    add_legend(figure, colours)
    return Chart("phases", "The tree's phases", "In a repeated call.", figure)


def time_against_error(rows: list[Row], palette: Palette) -> Chart | None:
    ours = (r for r in rows if r.error > 0 and r.variant not in (AUTO, COMPILER_LOOP, REFERENCE))
    parts = [line for part in by_dim(ours) if (line := sweep(part, "tol"))]
    if not parts:
        return None
    figure, panels = style.panels(len(parts), height=3.9)
    for panel, part in zip(panels, parts, strict=True):
        for name, line in group(part, lambda row: row.variant).items():
            line.sort(key=lambda row: row.problem.tol)
            errors, times = [row.error for row in line], [row.best for row in line]
            panel.plot(errors, times, color=palette(name), marker="o", markersize=4, linewidth=1.6)
            for row in line if name == TREE else []:
                label = f"{row.problem.tol:g}" if row.problem.tol else "full"
                point = (row.error, row.best)
                panel.annotate(label, point, (3, 4), textcoords="offset points", fontsize=7)
        panel.set(xscale="log", xlabel="worst error achieved")
        panel.set_ylim(0, 1.15 * max(row.best for row in part))
        panel.margins(x=0.12)
        set_title(panel, part[0], "tol")
    panels[0].set_ylabel("seconds a call")
    add_legend(figure, legend_of((row.variant for part in parts for row in part), palette))
    caption = (
        "What accuracy costs. The tree's points are labelled with the tolerance that was asked for."
    )
    return Chart("accuracy", "Time against the error achieved", caption, figure)
