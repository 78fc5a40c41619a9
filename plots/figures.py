"""Every figure of a benchmark run, in the order of the report."""

from __future__ import annotations

from . import fast, maps, overviews, sweeps
from .charts import Chart, Palette
from .results import Results

_FIGURES = (
    overviews.headline,
    fast.time_against_particles,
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


def draw_maps(results: Results) -> list[Chart]:
    """One for each dimension."""
    return maps.order_against_eps(results.rows, Palette(results.fact("isa")))


def draw(results: Results) -> list[Chart]:
    """Those of the rest for which the run has rows."""
    palette = Palette(results.fact("isa"))
    return [chart for figure in _FIGURES if (chart := figure(results.rows, palette))]
