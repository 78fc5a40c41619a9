"""Times one fast method at each of its settings inside its environment, and prints CSV rows."""

from __future__ import annotations

import sys

import numpy as np

from .contests import CURVES, Array, Contest, Prepare, Sum, cloud_of
from .race import SAMPLES, Plan, rms_error, seconds_of

TOLERANCES = (0.3, 0.1, 1e-2, 1e-3, 1e-6, 1e-9, 1e-12, 0)


def regsum(library: str, tolerance: float, variant: bytes) -> Plan:
    return Plan(library, Contest("", 3, None, tolerance=tolerance), 1, variant)


def at_tolerance(library: str, tolerance: float) -> Prepare:
    def prepare(x: Array, q: Array, _threads: int) -> Sum:
        plan = regsum(library, tolerance, b"auto")
        return Sum(lambda: plan.gradient(x, q), np.asarray)

    return prepare


def main(library: str, peer: str, count: str) -> None:
    ours = {tolerance: at_tolerance(library, tolerance) for tolerance in TOLERANCES}
    method, settings = CURVES.get(peer, (peer, ours))
    for cloud in ("uniform", "plummer"):
        x, q = cloud_of(cloud, 3, int(count))
        exact = regsum(library, 0, b"reference").gradient(x, q, x[:SAMPLES])
        for setting, prepare in settings.items():
            one = prepare(x, q, 1)
            error = rms_error(one.gradient(one.run()), exact)
            print(f"{method},{setting:g},{cloud},{count},{seconds_of(one):.3g},{error:.2g}")


if __name__ == "__main__":
    main(*sys.argv[1:])
