"""The library's systems of particles and of vortices."""

from time import monotonic

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, as_each, as_number, as_points, as_shape
from ._kernel import Kernel

# Short sums do not look for Ctrl-C, so the steps go in batches of about this length.
_BATCH_SECONDS = 0.05


def gravity_coupling(dim: int, newton: float = 1.0) -> float:
    """The coupling c for gravity: the acceleration is -c * kernel.gradient(x, masses)."""
    if dim not in (1, 2, 3):
        raise ValueError(f"dim must be 1, 2 or 3, not {dim!r}")
    return _core.gravity_coupling(dim, as_number("newton", newton))


class System:
    """What particles and vortices share. A subclass makes the handle."""

    handle: "_core.System"

    def __init__(self, kernel: Kernel, x: Array) -> None:
        self.shape = x.shape
        self.plan = kernel._new_plan()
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


class Particles(System):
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
            coupling = gravity_coupling(kernel.dim, as_number("gravity", gravity))
        x = as_points("x", x, kernel.dim)
        super().__init__(kernel, x)
        self.handle = _core.system_create(
            self.plan,
            kernel.dim,
            len(x),
            x,
            None if v is None else as_shape("v", v, x.shape, x),
            None if m is None else as_each("m", m, x),
            None if q is None else as_each("q", q, x),
            None if weights is None else as_shape("weights", weights, (len(x), len(x)), x),
            1.0 if coupling is None else as_number("coupling", coupling),
            integrator,
        )


class Vortices(System):
    def __init__(
        self,
        kernel: Kernel,
        x: ArrayLike,
        circulation: ArrayLike,
        filament: ArrayLike | None,
        integrator: str,
    ) -> None:
        if kernel.dim == 1:
            raise ValueError("vortices need a kernel of dim 2 or 3, not 1")
        if kernel.dim == 2 and filament is not None:
            raise ValueError("2D vortices are blobs, and take no filament")
        x = as_points("x", x, kernel.dim)
        labels = None
        if filament is not None:
            numbers = as_each("filament", filament, x)
            if not np.all((numbers == np.trunc(numbers)) & (abs(numbers) < 2**31)):
                raise ValueError("filament must hold whole numbers below 2**31")
            labels = numbers.astype(np.intc)
        super().__init__(kernel, x)
        circulation = as_each("circulation", circulation, x)
        self.handle = _core.system_create_vortices(
            self.plan, kernel.dim, len(x), x, circulation, labels, integrator
        )
