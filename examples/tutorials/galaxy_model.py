"""A Hernquist halo and an exponential disc, roughly in equilibrium, as a Gadget snapshot.

The units are Gadget's: kpc, km/s and 10^10 solar masses, so that a unit of time is 0.978 Gyr.
"""

import h5py
import numpy as np
from support import Array

G = 43009.1
HALO, DISC = 1, 2  # Gadget's types
HALO_MASS, HALO_SCALE, HALO_SHARE = 60.0, 18.0, 0.7  # cut off where it holds that share
DISC_MASS, DISC_SCALE, DISC_HEIGHT = 4.0, 3.0, 0.5


def squared_speed(r: Array) -> Array:
    """Of a circular orbit, as if the disc's mass were spread over spheres."""
    disc = DISC_MASS * (1 - (1 + r / DISC_SCALE) * np.exp(-r / DISC_SCALE))
    return np.asarray(G * (HALO_MASS * (r / (r + HALO_SCALE)) ** 2 + disc) / r)


def halo(count: int, random: np.random.Generator) -> tuple[Array, Array]:
    root = np.sqrt((np.arange(count) + 0.5) / count * HALO_SHARE)
    r = HALO_SCALE * root / (1 - root)
    x = random.normal(size=(count, 3))
    x *= (r / np.linalg.norm(x, axis=1))[:, None]
    # Jeans' equation: the pressure at r is the weight of all that lies above.
    density = 1 / (r * (r + HALO_SCALE) ** 3)
    pressure = np.cumsum((density * squared_speed(r) / r * np.gradient(r))[::-1])[::-1]
    return x, random.normal(size=(count, 3)) * np.sqrt(pressure / density)[:, None]


def disc(count: int, random: np.random.Generator) -> tuple[Array, Array]:
    r, angle = random.gamma(2, DISC_SCALE, count), random.uniform(0, 2 * np.pi, count)
    cos, sin = np.cos(angle), np.sin(angle)
    x = np.column_stack([r * cos, r * sin, random.logistic(0, DISC_HEIGHT / 2, count)])
    # An isothermal sheet's dispersion, in every direction.
    surface_density = DISC_MASS / (2 * np.pi * DISC_SCALE**2) * np.exp(-r / DISC_SCALE)
    variance = np.pi * G * surface_density * DISC_HEIGHT
    # Its pressure bears some of the weight, so the disc turns more slowly than a circular orbit.
    speed = np.sqrt((squared_speed(r) - 2 * variance * r / DISC_SCALE).clip(0))
    mean = np.column_stack([-speed * sin, speed * cos, 0 * r])
    return x, mean + np.sqrt(variance)[:, None] * random.normal(size=(count, 3))


def write_snapshot(path: str, count: int) -> dict[int, Array]:
    """Half of the particles are the halo's. Returns each type's positions."""
    random, each = np.random.default_rng(0), count // 2
    parts = {HALO: halo(each, random), DISC: disc(each, random)}
    counts = np.array([0, each, each, 0, 0, 0], np.uint32)
    with h5py.File(path, "w") as file:
        file.create_group("Header").attrs.update(
            NumPart_ThisFile=counts,
            NumPart_Total=counts,
            MassTable=np.array([0, HALO_SHARE * HALO_MASS, DISC_MASS, 0, 0, 0]) / each,
            NumFilesPerSnapshot=1,
            Time=0.0,
        )
        for kind, (x, v) in parts.items():
            ids = kind * 10**17 + np.arange(each, dtype=np.uint64)
            group = file.create_group(f"PartType{kind}")
            group.update(Coordinates=x, Velocities=v, ParticleIDs=ids)
    return {kind: x for kind, (x, _) in parts.items()}
