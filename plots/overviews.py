"""The figures that set variants side by side: bars, and the errors."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from matplotlib.axes import Axes

from . import style
from .charts import (
    RATE,
    Chart,
    Palette,
    add_legend,
    by_dim,
    by_problem,
    legend_of,
    set_title,
    slowest,
)
from .results import (
    AUTO,
    COMPILER_LOOP,
    NOISY,
    REFERENCE,
    UNDECIDED,
    Problem,
    Row,
    centre,
    direct_winners,
    group,
)

SPREAD = " Bars are the best repetitions, and whiskers reach the slowest."


def _draw_bars(
    panel: Axes,
    bars: Sequence[tuple[float, Row]],
    measure: Callable[[Row], float],
    palette: Palette,
    thickness: float,
) -> None:
    """Horizontal bars, the first on top, each with its value."""
    for place, row in bars:
        value = measure(row)
        panel.barh(place, value, thickness, color=palette(row.variant))
        panel.plot([slowest(row, value), value], [place, place], color=style.GREY, linewidth=1.2)
        label = f" {value:,.0f}" if value >= 100 else f" {value:.3g}"
        panel.text(value, place, label, va="center", fontsize=8.5)
    panel.set_xlim(0, 1.18 * max(measure(row) for _, row in bars) or 1)
    panel.invert_yaxis()
    panel.grid(False, axis="y")


def _best_beside_baselines(
    panel: Axes, rows: list[Row], label: Callable[[Problem], str], palette: Palette
) -> list[str]:
    """A group of bars for each problem. Returns the variants drawn."""
    best, rivals = direct_winners(rows), by_problem(rows)
    bars = []
    for place, (problem, winner) in enumerate(best.items()):
        found = {row.variant: row for row in rivals[problem] if row is not winner}
        is_noisy = winner.verdict and winner.verdict.direct_outcome == NOISY
        first = replace(winner, variant=UNDECIDED) if is_noisy else winner
        shown = [first, *(found[name] for name in (COMPILER_LOOP, REFERENCE) if name in found)]
        bars += [(place + 0.28 * (i - (len(shown) - 1) / 2), row) for i, row in enumerate(shown)]
    _draw_bars(panel, bars, lambda row: row.rate, palette, 0.26)
    panel.set_yticks(range(len(best)), [style.plain(label(problem)) for problem in best])
    panel.set_xlabel(RATE)
    return [row.variant for _, row in bars]


def headline(rows: list[Row], palette: Palette) -> Chart | None:
    parts = [part for part in by_dim(centre(rows)) if direct_winners(part)]
    if not parts:
        return None
    groups = max(len(direct_winners(part)) for part in parts)
    figure, panels = style.panels(len(parts), height=min(1.5 + 0.75 * groups, 40))
    names = []
    for panel, part in zip(panels, parts, strict=True):
        names += _best_beside_baselines(panel, part, lambda p: f"n = {p.order}", palette)
        set_title(panel, part[0], "order")
    add_legend(figure, legend_of(names, palette))
    caption = (
        "The fastest pair loop, a loop that the compiler vectorizes, and the scalar reference."
    )
    return Chart("headline", "The best beside the baselines", caption + SPREAD, figure)


def hard_cases(rows: list[Row], palette: Palette) -> Chart | None:
    """Away from the centre of the sweeps, the problems that the compiler loop also ran."""
    usual = {row.problem.apart_from("dim", "order", "threads") for row in centre(rows)}
    compared = [row.problem for row in rows if row.variant == COMPILER_LOOP]
    hard = [p for p in compared if p.apart_from("dim", "order", "threads") not in usual]
    hard = [p for p in hard if p.threads == min(other.threads for other in hard)][:16]
    shown = [row for row in rows if row.problem in hard and row.variant != REFERENCE]
    if not direct_winners(shown):
        return None
    figure, (panel,) = style.panels(height=1.3 + 0.48 * len(hard))
    names = _best_beside_baselines(panel, shown, Problem.describe, palette)
    add_legend(figure, legend_of(names, palette))
    caption = "The fastest pair loop and the compiler loop, away from the usual problem."
    return Chart("cases", "Other clouds and shapes", caption + SPREAD, figure)


def speedups(rows: list[Row], palette: Palette) -> Chart | None:
    parts = []
    for part in by_dim(centre(rows)):
        order = max(row.problem.order for row in part)
        shown = [r for r in part if r.problem.order == order and r.variant != REFERENCE]
        parts.append(sorted(shown, key=lambda row: -row.speedup))
    parts = [part for part in parts if part]
    if not parts:
        return None
    figure, panels = style.panels(len(parts), width=12, height=1.2 + 0.26 * max(map(len, parts)))
    for panel, part in zip(panels, parts, strict=True):
        _draw_bars(panel, list(enumerate(part)), lambda row: row.speedup, palette, 0.75)
        panel.set_yticks(range(len(part)), [style.plain(row.variant) for row in part])
        panel.set_xlabel("speed-up (×)")
        set_title(panel, part[0], "eps")
    caption = "Every variant, over the scalar reference on one thread."
    return Chart("speedup", "Speed-up over the reference", caption + SPREAD, figure)


def errors(rows: list[Row], palette: Palette) -> Chart | None:
    inexact = (row for row in rows if row.error > 0 and row.variant not in (AUTO, COMPILER_LOOP))
    lines = sorted(group(inexact, lambda row: row.variant).items())
    if not lines:
        return None
    figure, (panel,) = style.panels(height=1.0 + 0.24 * len(lines))
    for place, (name, line) in enumerate(lines):
        shares = [row.error / row.bound for row in line]
        panel.plot(shares, [place] * len(shares), "o", color=palette(name), markersize=4, alpha=0.7)
    panel.axvline(1, color="#b2182b")
    panel.set_yticks(range(len(lines)), [style.plain(name) for name, _ in lines])
    panel.set(xscale="log", ylim=(len(lines) - 0.5, -0.5))
    panel.set_xlabel("worst error ÷ its bound")
    caption = (
        "One dot for each row of the run. The bound, in red, is (32 + 4n)·2⁻⁵² for the gradient "
        "at full accuracy, and otherwise the tolerance."
    )
    return Chart("errors", "Error against bound", caption, figure)
