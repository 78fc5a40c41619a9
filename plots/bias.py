"""What the order and the width cost in time, against what they cost in accuracy."""

from __future__ import annotations

import itertools

from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter

from . import style
from .charts import Chart, add_legend, by_dim, duration, set_title
from .maps import plane
from .results import Row, group, winners

MEANING = (
    "The bias is the median, over the particles, of how far this kernel's gradient is from the "
    "singular kernel's, relative to that. A wider ε allows longer time steps, and a higher order "
    "keeps its bias down: “regsum advise” finds the order, ε and time step together."
)
_MARKERS = "os^Dv*PX"
_ROUNDING = 1e-16  # a bias below it is drawn there


def _bias(row: Row) -> float:
    return max(row.verdict.bias or 0, _ROUNDING) if row.verdict else _ROUNDING


def time_against_bias(rows: list[Row]) -> Chart | None:
    known = (r for r in winners(rows).values() if r.verdict and r.verdict.bias is not None)
    parts = [cells for part in by_dim(known) if len(cells := plane(part)) > 1]
    if not parts:
        return None
    orders = sorted({row.problem.order for part in parts for row in part})
    colours = dict(zip(orders, itertools.cycle(style.PALETTE)))
    widths = sorted({row.eps for part in parts for row in part})
    markers = dict(zip(widths, itertools.cycle(_MARKERS)))
    figure, panels = style.panels(len(parts), height=4.1)
    for panel, part in zip(panels, parts, strict=True):
        for order, line in group(part, lambda row: row.problem.order).items():
            line.sort(key=lambda row: row.eps)
            biases, times = [_bias(row) for row in line], [row.best for row in line]
            panel.plot(biases, times, color=colours[order], linewidth=1.6)
            for row in line:
                panel.scatter(_bias(row), row.best, c=colours[order], marker=markers[row.eps])
        panel.set(xscale="log", xlabel="bias", ylim=(0, 1.15 * max(row.best for row in part)))
        panel.yaxis.set_major_formatter(FuncFormatter(lambda t, _: duration(t) if t else "0"))
        panel.margins(x=0.1)
        set_title(panel, part[0], "order", "eps")
    panels[0].set_ylabel("time of a call")
    add_legend(figure, {f"n = {order}": colour for order, colour in colours.items()})
    keys = [
        Line2D([], [], color=style.GREY, marker=marker, linestyle="", label=f"ε = {eps:.3g}")
        for eps, marker in markers.items()
    ]
    panels[-1].legend(handles=keys[: len(_MARKERS)], loc="lower right", fontsize=8, ncol=2)
    caption = "The fastest sum that was timed for each order, as ε grows. Lower left is better."
    return Chart("bias", "Time against bias", caption, figure)
