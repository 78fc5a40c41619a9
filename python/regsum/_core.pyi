from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ._arrays import Array
from ._problem import Problem

version: str

class Plan: ...
class System: ...

def plan_create(
    dim: int,
    order: int,
    eps: float,
    periods: tuple[float, ...],
    kappa: float,
    tolerance: float,
    threads: int,
    variant: str,
    /,
) -> Plan: ...
def plan_variant(plan: Plan, /) -> str: ...
def evaluate(
    plan: Plan,
    problem: Problem,
    gradient: Array | None,
    potential: Array | None,
    hessian: Array | None,
    velocity: Array | None,
    /,
) -> None: ...
def sum_weighted(
    plan: Plan, dim: int, count: int, x: Array, weights: Array, gradient: Array, potential: Array, /
) -> None: ...
def plan_tune(plan: Plan, problem: Problem, /) -> None: ...
def tolerance_for_rms(plan: Plan, problem: Problem, rms: float, /) -> float: ...
def tune(quick: bool, progress: Callable[[float, str], object] | None, /) -> None: ...
def system_create(
    plan: Plan,
    dim: int,
    count: int,
    x: Array,
    v: Array | None,
    m: Array | None,
    q: Array | None,
    weights: Array | None,
    coupling: float,
    integrator: str | None,
    /,
) -> System: ...
def system_create_vortices(
    plan: Plan,
    dim: int,
    count: int,
    x: Array,
    circulation: Array,
    filament: NDArray[np.intc] | None,
    integrator: str | None,
    /,
) -> System: ...
def system_set_widths(system: System, count: int, eps: Array, /) -> None: ...
def system_set_time(system: System, time: float, /) -> None: ...
def system_add_external(system: System, dim: int, field: str, /) -> None: ...
def system_set_external(
    system: System, field: tuple[Callable[[float, bytes, bool], Array], int], /
) -> None: ...
def system_advance(system: System, dt: float, steps: int, /) -> None: ...
def system_state(system: System, length: int, x: Array, v: Array, /) -> None: ...
def system_steps(system: System, /) -> int: ...
def system_time(system: System, /) -> float: ...
def system_energy(system: System, singular: bool, /) -> float: ...
def system_check_energy(system: System, initial: float, /) -> str | None: ...
def system_check_gaps(system: System, /) -> tuple[float, str] | None: ...
def system_momenta(system: System, /) -> tuple[tuple[float, ...], tuple[float, ...]]: ...
def gravity_coupling(dim: int, newton: float, /) -> float: ...
def kernel_at(
    dim: int, order: int, eps: float, kappa: float, radius: float, /
) -> tuple[float, float, float]: ...
def eps_for_smoothing_error(
    dim: int, order: int, kappa: float, error: float, radius: float, /
) -> float: ...
def eps_for_modelling_error(system: System, error: float, /) -> float: ...

_AdvisedRun = tuple[int, float, int, str, float, float, float, bool]

def advise(
    system: System,
    time: float,
    error: float,
    budget: float,
    progress: Callable[[float, str], object] | None,
    /,
) -> tuple[_AdvisedRun, _AdvisedRun | None]: ...
