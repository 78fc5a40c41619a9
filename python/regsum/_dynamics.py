"""Integrating a system of particles, and choosing eps."""

import math
import operator
from dataclasses import dataclass
from time import monotonic

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, as_points, as_shape
from ._kernel import Kernel

# Python sees Ctrl-C between calls, so the steps go in batches of about this length.
_BATCH_SECONDS = 0.05
_MAX_STEPS = 2**53


@dataclass(frozen=True, eq=False)
class Trajectory:
    """A run's samples, one along the first axis of each array. Momenta have three components."""

    time: Array
    x: Array
    v: Array
    energy: Array
    momentum: Array
    angular_momentum: Array


@dataclass(frozen=True, eq=False)
class Run:
    """The final state, and what `regsum run --json` reports.

    The energies are the Hamiltonian of the kernel that was integrated. `modelling_error` and
    `hamiltonian_error` are how far the initial and the final one lie from the singular
    Hamiltonian at the start, relative to it; both are NaN if that is 0.
    """

    x: Array
    v: Array
    steps: int
    time: float
    variant: str
    energy_initial: float
    energy_final: float
    modelling_error: float
    hamiltonian_error: float
    trajectory: Trajectory | None


def gravity_coupling(dim: int, newton: float = 1.0) -> float:
    """The coupling c for gravity: the acceleration is -c * kernel.gradient(x, masses)."""
    if dim not in (1, 2, 3):
        raise ValueError(f"dim must be 1, 2 or 3, not {dim!r}")
    return _core.gravity_coupling(dim, newton)


class _System:
    def __init__(
        self,
        kernel: Kernel,
        x: ArrayLike,
        v: ArrayLike | None,
        m: ArrayLike | None,
        q: ArrayLike | None,
        weights: ArrayLike | None,
        gravity: float | None,
        coupling: float | None,
        integrator: str | None = None,
    ) -> None:
        if gravity is not None and coupling is not None:
            raise ValueError("give gravity or coupling, not both")
        if gravity is not None and q is not None:
            raise ValueError("gravity takes the masses as charges: give m, and no q")
        if gravity is not None:
            coupling = gravity_coupling(kernel.dim, gravity)
        points = as_points("x", x, kernel.dim)
        count = len(points)

        def optional(name: str, values: ArrayLike | None, *shape: int) -> Array | None:
            return None if values is None else as_shape(name, values, shape, points)

        self.shape = points.shape
        self.plan = kernel._new_plan()
        self.handle = _core.system_create(
            self.plan,
            kernel.dim,
            count,
            points,
            optional("v", v, *self.shape),
            optional("m", m, count),
            optional("q", q, count),
            optional("weights", weights, count, count),
            1.0 if coupling is None else coupling,
            integrator,
        )
        self.batch = 1

    def state(self) -> tuple[Array, Array]:
        x, v = np.empty(self.shape), np.empty(self.shape)
        _core.system_state(self.handle, x.size, x, v)
        return x, v

    def energy(self, singular: bool = False) -> float:
        return _core.system_energy(self.handle, singular)

    def sample(self, time: float) -> tuple[ArrayLike, ...]:
        """One row of each of a Trajectory's arrays."""
        return (time, *self.state(), self.energy(), *_core.system_momenta(self.handle))

    def advance_to(self, step: int, dt: float) -> None:
        while (left := step - _core.system_steps(self.handle)) > 0:
            start = monotonic()
            try:
                _core.system_advance(self.handle, dt, min(left, self.batch))
            except FloatingPointError as error:
                failed = _core.system_steps(self.handle) + 1
                raise FloatingPointError(f"step {failed}: {error}") from None
            if left > self.batch and monotonic() - start < _BATCH_SECONDS:
                self.batch *= 2


def _step_count(time: float, steps: int | None, dt: float | None) -> int:
    if not math.isfinite(time):
        raise ValueError(f"time must be finite, not {time}")
    if steps is not None and dt is None:
        if not 1 <= operator.index(steps) <= _MAX_STEPS:
            raise ValueError(f"steps must be from 1 to 2**53, not {steps}")
        return operator.index(steps)
    if dt is not None and steps is None:
        if dt == 0 or not math.isfinite(dt) or abs(time / dt) > _MAX_STEPS:
            raise ValueError(f"dt must be finite and at least |time| / 2**53, not {dt}")
        if dt < 0 < time:
            raise ValueError("dt must not be negative unless time is")
        # Rounding in the quotient must not add a step: 0.07 / 0.01 is just over 7.
        ratio = abs(time / dt)
        whole = math.isclose(ratio, round(ratio), rel_tol=1e-14)
        return max(1, round(ratio) if whole else math.ceil(ratio))
    raise ValueError("give either steps or dt")


