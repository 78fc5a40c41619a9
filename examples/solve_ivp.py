"""Drives SciPy's adaptive integrator with regsum, for one period of an eccentric binary."""

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp

import regsum

kernel = regsum.Kernel(dim=3, order=10, eps=0.01)
coupling = regsum.gravity_coupling(dim=3, newton=1.0)

# Semi-major axis 1 and total mass 1 give a period of 2 pi. They start at their farthest.
eccentricity = 0.9
distance = 1 + eccentricity
speed = np.sqrt((1 - eccentricity) / distance)
masses = np.array([0.5, 0.5])
x = np.array([[distance, 0, 0], [-distance, 0, 0]]) / 2
v = np.array([[0, speed, 0], [0, -speed, 0]]) / 2


def derivative(_time: float, state: NDArray[np.float64]) -> NDArray[np.float64]:
    positions, velocities = state.reshape(2, -1, 3)
    return np.concatenate([velocities, -coupling * kernel.gradient(positions, masses)], axis=None)


start = np.concatenate([x, v], axis=None)
orbit = solve_ivp(derivative, (0, 2 * np.pi), start, method="DOP853", rtol=1e-12, atol=1e-12)
print(f"{orbit.nfev} sums; distance from the start: {np.linalg.norm(orbit.y[:, -1] - start):.1e}")
