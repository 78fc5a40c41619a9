"""Each peer's routines, set up to give the gradient that regsum defines."""

from __future__ import annotations

import ctypes
import importlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import gromacs

Array = NDArray[np.float64]
SOFTENING = 5.0189e-3  # the paper's eps in 3D at order 0
LATTICE_SPACING = 0.2154  # in nm: as dense as the atoms of water
LEAST_LATTICE_SIDE = 14  # a box must be wider than two of GROMACS' cutoffs


@dataclass(frozen=True)
class Sum:
    """Only `run` is timed. `gradient` converts its result, so a peer never pays for that."""

    run: Callable[[], Any]
    gradient: Callable[[Any], Array]
    times_itself: bool = False  # `run` returns its seconds


Prepare = Callable[[Array, Array, int], Sum]  # from positions, weights and threads


@dataclass(frozen=True)
class Contest:
    name: str
    dim: int
    prepare: Prepare | None  # the peer's side
    eps: float = 0.0
    potential: bool = False  # the peer computes it too, so regsum must
    tolerance: float = 0.0  # regsum's; 0 makes this a contest of direct sums
    agreement: float = 1e-12  # the rms relative error allowed to either
    order: int = 0
    cloud: str = "uniform"
    particles: int = 0  # if the contest has a size of its own
    # With either of these, regsum takes the loosest tolerance whose error is no more.
    at_error: float = 0.0
    at_peers_error: bool = False

    @property
    def is_direct(self) -> bool:
        return not (self.tolerance or self.at_error or self.at_peers_error)


def lattice_side(count: int) -> int:
    """The nearest even one, so that the charges cancel."""
    return max(2 * round(float(np.cbrt(count)) / 2), LEAST_LATTICE_SIDE)


def period_of(kind: str, count: int) -> float:
    """The side of the cloud's periodic cube, or 0 in free space."""
    return float(np.float32(lattice_side(count) * LATTICE_SPACING)) if kind == "ions" else 0.0


def cloud_of(kind: str, dim: int, count: int) -> tuple[Array, Array]:
    """Positions and weights: uniform in [-1, 1]^d, a Plummer sphere of scale 1, or ions, which are
    about that many charges of 1 and -1 in random order on a jittered lattice, at exact floats."""
    random = np.random.default_rng(1)
    if kind == "ions":
        sites = np.indices([lattice_side(count)] * dim).reshape(dim, -1).T
        jittered = LATTICE_SPACING * (sites + random.uniform(0.25, 0.75, sites.shape))
        charges = random.permutation(np.resize([1.0, -1.0], len(sites)))
        return np.ascontiguousarray(jittered.astype(np.float32), np.float64), charges
    if kind == "uniform":
        return random.uniform(-1, 1, (count, dim)), random.uniform(0.5, 1.5, count)
    directions = random.normal(size=(count, dim))
    radii = (random.uniform(0, 0.999, count) ** (-2 / 3) - 1) ** -0.5
    x: Array = directions * (radii / np.linalg.norm(directions, axis=1))[:, None]
    return x, np.full(count, 1 / count)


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


def _flatiron(package: str, routine: str, tolerance: float) -> Prepare:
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


def _pytreegrav(method: str, theta: float = 0.7) -> Prepare:
    def prepare(x: Array, q: Array, threads: int) -> Sum:
        accelerate = importlib.import_module("pytreegrav").Accel
        return Sum(
            lambda: accelerate(
                x, q, G=1 / (4 * np.pi), theta=theta, method=method, parallel=threads > 1
            ),
            np.asarray,
        )

    return prepare


def _falcon(order: int, eps: float, theta: float) -> Prepare:
    """Its kernels P0 and P1 are orders 0 and 1. With a tiny theta it sums every pair."""

    def prepare(x: Array, q: Array, _threads: int) -> Sum:
        falcon = importlib.import_module("tambora.dynamics.forces.self_gravity.falcON._falcon")
        return Sum(
            lambda: falcon.gravity(x, q, eps, theta=theta, kernel=order),
            lambda out: out[0] / (4 * np.pi),
        )

    return prepare


def _pme(setting: gromacs.Setting, agreement: float) -> Contest:
    def prepare(x: Array, q: Array, threads: int) -> Sum:
        simulation = gromacs.Simulation(x, q, period_of("ions", len(q)), setting, threads)
        return Sum(simulation.seconds_a_step, lambda _: simulation.gradient(), times_itself=True)

    name = f"PME, {setting.cutoff} nm, order {setting.spline_order}"
    return Contest(
        name, 3, prepare, agreement=agreement, cloud="ions", particles=48**3, at_peers_error=True
    )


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
    "tambora": [
        *(
            Contest(
                f"falcON P{n}, every pair", 3, _falcon(n, 0.05, 1e-4), 0.05, order=n, particles=2000
            )
            for n in (0, 1)
        ),
        Contest(
            "falcON on a Plummer sphere",
            3,
            _falcon(1, 0.01, 0.6),
            eps=0.01,
            at_error=1e-3,
            agreement=2e-2,
            order=1,
            cloud="plummer",
            particles=10**6,
        ),
    ],
    "gromacs": [
        _pme(gromacs.Setting(0.9, 4, 1e-5), 1e-3),
        _pme(gromacs.Setting(1.2, 5, 1e-5), 1e-4),
        _pme(gromacs.Setting(1.3, 6, 1e-6), 2e-5),
    ],
}

# The fast methods for the singular kernel in 3D, from loose to tight: a name, and each setting.
CURVES = {
    "tambora": ("falcON", {theta: _falcon(0, 0, theta) for theta in (0.6, 0.4, 0.25)}),
    "fmm3dpy": ("FMM3D", {e: _flatiron("fmm3dpy", "lfmm3d", e) for e in (1e-2, 1e-3, 1e-6, 1e-9)}),
    "pytreegrav": ("pytreegrav", {theta: _pytreegrav("tree", theta) for theta in (1, 0.7, 0.4)}),
}