def integrate(
    kernel: Kernel,
    x: ArrayLike,
    v: ArrayLike | None = None,
    m: ArrayLike | None = None,
    q: ArrayLike | None = None,
    *,
    time: float,
    steps: int | None = None,
    dt: float | None = None,
    gravity: float | None = None,
    coupling: float | None = None,
    weights: ArrayLike | None = None,
    integrator: str = "forest-ruth",
    every: int | None = None,
) -> Run:
    """Integrates m[j] x[j]'' = -coupling q[j] sum q[k] grad G(x[j] - x[k]), as `regsum run` does.

    The arguments are left unchanged, the GIL is released, and Ctrl-C stops the run.

    Args:
        kernel: G, and how to sum it.
        x: Positions, of shape (N, dim), or (N,) in 1D.
        v: Velocities, shaped like `x`; 0 if None.
        m: Masses; 1 if None. A particle with no mass is a tracer.
        q: Charges; the masses if None.
        time: How long to run. A negative time runs backwards.
        steps: The number of equal steps.
        dt: In place of `steps`, the longest step.
        gravity: Newton's constant, for gravity between the masses.
        coupling: In place of `gravity`, the factor above; 1 (like charges repel) if None.
        weights: An (N, N) matrix that takes the place of q[j] q[k].
        integrator: A name from `regsum run --help`.
        every: Record a trajectory: the start, every so many steps, and the end.

    Raises:
        ValueError: An argument is not valid.
        FloatingPointError: The state stopped being finite. The message names the step.
    """
    steps = _step_count(time, steps, dt)
    if every is not None and operator.index(every) < 1:
        raise ValueError(f"every must be at least 1, not {every}")
    system = _System(kernel, x, v, m, q, weights, gravity, coupling, integrator)
    singular, initial = system.energy(singular=True), system.energy()

    samples = []
    for step in range(0, steps, every) if every else ():
        system.advance_to(step, time / steps)
        samples.append(system.sample(time * (step / steps)))
    system.advance_to(steps, time / steps)
    variant = _core.plan_variant(system.plan)
    trajectory = None
    if every:
        samples.append(system.sample(time))
        trajectory = Trajectory(*map(np.array, zip(*samples, strict=True)))

    final = system.energy()
    scale = abs(singular) or math.nan
    return Run(
        *system.state(),
        steps=steps,
        time=time,
        variant=variant,
        energy_initial=initial,
        energy_final=final,
        modelling_error=abs(initial - singular) / scale,
        hamiltonian_error=abs(final - singular) / scale,
        trajectory=trajectory,
    )


def eps_for(
    dim: int,
    order: int,
    *,
    smoothing_error: float | None = None,
    radius: float | None = None,
    modelling_error: float | None = None,
    x: ArrayLike | None = None,
    v: ArrayLike | None = None,
    m: ArrayLike | None = None,
    q: ArrayLike | None = None,
    gravity: float | None = None,
    coupling: float | None = None,
    weights: ArrayLike | None = None,
) -> float:
    """The eps that gives an error, as `regsum eps` does.

    Give either `smoothing_error`, the global smoothing error over a ball of this `radius` (1 if
    None; math.inf is all space), or `modelling_error`, the relative change in the Hamiltonian of
    the particles `x`. The remaining arguments describe those particles, as in `integrate`.
    """
    particles = (x, v, m, q, weights, gravity, coupling)
    if smoothing_error is not None and modelling_error is None:
        if any(argument is not None for argument in particles):
            raise ValueError("a smoothing error does not depend on the particles")
        radius = 1.0 if radius is None else radius
        return _core.eps_for_smoothing_error(dim, order, smoothing_error, radius)
    if modelling_error is not None and smoothing_error is None:
        if x is None or radius is not None:
            raise ValueError("a modelling error needs the positions x, and takes no radius")
        system = _System(Kernel(dim, order, 0.0), x, v, m, q, weights, gravity, coupling)
        return _core.eps_for_modelling_error(system.handle, modelling_error)
    raise ValueError("give either smoothing_error or modelling_error")
