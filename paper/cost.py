"""What the paper lacks: the wall time in which each order reaches a Hamiltonian error."""

from __future__ import annotations

import math
import random
import sys
import time
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from plots import style

from . import printed
from .lab import Kernel, Lab, Row, markdown_table, order_colour

PARTICLES = 2048
SEED = 1
HORIZON = 0.125
STEPS = (4, 8, 16, 32, 64, 128, 256, 512)
ACCURACIES = (1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8)


class Run(NamedTuple):
    order: int
    eps: float
    dt: float
    variant: str
    seconds: float
    error: float


def plummer_sphere(count: int) -> Iterator[Row]:
    """Equal masses in equilibrium, in units with G = M = 1 and an energy near -1/4."""
    draw = random.Random(SEED).random
    scale = 3 * math.pi / 16

    def any_direction(length: float) -> tuple[float, float, float]:
        height, angle = 2 * draw() - 1, 2 * math.pi * draw()
        across = length * math.sqrt(1 - height**2)
        return across * math.cos(angle), across * math.sin(angle), length * height

    for _ in range(count):
        radius = scale / math.sqrt((0.999 * (1 - draw())) ** (-2 / 3) - 1)
        share = draw()  # of the escape speed; its density is s^2 (1 - s^2)^(7/2), below 0.1
        while 0.1 * draw() > share**2 * (1 - share**2) ** 3.5:
            share = draw()
        speed = share * math.sqrt(2 / math.hypot(radius, scale))
        yield (*any_direction(radius), *any_direction(speed), 1 / count)


def refine(lab: Lab, file: Path, order: int, accuracy: float, longest: float) -> Iterator[Run]:
    """Gives half of the error to eps, and halves the step until the whole is met."""
    eps = lab.eps(file, dim=3, order=order, gravity=1, modelling_error=accuracy / 2, threads=1)
    for steps in (steps for steps in STEPS if HORIZON / steps <= longest):
        started = time.perf_counter()
        run = lab.run(file, Kernel(3, order, eps), gravity=1, time=HORIZON, steps=steps, threads=1)
        seconds = time.perf_counter() - started
        # The two parts bound the Hamiltonian error, and cannot cancel by luck as it can.
        error = run["modelling_error"] + run["stepping_error"]
        yield Run(order, eps, run["dt"], run["variant"], seconds, error)
        if error <= accuracy:
            return


def unbeaten(runs: Iterable[Run]) -> list[Run]:
    """Those that are more accurate than every faster run, fastest first."""
    front: list[Run] = []
    for run in sorted(runs, key=lambda run: run.seconds):
        if not front or run.error < front[-1].error:
            front.append(run)
    return front


def cheapest(runs: Iterable[Run], accuracy: float) -> Run | None:
    return next((run for run in unbeaten(runs) if run.error <= accuracy), None)


def summary(runs: list[Run], title: str) -> str:
    rows: list[Row] = []
    for accuracy in ACCURACIES:
        best = cheapest(runs, accuracy)
        each = [cheapest((r for r in runs if r.order == n), accuracy) for n in printed.ORDERS]
        rows.append(
            (
                f"{accuracy:.0e}",
                f"n = {best.order}, ε = {best.eps:.3g}, Δt = {best.dt:.3g}" if best else "none",
                *(f"{run.seconds:.2f}" if run else "—" for run in each),
            )
        )
    header = ("error", "cheapest", *(f"n = {order} (s)" for order in printed.ORDERS))
    variants = ", ".join(sorted({run.variant for run in runs}))
    return (
        f"# The cheapest way to an accuracy\n\n{title}. Each time is one whole `regsum run`, on "
        f"{variants}. The error is the modelling error plus the stepping error. A dash means that "
        f"{STEPS[-1]} steps were too few.\n\n{markdown_table(header, rows)}"
    )


def study(lab: Lab) -> None:
    header = ("x", "y", "z", "vx", "vy", "vz", "m")
    file = lab.particles("plummer.csv", header, plummer_sphere(PARTICLES))
    figure, (panel,) = style.panels(width=8, height=5)
    runs: list[Run] = []
    for order in printed.ORDERS:
        print(f"      order {order}", file=sys.stderr)
        own: list[Run] = []
        for accuracy in ACCURACIES:
            longest = 2 * own[-1].dt if own else HORIZON
            own += refine(lab, file, order, accuracy, longest)
            if own[-1].error > accuracy:  # a smaller eps needs still more steps
                break
        colour, front = order_colour(order), unbeaten(own)
        panel.loglog(
            [r.seconds for r in own], [r.error for r in own], ".", color=colour, alpha=0.25
        )
        seconds, error = [r.seconds for r in front], [r.error for r in front]
        panel.loglog(seconds, error, ".-", color=colour, label=f"n = {order}")
        runs += own

    title = f"A Plummer sphere of {PARTICLES} particles to t = {HORIZON}, Forest–Ruth, one thread"
    panel.set(
        title=title,
        xlabel="wall time (s)",
        ylabel="relative Hamiltonian error: modelling + stepping",
    )
    panel.legend(title="best ε and Δt for each order\n(faint: the other runs)")
    lab.save_csv("cost.csv", Run._fields, runs)
    lab.save_text("cost.md", summary(runs, title))
    lab.save_figure("cost.png", figure)
