"""Every figure of a benchmark run, in the order of the report."""

from __future__ import annotations

from . import bias, fast, maps, overviews, sweeps
from .charts import Chart, Palette
from .results import Results

_OF_ROWS = (
    fast.time_against_error,
    sweeps.against_order,
    sweeps.against_eps,
    sweeps.against_particles,
    overviews.speedups,
    sweeps.series_against_geometric,
    sweeps.thread_scaling,
    sweeps.share_of_limit,
    maps.order_against_particles,
    overviews.hard_cases,
    overviews.errors,
)


def draw_maps(results: Results) -> list[list[Chart]]:
    """Of the pair loops and of the tree, where they ran: one for each dimension."""
    loops = maps.of_pair_loops(results.rows, Palette(results.fact("isa")))
    return [charts for charts in (loops, maps.of_tree(results.rows)) if charts]


def draw_choice(results: Results) -> list[Chart]:
    """What goes with the maps."""
    return [chart] if (chart := bias.time_against_bias(results.rows)) else []


def draw(results: Results) -> list[Chart]:
    """Those of the rest for which the run has rows."""
    palette = Palette(results.fact("isa"))
    charts = [
        overviews.headline(results.rows, palette),
        fast.time_against_particles(results, palette),
        fast.phases(results),
        *(figure(results.rows, palette) for figure in _OF_ROWS),
    ]
    return [chart for chart in charts if chart]


def draw_all(results: Results) -> list[Chart]:
    grids = [chart for charts in draw_maps(results) for chart in charts]
    return grids + draw_choice(results) + draw(results)
