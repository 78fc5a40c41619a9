"""Integrating a system of particles, and choosing eps."""

from __future__ import annotations

import math
import operator
import warnings
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, as_number
from ._external import External
from ._kernel import Kernel
from ._system import Particles, System, Vortices

_MAX_STEPS = 2**53


@dataclass(frozen=True, eq=False)
class Trajectory:
    """A run's samples, one along the first axis of each array. Momenta have three components.

    For vortices the momenta are the linear and the angular impulse.
    """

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
    Hamiltonian at the start, relative to it; both are NaN if that is 0, and for filaments, which
    have none. They are NaN too if an outside field gave no potential, which the energies then
    lack. For vortices, `v` is the velocity that they induce. `time` is how long the run lasted.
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


@dataclass(frozen=True, eq=False)
class State:
    """Where a run stood after its last whole step. An exception that stops one has it as `.state`.

    `time` includes the run's `start`, so it is the `start` of a run that goes on from here.
    """

    x: Array
    v: Array
    steps: int
    time: float


def _step_count(time: float, steps: int | None, dt: float | None) -> int:
    if not math.isfinite(time):
        raise ValueError(f"time must be finite, not {time}")
    if steps is not None and dt is None:
        if not 1 <= operator.index(steps) <= _MAX_STEPS:
            raise ValueError(f"steps must be from 1 to 2**53, not {steps}")
        return operator.index(steps)
    if dt is not None and steps is None:
        dt = as_number("dt", dt)
        if dt == 0 or not math.isfinite(dt) or abs(time / dt) > _MAX_STEPS:
            raise ValueError(f"dt must be finite and at least |time| / 2**53, not {dt}")
        if dt < 0 < time:
            raise ValueError("dt must not be negative unless time is")
        # Rounding in the quotient must not add a step: 0.07 / 0.01 is just over 7.
        ratio = abs(time / dt)
        whole = math.isclose(ratio, round(ratio), rel_tol=1e-14)
        return max(1, round(ratio) if whole else math.ceil(ratio))
    raise ValueError("give either steps or dt")


def _warn_if_unresolved(system: System, initial: float, final: float) -> None:
    messages = []
    if remedy := _core.system_check_energy(system.handle, initial):
        messages.append(f"the energy went from {initial:.6g} to {final:.6g}: {remedy}")
    if gap := _core.system_check_gaps(system.handle):
        messages.append(f"at time {gap[0]:.6g}, {gap[1]}")
    for message in messages:
        warnings.warn(message, RuntimeWarning, stacklevel=5)


def _run(
    system: System,
    start: float,
    time: float,
    steps: int | None,
    dt: float | None,
    every: int | None,
) -> Run:
    start, time = as_number("start", start), as_number("time", time)
    steps = _step_count(time, steps, dt)
    if every is not None and operator.index(every) < 1:
        raise ValueError(f"every must be at least 1, not {every}")
    if not math.isfinite(start):
        raise ValueError(f"start must be finite, not {start}")
    _core.system_set_time(system.handle, start)
    try:
        return _take_steps(system, start, time, steps, every)
    except BaseException as error:
        taken, now = _core.system_steps(system.handle), _core.system_time(system.handle)
        vars(error).setdefault("state", State(*system.state(), taken, now))
        raise


