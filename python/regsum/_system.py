"""The library's systems of particles and of vortices."""

from __future__ import annotations

from time import monotonic

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, as_each, as_number, as_points, as_shape, as_widths
from ._external import External, Functions, texts_and_functions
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

    handle: _core.System

    def __init__(self, kernel: Kernel, x: Array) -> None:
        self.shape = x.shape
        self.plan = kernel._new_plan()
        self.batch = 1

    def set_widths(self, eps: ArrayLike | None) -> None:
        if eps is not None:
            widths = as_widths("eps", eps, self.state()[0])
            _core.system_set_widths(self.handle, len(widths), widths)

    def has_whole_energy(self) -> bool:
        """Whether the energies so far have counted every force's potential."""
        return True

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
            _core.system_advance(self.handle, dt, min(left, self.batch))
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
        external: External | None,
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
        texts, functions = texts_and_functions(external)
        for text in texts:
            _core.system_add_external(self.handle, kernel.dim, text)
        self.functions = Functions(functions, x.shape)
        if functions:
            self.callback = (self.functions, kernel.dim)  # the handle borrows it
            _core.system_set_external(self.handle, self.callback)

    def has_whole_energy(self) -> bool:
        return self.functions.has_potential

    def require_whole_energy(self) -> None:
        """For the searches, which measure their errors by the energy."""
        if self.functions.functions:
            self.functions(0.0, self.state()[0].tobytes(), wants_potential=True)
        if not self.has_whole_energy():
            raise ValueError(
                "the error is measured by the energy, so external must return a potential too:"
                " return (acceleration, potential)"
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
