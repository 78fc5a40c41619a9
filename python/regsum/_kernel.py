"""Kernels, their sums, and tuning."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, fields
from functools import partial
from typing import Any, Literal, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, as_each, as_number, as_periods, as_points, as_shape, as_systems
from ._problem import describe, describe_one


class _Plans:
    """A kernel's idle plans. A plan serves one thread at a time, so each call takes one out.

    Taking from a list and adding to it are atomic. There is no lock for a fork to leave held.
    """

    __slots__ = ("idle", "last_variant", "tunings")

    # Plans read the profile when they are made, so those from before a tuning are dropped.
    tunings_so_far = 0

    def __init__(self, first: _core.Plan) -> None:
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
        box: The period along every axis, or one for each, with 0 for a free axis. Sums are then
            over all images. It is kept as a tuple; None is free space.
        screening: The inverse screening length of a Yukawa kernel; 0 is no screening.
        tol: The error allowed each particle, relative to the sum of its terms' magnitudes.
            For a 2D potential those are |q| (|G| + 1). 0 is full accuracy.
        threads: The most threads for a sum; 0 is all that the process is allowed.
        variant: "auto", which follows the machine's profile, or a name from `regsum info`.
    """

    dim: int
    order: int
    eps: float
    _: KW_ONLY
    box: ArrayLike | None = None
    screening: float = 0.0
    tol: float = 0.0
    threads: int = 0
    variant: str = "auto"

    def __post_init__(self) -> None:
        if self.box is not None and self.dim in (1, 2, 3):
            object.__setattr__(self, "box", as_periods(self.box, self.dim))
        self._plans: _Plans
        object.__setattr__(self, "_plans", _Plans(self._new_plan()))

    def __reduce__(self) -> tuple[Callable[..., Kernel], tuple[()]]:
        return partial(type(self), **{it.name: getattr(self, it.name) for it in fields(self)}), ()

    @property
    def last_variant(self) -> str | None:
        """The variant that the latest sum ran, or None before any."""
        return self._plans.last_variant

    def gradient(
        self,
        x: ArrayLike,
        q: ArrayLike,
        targets: ArrayLike | None = None,
        *,
        eps: ArrayLike | None = None,
        target_eps: ArrayLike | None = None,
    ) -> Array:
        """The sum over k != j of q[k] grad G(x[j] - x[k]), for each particle j.

        Args:
            x: Positions, of shape (N, dim), or (N,) in 1D. A batch of independent systems has
                shape (systems, N, dim).
            q: Weights, of shape (N,), or one number for all. Shape (sets, N) sums several sets of
                weights at once. In a batch (systems, N) gives each system its own, and
                (systems, sets, N) its own sets.
            targets: Points at which to sum over every particle, in place of `x`.
            eps: A width for each particle, in place of the kernel's own. A pair takes the mean of
                its two widths' squares as eps**2.
            target_eps: A width for each target; the kernel's own if None.

        Returns:
            An array shaped like `targets`, or like `x` if there are none. Several sets of weights
            add an axis before that of the points.
        """
        problem, shape, vector = describe(self.dim, x, q, targets, eps, target_eps)
        gradient = np.empty(shape + vector)
        self._sum(_core.evaluate, problem, gradient, None, None, None)
        return gradient

    def potential(
        self,
        x: ArrayLike,
        q: ArrayLike,
        targets: ArrayLike | None = None,
        *,
        eps: ArrayLike | None = None,
        target_eps: ArrayLike | None = None,
    ) -> Array:
        """As `gradient`, with G in place of grad G: one number a particle or target."""
        problem, shape, _ = describe(self.dim, x, q, targets, eps, target_eps)
        potential = np.empty(shape)
        self._sum(_core.evaluate, problem, None, potential, None, None)
        return potential

    def hessian(
        self,
        x: ArrayLike,
        q: ArrayLike,
        targets: ArrayLike | None = None,
        *,
        eps: ArrayLike | None = None,
        target_eps: ArrayLike | None = None,
    ) -> Array:
        """As `gradient`, with the second derivatives of G: a (dim, dim) matrix for each point.

        A particle's own term is left out. A target that lies on a source feels that source's core.
        """
        problem, shape, _ = describe(self.dim, x, q, targets, eps, target_eps)
        hessian = np.empty((*shape, self.dim, self.dim))
        self._sum(_core.evaluate, problem, None, None, hessian, None)
        return hessian

    @overload
    def field(
        self,
        x: ArrayLike,
        q: ArrayLike,
        targets: ArrayLike | None = None,
        *,
        eps: ArrayLike | None = None,
        target_eps: ArrayLike | None = None,
        hessian: Literal[False] = False,
    ) -> tuple[Array, Array]: ...

    @overload
    def field(
        self,
        x: ArrayLike,
        q: ArrayLike,
        targets: ArrayLike | None = None,
        *,
        eps: ArrayLike | None = None,
        target_eps: ArrayLike | None = None,
        hessian: Literal[True],
    ) -> tuple[Array, Array, Array]: ...

    def field(
        self,
        x: ArrayLike,
        q: ArrayLike,
        targets: ArrayLike | None = None,
        *,
        eps: ArrayLike | None = None,
        target_eps: ArrayLike | None = None,
        hessian: bool = False,
    ) -> tuple[Array, ...]:
        """The gradient and the potential, and with `hessian=True` the Hessian, from one pass."""
        problem, shape, vector = describe(self.dim, x, q, targets, eps, target_eps)
        gradient, potential = np.empty(shape + vector), np.empty(shape)
        matrices = np.empty((*shape, self.dim, self.dim)) if hessian else None
        self._sum(_core.evaluate, problem, gradient, potential, matrices, None)
        return (gradient, potential) if matrices is None else (gradient, potential, matrices)

    def weighted_field(self, x: ArrayLike, weights: ArrayLike) -> tuple[Array, Array]:
        """As `field`, with weights[j, k] in place of q[k]. The diagonal is ignored.

        It takes no widths, and no kernel with a box or screening.
        """
        x = as_points("x", x, self.dim)
        weights = as_shape("weights", weights, (len(x), len(x)), x)
        gradient, potential = np.empty(x.shape), np.empty(len(x))
        self._sum(_core.sum_weighted, self.dim, len(x), x, weights, gradient, potential)
        return gradient, potential

    def velocity(
        self,
        x: ArrayLike,
        strength: ArrayLike,
        targets: ArrayLike | None = None,
        *,
        eps: ArrayLike | None = None,
        target_eps: ArrayLike | None = None,
    ) -> Array:
        """The velocity that vortices at `x` induce at each other, or at `targets`.

        Args:
            x: Positions, of shape (N, 2) or (N, 3). A batch has an axis of systems in front.
            strength: In 2D the circulations, positive for anticlockwise: shape (N,), or one number
                for all. In 3D vectors a, shaped like `x`; the velocity sums grad G cross a.
            targets: Points at which to sum over every vortex, in place of `x`.
            eps: A core size for each vortex, as in `gradient`.
            target_eps: One for each target.
        """
        if self.dim == 1:
            raise ValueError("vortices need a kernel of dim 2 or 3, not 1")
        x = as_systems("x", x, self.dim)
        if self.dim == 2:
            q = as_each("strength", strength, x)
        else:  # each component is a set of weights
            q = as_shape("strength", strength, x.shape, x).swapaxes(-1, -2).copy()
        problem, shape, vector = describe(self.dim, x, q, targets, eps, target_eps)
        velocity = np.empty(x.shape[:-2] + shape[-1:] + vector)
        self._sum(_core.evaluate, problem, None, None, None, velocity)
        return velocity

    def at(self, radius: float) -> tuple[float, float, float]:
        """G, dG/dr and the Laplacian of G at a radius."""
        if self.box is not None:
            raise ValueError(
                "in a box G depends on the direction too: use field() with one source and targets"
            )
        eps, kappa = as_number("eps", self.eps), as_number("screening", self.screening)
        return _core.kernel_at(self.dim, self.order, eps, kappa, as_number("radius", radius))

    def tol_for(
        self,
        x: ArrayLike,
        q: ArrayLike,
        targets: ArrayLike | None = None,
        *,
        rms: float,
        eps: ArrayLike | None = None,
        target_eps: ArrayLike | None = None,
    ) -> float:
        """The loosest `tol` whose gradient has a relative 2-norm error of at most `rms` here.

        It is measured on these particles, as `regsum tune --rms` does, for the cost of a few sums.
        0 means that only full accuracy will do. Use it as `dataclasses.replace(kernel, tol=...)`.
        """
        problem = describe_one(self.dim, x, q, targets, eps, target_eps)
        return _core.tolerance_for_rms(self._new_plan(), problem, as_number("rms", rms))

    def tune(self, x: ArrayLike, q: ArrayLike, targets: ArrayLike | None = None) -> None:
        """Finds the fastest variant for this problem, in seconds, and saves it in the profile."""
        _core.plan_tune(self._new_plan(), describe_one(self.dim, x, q, targets))
        _Plans.tunings_so_far += 1

    def _new_plan(self) -> _core.Plan:
        remedy = ": a width for each particle goes to the sum or the run, as its eps="
        periods = self.box if isinstance(self.box, tuple) else ()
        return _core.plan_create(
            self.dim,
            self.order,
            as_number("eps", self.eps, remedy),
            (*periods, 0, 0, 0)[:3],
            as_number("screening", self.screening),
            as_number("tol", self.tol),
            self.threads,
            self.variant,
        )

    def _sum(self, function: Callable[..., None], *arguments: Any) -> None:
        """Calls the function with an idle plan in front of the arguments."""
        plans = self._plans
        if plans.tunings != _Plans.tunings_so_far:
            plans.idle, plans.tunings = [], _Plans.tunings_so_far
        idle = plans.idle
        try:
            plan = idle.pop()
        except IndexError:
            plan = self._new_plan()
        try:
            function(plan, *arguments)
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
