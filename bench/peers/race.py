"""Races one peer against libregsum inside the peer's environment, and prints JSON."""

from __future__ import annotations

import ctypes
import importlib.metadata
import json
import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any, ClassVar

import numpy as np

from . import gromacs
from .contests import CONTESTS, Array, Contest, Sum, cloud_of, period_of

REPETITIONS, SAMPLES = 3, 1000
TOLERANCES = [float(f"{10 ** (-step / 4):.2g}") for step in range(1, 41)]  # from loose to tight
PAIR_LOOPS = {
    "rebound": "reb_gravity_basic_calculate_acceleration",
    "fmm3dpy": "l3ddirectcg_",
    "fmm2dpy": "r2d_directcg_",
}


class _Kernel(ctypes.Structure):
    _fields_: ClassVar = [("dim", ctypes.c_int), ("order", ctypes.c_int), ("eps", ctypes.c_double)]


class Plan:
    """The C library of the build folder, so that the race needs no second build."""

    def __init__(self, library: str, contest: Contest, threads: int, variant: bytes) -> None:
        self.c, self.contest, self.handle = ctypes.CDLL(library), contest, ctypes.c_void_p()
        self.c.regsum_strerror.restype = self.c.regsum_plan_variant.restype = ctypes.c_char_p
        kernel = _Kernel(contest.dim, contest.order, contest.eps)
        self.check(self.c.regsum_plan_create(ctypes.byref(self.handle), kernel))
        self.check(self.c.regsum_plan_set_threads(self.handle, threads))
        self.set_tolerance(contest.tolerance)
        self.check(self.c.regsum_plan_set_variant(self.handle, variant))

    def set_tolerance(self, tolerance: float) -> None:
        self.check(self.c.regsum_plan_set_tolerance(self.handle, ctypes.c_double(tolerance)))
        self.tolerance = tolerance

    def set_period(self, period: float) -> None:
        self.check(self.c.regsum_plan_set_box(self.handle, np.full(3, period).ctypes))

    def check(self, status: int) -> None:
        if status:
            raise RuntimeError(self.c.regsum_strerror(status).decode())

    def gradient(self, x: Array, q: Array, at: Array | None = None) -> Array:
        gradient = np.empty_like(x if at is None else at)
        potential = np.empty(len(gradient)).ctypes if self.contest.potential else None
        sources = (self.handle, ctypes.c_size_t(len(x)), x.ctypes, q.ctypes)
        if at is None:
            self.check(self.c.regsum_sum(*sources, gradient.ctypes, potential))
        else:
            targets = (ctypes.c_size_t(len(at)), at.ctypes)
            self.check(self.c.regsum_sum_at(*sources, *targets, gradient.ctypes, potential))
        return gradient


def rms_error(gradient: Array, exact: Array) -> float:
    """Of each particle's relative error, over the first few."""
    misses = np.linalg.norm(gradient[: len(exact)] - exact, axis=1) / np.linalg.norm(exact, axis=1)
    return float(np.sqrt(np.mean(misses**2)))


def norm_error(gradient: Array, exact: Array) -> float:
    """Relative in the 2-norm, as Ewald codes state it: among ions some forces nearly vanish."""
    return float(np.linalg.norm(gradient - exact) / np.linalg.norm(exact))


def seconds_of(one: Sum) -> float:
    start = time.perf_counter()
    result = one.run()
    return float(result) if one.times_itself else time.perf_counter() - start


def loosen(plan: Plan, error_now: Callable[[], float], wanted: float) -> None:
    """Leaves the plan at the loosest tolerance that gives that error, or else at the tightest."""
    for tolerance in TOLERANCES:
        plan.set_tolerance(tolerance)
        if error_now() <= wanted:
            return


def race(library: str, contest: Contest, threads: int, count: int) -> dict[str, Any]:
    assert contest.prepare
    x, q = cloud_of(contest.cloud, contest.dim, count)
    plan = Plan(library, contest, threads, b"auto")
    if period := period_of(contest.cloud, count):
        # The reference is too slow in a box, so there the peer checks our sum at full accuracy.
        plan.set_period(period)
        exact, error = plan.gradient(x, q), norm_error
    else:
        exact, error = (
            Plan(library, contest, 1, b"reference").gradient(x, q, x[:SAMPLES]),
            rms_error,
        )
    peer, ours = contest.prepare(x, q, threads), Sum(lambda: plan.gradient(x, q), np.asarray)
    sums = {"peer_": peer, "": ours}

    # These calls also pay for any compiling and allocating.
    row: dict[str, Any] = {"name": contest.name, "particles": len(q), "threads": threads}
    row["peer_error"] = error(peer.gradient(peer.run()), exact)
    if wanted := row["peer_error"] if contest.at_peers_error else contest.at_error:
        loosen(plan, lambda: error(ours.run(), exact), wanted)
    row["error"] = error(ours.run(), exact)
    row["agree"] = all(row[side + "error"] <= contest.agreement for side in sums)
    row["variant"] = plan.c.regsum_plan_variant(plan.handle).decode()
    row["tolerance"] = plan.tolerance
    for _ in range(REPETITIONS if row["agree"] else 0):
        for side, one in sums.items():
            seconds = seconds_of(one)
            row[side + "seconds"] = min(seconds, row.get(side + "seconds", seconds))
    return row


def _vectors(peer: str, binaries: list[str]) -> str:
    if not shutil.which("objdump"):
        return "vectors unknown without objdump"
    loop = f"={PAIR_LOOPS[peer]}" if peer in PAIR_LOOPS else ""
    command = ["objdump", f"--disassemble{loop}", *binaries]
    code = subprocess.run(command, capture_output=True, check=False).stdout
    widths = ((b"%zmm", "AVX-512"), (b"%ymm", "AVX"), (b"%xmm", "SSE only"), (b".2d", "NEON"))
    return next((name for mark, name in widths if mark in code), "vectors unknown")


def describe_build(peer: str) -> tuple[str, bool]:
    """How the peer was built, from its wheel and its machine code; and whether it has threads."""
    if peer == "gromacs":
        return gromacs.describe_build(), True
    package = importlib.metadata.distribution(peer)
    start = f"{peer} {package.version}"
    binaries = [file for file in package.files or [] if file.suffix == ".so"]
    if not binaries:
        return f"{start}: compiled for this CPU when it runs, by Numba, with threads", True
    lines = (package.read_text("WHEEL") or "").splitlines()
    tag = next((line.split("-")[-1] for line in lines if line.startswith("Tag:")), "unknown")
    origin = "built here by pip" if tag.startswith("linux_") else f"a generic wheel ({tag})"
    marks = (b"GOMP_parallel", b"__kmpc_fork_call")
    threaded = any(mark in file.read_binary() for file in binaries for mark in marks)
    vectors = _vectors(peer, [str(file.locate()) for file in binaries])
    threads = "OpenMP" if threaded else "no threads, so raced on one"
    return f"{start}: {origin}, {vectors}, {threads}", threaded


def main(library: str, peer: str, threads: str, counts: str) -> None:
    """`counts` is a JSON object of the contests to hold, each with its number of particles."""
    build, threaded = describe_build(peer)
    contests = {contest.name: contest for contest in CONTESTS[peer]}
    rows = [
        race(library, contests[name], int(threads) if threaded else 1, count)
        for name, count in json.loads(counts).items()
    ]
    print(json.dumps({"build": build, "threaded": threaded, "rows": rows}))


if __name__ == "__main__":
    main(*sys.argv[1:])
