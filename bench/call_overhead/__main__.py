"""Times a whole Python call on two particles, which bounds what the binding adds to a sum."""

import sys
import timeit

import numpy as np

import regsum

LIMIT_MICROSECONDS = 10
CALLS = 20_000


def main() -> int:
    names = {"kernel": regsum.Kernel(3, 4, 0.1), "x": np.eye(2, 3), "q": np.ones(2)}
    worst = 0.0
    for call in ("gradient(x, q)", "potential(x, q)", "gradient(x, q, x)", "field(x, q)"):
        seconds = min(timeit.repeat(f"kernel.{call}", globals=names, number=CALLS, repeat=7))
        microseconds = 1e6 * seconds / CALLS
        print(f"{call:20}{microseconds:6.2f} µs")
        worst = max(worst, microseconds)
    return int(worst >= LIMIT_MICROSECONDS)


if __name__ == "__main__":
    sys.exit(main())
