"""Kernels, their sums, and tuning."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, as_points, as_shape


class _Plans:
    """A kernel's idle plans. A plan serves one thread at a time, so each call takes one out.

    Taking from a list and adding to it are atomic. There is no lock for a fork to leave held.
    """

    __slots__ = ("idle", "last_variant", "tunings")

    # Plans read the profile when they are made, so those from before a tuning are dropped.
    tunings_so_far = 0

    def __init__(self, first: "_core.Plan") -> None:
        self.idle = [first]
        self.last_variant: str | None = None
        self.tunings = _Plans.tunings_so_far


@dataclass(frozen=True)
class Kernel:
    """The regularized Laplace kernel G of an order and a width, and how to sum it.

    A kernel cannot be changed, can be pickled, and can be used by many threads at once. Its sums
    release the GIL. Bad settings raise ValueError.

    Args:
        dim: 1, 2 or 3.
        order: 0 (Plummer softening) to 64.
        eps: The smoothing width; 0 is the singular kernel.
        tol: The error allowed each particle, relative to the sum of its terms' magnitudes.
            0 is full accuracy.
        threads: The most threads for a sum; 0 is all that the process is allowed.
        variant: "auto", which follows the machine's profile, or a name from `regsum info`.
    """

    dim: int
    order: int
    eps: float
    _: KW_ONLY
    tol: float = 0.0
    threads: int = 0
    variant: str = "auto"

    def __post_init__(self) -> None:
        self._plans: _Plans
        object.__setattr__(self, "_plans", _Plans(self._new_plan()))

    def __reduce__(self) -> tuple[Callable[..., "Kernel"], tuple[int, int, float]]:
        make = partial(type(self), tol=self.tol, threads=self.threads, variant=self.variant)
        return make, (self.dim, self.order, self.eps)

    @property
    def last_variant(self) -> str | None:
        """The variant that the latest sum ran, or None before any."""
        return self._plans.last_variant

    def gradient(self, x: ArrayLike, q: ArrayLike, targets: ArrayLike | None = None) -> Array:
        """The sum over k != j of q[k] grad G(x[j] - x[k]), for each particle j.

        Args:
            x: Positions, of shape (N, dim), or (N,) in 1D.
            q: Weights, of shape (N,).
            targets: Points at which to sum over every particle, in place of `x`.

        Returns:
            An array shaped like `targets`, or like `x` if there are none.
        """
        x, q, at = self._problem(x, q, targets)
        gradient = np.empty((x if at is None else at).shape)
        self._sum(x, q, at, gradient, None)
        return gradient

    def potential(self, x: ArrayLike, q: ArrayLike, targets: ArrayLike | None = None) -> Array:
        """As `gradient`, with G in place of grad G: one number a particle or target."""
        x, q, at = self._problem(x, q, targets)
        potential = np.empty(len(x if at is None else at))
        self._sum(x, q, at, None, potential)
        return potential

    def field(
        self, x: ArrayLike, q: ArrayLike, targets: ArrayLike | None = None
    ) -> tuple[Array, Array]:
        """The gradient and the potential, from one pass over the pairs."""
        return self._field(*self._problem(x, q, targets))

    def weighted_field(self, x: ArrayLike, weights: ArrayLike) -> tuple[Array, Array]:
        """As `field`, with weights[j, k] in place of q[k]. The diagonal is ignored."""
        x = as_points("x", x, self.dim)
        return self._field(x, as_shape("weights", weights, (len(x), len(x)), x), None)

    def at(self, radius: float) -> tuple[float, float, float]:
        """G, dG/dr and the Laplacian of G at a radius."""
        return _core.kernel_at(self.dim, self.order, self.eps, radius)

    def tune(self, x: ArrayLike, q: ArrayLike, targets: ArrayLike | None = None) -> None:
        """Finds the fastest variant for this problem, in seconds, and saves it in the profile."""
        x, q, at = self._problem(x, q, targets)
        _core.plan_tune(self._new_plan(), self.dim, len(x), x, q, 0 if at is None else len(at), at)
        _Plans.tunings_so_far += 1

    def _new_plan(self) -> "_core.Plan":
        return _core.plan_create(
            self.dim, self.order, self.eps, self.tol, self.threads, self.variant
        )

    def _problem(
        self, x: ArrayLike, q: ArrayLike, targets: ArrayLike | None
    ) -> tuple[Array, Array, Array | None]:
        x = as_points("x", x, self.dim)
        at = None if targets is None else as_points("targets", targets, self.dim)
        return x, as_shape("q", q, (len(x),), x), at

    def _field(self, x: Array, q: Array, at: Array | None) -> tuple[Array, Array]:
        points = x if at is None else at
        gradient, potential = np.empty(points.shape), np.empty(len(points))
        self._sum(x, q, at, gradient, potential)
        return gradient, potential

    def _sum(
        self, x: Array, q: Array, at: Array | None, gradient: Array | None, potential: Array | None
    ) -> None:
        plans = self._plans
        if plans.tunings != _Plans.tunings_so_far:
            plans.idle, plans.tunings = [], _Plans.tunings_so_far
        idle = plans.idle
        try:
            plan = idle.pop()
        except IndexError:
            plan = self._new_plan()
        try:
            count = 0 if at is None else len(at)
            _core.sum(plan, self.dim, len(x), x, q, q.ndim == 2, count, at, gradient, potential)
            plans.last_variant = _core.plan_variant(plan)
        finally:
            idle.append(plan)


def tune(quick: bool = False, progress: Callable[[float, str], object] | None = None) -> None:
    """Validates and times the variants, and saves the machine's profile, as `regsum tune` does.

    Every kernel, C program and command on the machine then follows it. Ctrl-C cancels.

    Args:
        quick: Take under 30 seconds, not under 5 minutes.
        progress: Called with the fraction done and what is under way. If it raises, tuning stops.
    """
    _core.tune(quick, progress)
    _Plans.tunings_so_far += 1