def _take_steps(system: System, start: float, time: float, steps: int, every: int | None) -> Run:
    singular, initial = system.energy(singular=True), system.energy()

    samples = []
    for step in range(0, steps, every) if every else ():
        system.advance_to(step, time / steps)
        samples.append(system.sample(start + time * (step / steps)))
    system.advance_to(steps, time / steps)
    variant = _core.plan_variant(system.plan)
    trajectory = None
    if every:
        samples.append(system.sample(start + time))
        trajectory = Trajectory(*map(np.array, zip(*samples, strict=True)))

    final = system.energy()
    _warn_if_unresolved(system, initial, final)
    scale = abs(singular) if singular and system.has_whole_energy() else math.nan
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
    eps: ArrayLike | None = None,
    external: External | None = None,
    integrator: str = "forest-ruth",
    every: int | None = None,
    start: float = 0.0,
) -> Run:
    """Integrates m[j] x[j]'' = -coupling q[j] sum q[k] grad G(x[j] - x[k]), as `regsum run` does.

    The arguments are left unchanged, the GIL is released, and Ctrl-C stops the run. A run whose
    energy shows that it has blown up gives a RuntimeWarning.

    Args:
        kernel: G, and how to sum it.
        x: Positions, of shape (N, dim), or (N,) in 1D.
        v: Velocities, shaped like `x`; 0 if None.
        m: Masses, or one for all; 1 if None. A particle with no mass is a tracer.
        q: Charges; the masses if None.
        time: How long to run. A negative time runs backwards.
        steps: The number of equal steps.
        dt: In place of `steps`, the longest step.
        gravity: Newton's constant, for gravity between the masses.
        coupling: In place of `gravity`, the factor above; 1 (like charges repel) if None.
        weights: An (N, N) matrix that takes the place of q[j] q[k].
        eps: A width for each particle, in place of the kernel's own.
        external: An outside field, or a list of them to add up. One is a text ("harmonic:W",
            "harmonic:W,W,W", "uniform:A,A,A", "logarithmic:V,R" or "nfw:GM,R"), or a function
            f(t, x) of the time and all the positions. It may also be written f(x, t) or f(x). It
            returns the acceleration, shaped like `x`, or the pair of that and the potential for
            unit mass, of shape (N,), which then counts in the energies.
        integrator: A name from `regsum run --help`.
        every: Record a trajectory: the start, every so many steps, and the end.
        start: The time at which the run begins, for `external` and the trajectory.

    Raises:
        ValueError: An argument is not valid.
        FloatingPointError: The state stopped being finite. The message names the step.

    An exception that stops the run, such as one from `external`, has the `State` after the last
    whole step as its `.state`.
    """
    system = Particles(kernel, x, v, m, q, weights, gravity, coupling, external, integrator)
    system.set_widths(eps)
    return _run(system, start, time, steps, dt, every)


def integrate_vortices(
    kernel: Kernel,
    x: ArrayLike,
    circulation: ArrayLike,
    filament: ArrayLike | None = None,
    *,
    time: float,
    steps: int | None = None,
    dt: float | None = None,
    eps: ArrayLike | None = None,
    integrator: str = "gauss-legendre",
    every: int | None = None,
    start: float = 0.0,
) -> Run:
    """Moves vortices with the velocity that they induce, as `regsum run --vortex` does.

    The arguments that are not listed, and the errors, are those of `integrate`. A sheet or filament
    whose neighbours drift more than eps apart gives a RuntimeWarning, with the time.

    Args:
        x: In 2D, blobs. In 3D, the nodes of closed filaments, in order, a filament at a time.
        circulation: One number a vortex, or one for all. A vortex with none is a tracer.
        filament: In 3D, the number of each node's filament; all are one filament if None.
        eps: A core size for each vortex, in place of the kernel's own.
        integrator: "gauss-legendre", which is symplectic, or "runge-kutta". The first raises
            FloatingPointError if a step is too long for it to converge.
    """
    system = Vortices(kernel, x, circulation, filament, integrator)
    system.set_widths(eps)
    return _run(system, start, time, steps, dt, every)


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
    external: External | None = None,
    box: ArrayLike | None = None,
    screening: float = 0.0,
) -> float:
    """The eps that gives an error, as `regsum eps` does.

    Give either `smoothing_error`, the global smoothing error over a ball of this `radius` (1 if
    None; math.inf is all space), or `modelling_error`, the relative change in the Hamiltonian of
    the particles `x`. The remaining arguments describe those particles, as in `integrate` and
    `Kernel`. `screening` counts in either error.
    """
    particles = (x, v, m, q, weights, gravity, coupling, external)
    if smoothing_error is not None and modelling_error is None:
        if any(argument is not None for argument in (*particles, box)):
            raise ValueError("a smoothing error does not depend on the particles, or on a box")
        radius = 1.0 if radius is None else as_number("radius", radius)
        error = as_number("smoothing_error", smoothing_error)
        kappa = as_number("screening", screening)
        return _core.eps_for_smoothing_error(dim, order, kappa, error, radius)
    if modelling_error is not None and smoothing_error is None:
        if x is None or radius is not None:
            raise ValueError("a modelling error needs the positions x, and takes no radius")
        system = Particles(Kernel(dim, order, 0.0, box=box, screening=screening), x, *particles[1:])
        system.require_whole_energy()
        error = as_number("modelling_error", modelling_error)
        return _core.eps_for_modelling_error(system.handle, error)
    raise ValueError("give either smoothing_error or modelling_error")
