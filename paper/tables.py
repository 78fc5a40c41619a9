"""The paper's three tables, beside the printed values."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from . import printed
from .five_body import one_period
from .lab import Kernel, Lab, Row, StudyError, markdown_table


def smoothing_eps(lab: Lab, dim: int, order: int) -> float:
    return lab.eps(dim=dim, order=order, smoothing_error=printed.SMOOTHING_ERROR, radius=1)


def modelling_eps(lab: Lab, dim: int, order: int) -> float:
    file = printed.OSCILLATORS[dim]
    return lab.eps(file, dim=dim, order=order, modelling_error=printed.MODELLING_ERROR)


def eps_table(
    solve: Callable[[int, int], float], table: dict[int, tuple[float, float, float]], bound: float
) -> str:
    rows: list[Row] = []
    for dim in printed.DIMS:
        for order in printed.ORDERS:
            found, expected = solve(dim, order), table[order][dim - 1]
            difference = abs(found / expected - 1)
            if not difference <= bound:
                raise StudyError(f"{dim}D, n = {order}: eps is {found}; the paper has {expected}")
            rows.append((dim, order, f"{found:.4e}", f"{expected:.4e}", f"{difference:.1e}"))
    return markdown_table(("d", "n", "ε", "printed", "relative difference"), rows)


def five_body_table(lab: Lab) -> str:
    rows: list[Row] = []
    for order, (dt, *expected) in printed.TABLE_3.items():
        steps = round(printed.PERIOD / dt)
        found = one_period(lab, Kernel(3, order, printed.TABLE_1[order][2]), steps)
        if f"{found.modelling:.2e}" != f"{expected[-1]:.2e}":
            raise StudyError(f"five bodies, n = {order}: the modelling error is {found.modelling}")
        pairs = zip(found, expected, strict=True)
        rows.append((order, steps, *(f"{ours:.2e} ({theirs:.2e})" for ours, theirs in pairs)))
    header = ("n", "steps", "period error", "Hamiltonian error", "modelling error")
    return markdown_table(header, rows)


def study(lab: Lab) -> None:
    sections = [
        "# The paper's tables\n",
        f"## Table 1: ε for a smoothing error of {printed.SMOOTHING_ERROR} over the unit ball\n",
        eps_table(partial(smoothing_eps, lab), printed.TABLE_1, 1.5e-4),
        f"## Table 2: ε for a modelling error of {printed.MODELLING_ERROR} in the oscillators\n",
        eps_table(partial(modelling_eps, lab), printed.TABLE_2, 1e-3),
        "## Table 3: one period of the five-body orbit\n",
        "The steps and ε are the paper's, and its values are in brackets.\n",
        five_body_table(lab),
    ]
    lab.save_text("tables.md", "\n".join(sections))
