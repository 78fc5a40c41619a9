"""Prints a particle file: N stars of a Plummer sphere in equilibrium, with G = M = 1, E = -1/4."""

import argparse
import math
import random

SCALE = 3 * math.pi / 16


def in_random_direction(length: float) -> list[float]:
    direction = [random.gauss(0, 1) for _ in range(3)]
    return [length * part / math.hypot(*direction) for part in direction]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", type=int)
    count = parser.parse_args().count
    if count < 1:
        parser.error("count must be at least 1")
    random.seed(0)
    print("x,y,z,vx,vy,vz,m")
    for _ in range(count):
        mass_inside = random.uniform(0, 0.999)
        radius = SCALE * mass_inside ** (1 / 3) / math.sqrt(1 - mass_inside ** (2 / 3))
        # The square of speed / escape speed follows a beta distribution.
        speed = math.sqrt(random.betavariate(1.5, 4.5) * 2 / math.hypot(radius, SCALE))
        print(*in_random_direction(radius), *in_random_direction(speed), 1 / count, sep=",")


if __name__ == "__main__":
    main()
