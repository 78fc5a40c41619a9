"""Prints a particle file: N stars of a Plummer sphere in equilibrium, with G = M = 1, E = -1/4."""

import argparse
import sys

import numpy as np
from numpy.typing import NDArray

SCALE = 3 * np.pi / 16


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", type=int)
    count = parser.parse_args().count
    if count < 1:
        parser.error("count must be at least 1")
    rng = np.random.default_rng(0)

    def in_random_directions(lengths: NDArray[np.floating]) -> NDArray[np.float64]:
        directions = rng.normal(size=(count, 3))
        return np.asarray(directions * (lengths / np.linalg.norm(directions, axis=1))[:, None])

    radius = SCALE / np.sqrt(rng.uniform(0, 0.999, count) ** (-2 / 3) - 1)
    # The square of speed / escape speed follows a beta distribution.
    speed = np.sqrt(rng.beta(1.5, 4.5, count) * 2 / np.hypot(radius, SCALE))
    columns = [in_random_directions(radius), in_random_directions(speed), np.full(count, 1 / count)]
    header = "x,y,z,vx,vy,vz,m"
    np.savetxt(sys.stdout, np.column_stack(columns), "%.17g", ",", header=header, comments="")


if __name__ == "__main__":
    main()
