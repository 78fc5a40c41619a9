"""25 unit charges of both signs in 2D. The paper gives no initial data, so these are seeded."""

from __future__ import annotations

import random

from plots import style

from . import errors, printed
from .lab import Kernel, Lab, csv_text

SEED = 25
HISTORY_STEPS = 2048  # the paper's


def study(lab: Lab) -> None:
    draw = random.Random(SEED).random
    header = ("x", "y", "q")
    charges = [(2 * draw() - 1, 2 * draw() - 1, (-1) ** j) for j in range(25)]
    file = lab.particles("many_body.csv", header, charges)
    lab.save_text("many_body_initial.csv", csv_text(header, charges))

    narrow = Kernel(2, 0, printed.TABLE_1[0][1])
    others = [Kernel(2), narrow, Kernel(2, 10, printed.TABLE_1[10][1])]
    kernels = [(kernel, kernel.colour) for kernel in others]
    kernels.insert(1, (Kernel(2, 0, others[-1].eps), style.PALETTE[5]))

    figure, (history, convergence) = style.panels(2, height=4.6)
    for kernel, colour in kernels:
        _, diagnostics = lab.history(file, kernel, time=printed.HORIZON, steps=HISTORY_STEPS)
        errors.against_time(history, diagnostics, colour, kernel.label)
    history.set_title(f"Δt = {printed.HORIZON / HISTORY_STEPS:.3g}")
    rows = errors.against_step(lab, convergence, file, kernels, range(7, 19))
    figure.suptitle("25 charges in 2D")
    lab.save_csv("many_body.csv", errors.CONVERGENCE_HEADER, rows)
    lab.save_figure("many_body.png", figure)
