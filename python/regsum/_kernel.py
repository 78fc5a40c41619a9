"""Kernels, their sums, and tuning."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, as_doubles, as_each, as_number, as_points, as_shape

# The kinds of sum, as in python/plans.c.
_PLAIN, _WEIGHTED, _BATCH, _SETS, _VORTICES = range(5)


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
    release the GIL, and Ctrl-C stops them. Bad settings raise ValueError.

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
            x: Positions, of shape (N, dim), or (N,) in 1D. A batch of independent systems has
                shape (systems, N, dim).
            q: Weights, of shape (N,), or one number for all. Shape (sets, N) sums several sets of
                weights at once; in a batch it gives each system its own.
            targets: Points at which to sum over every particle, in place of `x`.

        Returns:
            An array shaped like `targets`, or like `x` if there are none. Several sets of weights
            add an axis in front.
        """
        gradient: Array = self._field(x, q, targets, True, False)[0]
        return gradient

    def potential(self, x: ArrayLike, q: ArrayLike, targets: ArrayLike | None = None) -> Array:
        """As `gradient`, with G in place of grad G: one number a particle or target."""
        potential: Array = self._field(x, q, targets, False, True)[1]
        return potential

    def field(
        self, x: ArrayLike, q: ArrayLike, targets: ArrayLike | None = None
    ) -> tuple[Array, Array]:
        """The gradient and the potential, from one pass over the pairs."""
        return self._field(x, q, targets, True, True)

    def weighted_field(self, x: ArrayLike, weights: ArrayLike) -> tuple[Array, Array]:
        """As `field`, with weights[j, k] in place of q[k]. The diagonal is ignored."""
        x = as_points("x", x, self.dim)
        weights = as_shape("weights", weights, (len(x), len(x)), x)
        gradient, potential = np.empty(x.shape), np.empty(len(x))
        self._sum(_WEIGHTED, x, weights, None, gradient, potential)
        return gradient, potential

    def velocity(
        self, x: ArrayLike, strength: ArrayLike, targets: ArrayLike | None = None
    ) -> Array:
        """The velocity that vortices at `x` induce at each other, or at `targets`.

        Args:
            x: Positions, of shape (N, 2) or (N, 3).
            strength: In 2D the circulations, positive for anticlockwise: shape (N,), or one number
                for all. In 3D vectors a, of shape (N, 3); the velocity sums grad G cross a.
            targets: Points at which to sum over every vortex, in place of `x`.
        """
        if self.dim == 1:
            raise ValueError("vortices need a kernel of dim 2 or 3, not 1")
        x, at = as_points("x", x, self.dim), self._targets(targets)
        if self.dim == 2:
            strength = as_each("strength", strength, x)
        else:
            strength = as_shape("strength", strength, x.shape, x)
        velocity = np.empty((x if at is None else at).shape)
        self._sum(_VORTICES, x, strength, at, velocity, None)
        return velocity

    def at(self, radius: float) -> tuple[float, float, float]:
        """G, dG/dr and the Laplacian of G at a radius."""
        eps = as_number("eps", self.eps)
        return _core.kernel_at(self.dim, self.order, eps, as_number("radius", radius))

    def tune(self, x: ArrayLike, q: ArrayLike, targets: ArrayLike | None = None) -> None:
        """Finds the fastest variant for this problem, in seconds, and saves it in the profile."""
        x, at = as_points("x", x, self.dim), self._targets(targets)
        q = as_each("q", q, x)
        _core.plan_tune(self._new_plan(), self.dim, len(x), x, q, 0 if at is None else len(at), at)
        _Plans.tunings_so_far += 1

    def _new_plan(self) -> "_core.Plan":
        eps, tol = as_number("eps", self.eps), as_number("tol", self.tol)
        return _core.plan_create(self.dim, self.order, eps, tol, self.threads, self.variant)

    def _targets(self, targets: ArrayLike | None) -> Array | None:
        return None if targets is None else as_points("targets", targets, self.dim)

    def _problem(self, x: Array, q: Array, at: Array | None) -> tuple[int, Array, Array]:
        """The kind of sum that these shapes ask for, with its positions and weights."""
        if q.ndim == 1 and x.shape == (len(q), self.dim):
            return _PLAIN, x, q
        if x.ndim == 3:
            if x.shape[2] != self.dim:
                needed = f"(systems, N, {self.dim})"
                raise ValueError(f"x has shape {x.shape}, but a {self.dim}D batch needs {needed}")
            if at is not None:
                raise ValueError(f"x of shape {x.shape} is a batch, which takes no targets")
            if q.shape in ((), x.shape[1:2]):
                q = np.broadcast_to(q, x.shape[:2])
            return _BATCH, x, as_shape("q", q, x.shape[:2], x)
        x = as_points("x", x, self.dim)
        if q.ndim == 2 and q.shape[1] == len(x):
            return _SETS, x, q
        if q.ndim >= 2:
            needed = f"({len(x)},), or (sets, {len(x)})"
            raise ValueError(f"q has shape {q.shape}, but x of shape {x.shape} needs {needed}")
        return _PLAIN, x, as_each("q", q, x)

    def _field(
        self,
        x: ArrayLike,
        q: ArrayLike,
        targets: ArrayLike | None,
        with_gradient: bool,
        with_potential: bool,
    ) -> tuple[Any, Any]:
        """The gradient and the potential, or None for one that is not wanted."""
        at = self._targets(targets)
        kind, x, q = self._problem(as_doubles("x", x), as_doubles("q", q), at)
        points = x if at is None else at
        shape = (len(q), *points.shape) if kind == _SETS else points.shape
        gradient = np.empty(shape) if with_gradient else None
        potential = np.empty(shape[: q.ndim]) if with_potential else None
        self._sum(kind, x, q, at, gradient, potential)
        return gradient, potential

    def _sum(
        self,
        kind: int,
        x: Array,
        q: Array,
        at: Array | None,
        gradient: Array | None,
        potential: Array | None,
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
            sources, count = x.shape[kind == _BATCH], 0 if at is None else len(at)
            _core.sum(plan, self.dim, kind, len(q), sources, count, x, q, at, gradient, potential)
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
