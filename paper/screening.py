"""The paper's oscillators with screening: error against step for each order."""

from __future__ import annotations

from collections.abc import Sequence

from plots import style

from . import errors, printed
from .lab import Kernel, Lab, Row, markdown_table
from .oscillators import STEP_POWERS

SCREENING = {1: 4.0, 2: 2.0, 3: 5.0}  # the charges start one screening length apart
WANTED_ERROR = 2 * printed.MODELLING_ERROR


def kernel_of(lab: Lab, dim: int, order: int) -> Kernel:
    """With the modelling error of the paper's Table 2."""
    options = {"dim": dim, "order": order, "screening": SCREENING[dim]}
    eps = lab.eps(printed.OSCILLATORS[dim], modelling_error=printed.MODELLING_ERROR, **options)
    return Kernel(dim, order, eps, SCREENING[dim])


def steps_needed(powers: range, found: Sequence[float]) -> int | None:
    """The fewest steps from which every finer run is accurate enough; None if the finest is not."""
    missed = [power for power, error in zip(powers, found, strict=True) if error > WANTED_ERROR]
    power = max(missed, default=powers[0] - 1) + 1
    return 2**power if power in powers else None


def steps_cell(powers: range, count: int | None) -> str:
    if count is None:
        return f"over {2 ** powers[-1]:,}"
    return f"{count:,} or fewer" if count == 2 ** powers[0] else f"{count:,}"


def study(lab: Lab) -> None:
    figure, panels = style.panels(3, height=4.8)
    rows: list[Row] = []
    table: list[Row] = []
    for dim, panel in zip(printed.DIMS, panels, strict=True):
        powers = STEP_POWERS[dim]
        kernels = [Kernel(dim, screening=SCREENING[dim])]
        kernels += [kernel_of(lab, dim, order) for order in printed.ORDERS]
        coloured = [(kernel, kernel.colour) for kernel in kernels]
        found = errors.against_step(lab, panel, printed.OSCILLATORS[dim], coloured, powers)
        errors.legend_below(panel, columns=2)
        panel.set_title(f"{dim}D, κ = {SCREENING[dim]:g}")
        rows += [(SCREENING[dim], *row) for row in found]

        reached = [float(str(row[-1])) for row in found]
        each = [reached[first : first + len(powers)] for first in range(0, len(found), len(powers))]
        steps = [steps_needed(powers, curve) for curve in each]
        cells = [steps_cell(powers, count) for count in steps]
        table.append((f"{dim}D", f"{SCREENING[dim]:g}", *cells))

    figure.suptitle("The oscillators with screening, at equal modelling error")
    lab.save_figure("screening.png", figure)
    lab.save_csv("screening.csv", ("screening", *errors.CONVERGENCE_HEADER), rows)
    header = ("", "κ", "singular", *(f"n = {order}" for order in printed.ORDERS))
    lab.save_text(
        "screening.md",
        "# The oscillators with screening\n\n"
        f"The steps to t = {printed.HORIZON:g}, in powers of two, from which the Hamiltonian error "
        f"stays below {WANTED_ERROR:.3g}.\n"
        f"Each order has the ε whose modelling error is {printed.MODELLING_ERROR:.3g}.\n\n"
        + markdown_table(header, table),
    )
