"""Each peer's routines, set up to give the gradient that regsum defines."""

from __future__ import annotations

import ctypes
import importlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
SOFTENING = 5.0189e-3  # the paper's eps in 3D at order 0


@dataclass(frozen=True)
class Sum:
    """Only `run` is timed. `gradient` converts its result, so a peer never pays for that."""

    run: Callable[[], Any]
    gradient: Callable[[Any], Array]


@dataclass(frozen=True)
class Contest:
    name: str
    dim: int
    prepare: Callable[[Array, Array, int], Sum]  # from positions, weights and threads
    eps: float = 0.0
    potential: bool = False  # the peer computes it too, so regsum must
    tolerance: float = 0.0  # regsum's; 0 makes this a contest of direct sums
    agreement: float = 1e-12  # the relative 2-norm error allowed to either


def _rebound(x: Array, q: Array, _threads: int) -> Sum:
    rebound = importlib.import_module("rebound")
    simulation = rebound.Simulation()
    simulation.G, simulation.softening, simulation.gravity = 1 / (4 * np.pi), SOFTENING, "basic"
    for position, mass in zip(x, q, strict=True):
        simulation.add(m=mass, x=position[0], y=position[1], z=position[2])
    return Sum(
        lambda: rebound.clibrebound.reb_simulation_update_acceleration(ctypes.byref(simulation)),
        lambda _: np.array([(p.ax, p.ay, p.az) for p in simulation.particles]),
    )


def _flatiron(package: str, routine: str, tolerance: float) -> Callable[[Array, Array, int], Sum]:
    """A direct sum if the tolerance is 0, else an FMM."""

    def prepare(x: Array, q: Array, _threads: int) -> Sum:
        module = importlib.import_module(package)
        # The kernel is log r in 2D. In 3D it is 1/r, or 1/(4 pi r) since version 2.
        pair = np.asfortranarray(np.eye(x.shape[1])[:, :1])
        if x.shape[1] == 2:
            scale = -1 / (2 * np.pi)
        else:
            unit = module.l3ddir(sources=0 * pair, charges=np.ones(1), targets=pair, pgt=1)
            scale = 1 / (4 * np.pi * float(np.ravel(unit.pottarg)[0]))
        own = {"eps": tolerance, "pg": 2} if tolerance else {"targets": x.T, "pgt": 2}
        return Sum(
            lambda: getattr(module, routine)(sources=x.T, charges=q, **own),
            lambda out: scale * (out.grad if tolerance else out.gradtarg).reshape(x.T.shape).T,
        )

    return prepare


def _pytreegrav(method: str) -> Callable[[Array, Array, int], Sum]:
    def prepare(x: Array, q: Array, threads: int) -> Sum:
        accelerate = importlib.import_module("pytreegrav").Accel
        return Sum(
            lambda: accelerate(x, q, G=1 / (4 * np.pi), method=method, parallel=threads > 1),
            np.asarray,
        )

    return prepare


def _fmm(package: str, dim: int, direct: str, fast: str) -> list[Contest]:
    return [
        Contest(f"{direct}, with potential", dim, _flatiron(package, direct, 0), potential=True),
        Contest(
            f"{fast} at 1e-6, likewise", dim, _flatiron(package, fast, 1e-6), 0, True, 1e-6, 1e-5
        ),
    ]


CONTESTS = {
    "rebound": [Contest("basic gravity", 3, _rebound, eps=SOFTENING)],
    "fmm3dpy": _fmm("fmm3dpy", 3, "l3ddir", "lfmm3d"),
    "fmm2dpy": _fmm("fmm2dpy", 2, "r2ddir", "rfmm2d"),
    "pytreegrav": [
        Contest("brute force", 3, _pytreegrav("bruteforce")),
        Contest("tree; regsum at 1e-3", 3, _pytreegrav("tree"), tolerance=1e-3, agreement=3e-2),
    ],
}
