"""The cheapest run that reaches an accuracy."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

from numpy.typing import ArrayLike

from . import _core
from ._arrays import as_number
from ._external import External
from ._kernel import Kernel
from ._system import Particles


@dataclass(frozen=True)
class Advice:
    """The `kernel`, `steps` and `integrator` to give `integrate`, and what to expect of that run.

    Attributes:
        seconds: The predicted time of that run on this machine.
        error: Its predicted Hamiltonian error.
        coverage: The share of the time that its pilot ran. A close pass after that can defeat it.
        met: Whether it reaches the error asked for. Only `order_0` may not.
        order_0: The best with Plummer softening, to compare; None if the budget left no time.
    """

    kernel: Kernel
    steps: int
    integrator: str
    seconds: float
    error: float
    coverage: float
    met: bool
    order_0: Advice | None = None

    @property
    def order(self) -> int:
        return self.kernel.order

    @property
    def eps(self) -> float:
        return self.kernel.eps


def advise(
    dim: int,
    x: ArrayLike,
    v: ArrayLike | None = None,
    m: ArrayLike | None = None,
    q: ArrayLike | None = None,
    *,
    time: float,
    error: float,
    budget: float = 30.0,
    gravity: float | None = None,
    coupling: float | None = None,
    weights: ArrayLike | None = None,
    external: External | None = None,
    box: ArrayLike | None = None,
    screening: float = 0.0,
    tol: float = 0.0,
    threads: int = 0,
    variant: str = "auto",
    progress: Callable[[float, str], object] | None = None,
) -> Advice:
    """The order, eps, integrator and steps that reach an error soonest, as `regsum advise` finds.

    The arguments that are not listed are those of `integrate` and `Kernel`. Ctrl-C cancels.

    Args:
        error: The `hamiltonian_error` that the run may end with.
        budget: About the most seconds to spend on pilot runs.
        external: A function must return its potential too, and must not depend on time.
        progress: Called with the fraction done and what is under way. If it raises, this stops.

    Raises:
        ValueError: An argument is not valid, or no run met the error. The message then gives the
            best error that one did reach.
        TimeoutError: The budget ran out before any pilot finished.
    """
    kernel = Kernel(
        dim, 0, 0.0, box=box, screening=screening, tol=tol, threads=threads, variant=variant
    )
    system = Particles(kernel, x, v, m, q, weights, gravity, coupling, external)
    system.require_whole_energy()
    goal = as_number("time", time), as_number("error", error), as_number("budget", budget)
    best, order_0 = (
        None if it is None else Advice(replace(kernel, order=it[0], eps=it[1]), *it[2:])
        for it in _core.advise(system.handle, *goal, progress)
    )
    assert best is not None
    if not best.met:
        raise ValueError(
            f"no run that was tried meets an error of {goal[1]:g}: the best was {best.error:.2g}"
        )
    return replace(best, order_0=order_0)
