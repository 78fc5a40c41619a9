from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ._arrays import Array

version: str

class Plan: ...
class System: ...

def plan_create(
    dim: int, order: int, eps: float, tolerance: float, threads: int, variant: str, /
) -> Plan: ...
def plan_variant(plan: Plan, /) -> str: ...
def sum(
    plan: Plan,
    dim: int,
    kind: int,
    layers: int,
    sources: int,
    targets: int,
    x: Array,
    q: Array,
    at: Array | None,
    gradient: Array | None,
    potential: Array | None,
    /,
) -> None: ...
def plan_tune(
    plan: Plan, dim: int, sources: int, x: Array, q: Array, targets: int, at: Array | None, /
) -> None: ...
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
def system_advance(system: System, dt: float, steps: int, /) -> None: ...
def system_state(system: System, length: int, x: Array, v: Array, /) -> None: ...
def system_steps(system: System, /) -> int: ...
def system_energy(system: System, singular: bool, /) -> float: ...
def system_check_energy(system: System, initial: float, /) -> str | None: ...
def system_momenta(system: System, /) -> tuple[tuple[float, ...], tuple[float, ...]]: ...
def gravity_coupling(dim: int, newton: float, /) -> float: ...
def kernel_at(dim: int, order: int, eps: float, radius: float, /) -> tuple[float, float, float]: ...
def eps_for_smoothing_error(dim: int, order: int, error: float, radius: float, /) -> float: ...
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
