"""Every figure of a benchmark run, in the order of the report."""

from __future__ import annotations

from . import overviews, sweeps
from .charts import Chart, Palette
from .results import Results

_FIGURES = (
    overviews.headline,
    sweeps.against_order,
    sweeps.against_eps,
    sweeps.against_particles,
    sweeps.time_against_particles,
    overviews.speedups,
    sweeps.series_against_geometric,
    sweeps.thread_scaling,
    sweeps.share_of_limit,
    overviews.map_of_winners,
    overviews.hard_cases,
    overviews.errors,
)


def draw(results: Results) -> list[Chart]:
    """Those for which the run has rows."""
    palette = Palette(results.fact("isa"))
    return [chart for figure in _FIGURES if (chart := figure(results.rows, palette))]
