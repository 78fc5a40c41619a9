"""Installs each peer in an environment of its own, checks that it agrees, and times both."""

from __future__ import annotations

import argparse
import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

from . import figure
from .contests import CURVES

# Each has its own environment because they disagree about NumPy.
REQUIREMENTS = {
    "rebound": ["rebound", "numpy"],
    "fmm3dpy": ["fmm3dpy", "numpy"],
    "fmm2dpy": ["fmm2dpy", "numpy<2"],
    "pytreegrav": ["pytreegrav"],
    "tambora": ["--pre", "tambora"],  # falcON
}
SOURCE = Path(__file__).resolve().parents[2]


def install(peer: str, folder: Path) -> str | None:
    """Returns why the peer cannot be used, or None."""
    python = str(folder / "bin/python")
    trial = [python, "-c", f"import numpy, {peer}"]
    if Path(python).exists() and subprocess.run(trial, capture_output=True).returncode == 0:
        return None
    print(f"Installing {peer} in {folder}", file=sys.stderr)
    create = [sys.executable, "-m", "venv", str(folder)]
    for step in (create, [python, "-m", "pip", "install", *REQUIREMENTS[peer]], trial):
        done = subprocess.run(step, capture_output=True, text=True)
        if done.returncode:
            lines = (done.stderr or done.stdout).strip().splitlines()
            return next((line for line in reversed(lines) if "error" in line.lower()), lines[-1])
    return None


def race(peer: str, folder: Path, threads: int, options: argparse.Namespace) -> Any:
    """The worker's findings, or None if it failed, in which case it has said why."""
    counts = dict.fromkeys(("OMP_NUM_THREADS", "NUMBA_NUM_THREADS"), str(threads))
    command = [str(folder / "bin/python"), "-B", "-m", "bench.peers.race"]
    command += map(str, (options.library, peer, threads, options.particles, options.fast_particles))
    done = subprocess.run(
        command, cwd=SOURCE, env=os.environ | counts, stdout=subprocess.PIPE, text=True
    )
    return None if done.returncode else json.loads(done.stdout.splitlines()[-1])


def trace_curves(options: argparse.Namespace) -> int:
    """Writes every fast method's time and error at each of its settings, and draws them."""
    lines = ["method,setting,cloud,particles,seconds,error\n"]
    one_thread = dict.fromkeys(("OMP_NUM_THREADS", "NUMBA_NUM_THREADS"), "1")
    for peer in ("regsum", *(name for name in options.only if name in CURVES)):
        folder = options.build / "peers" / peer
        if peer != "regsum" and (problem := install(peer, folder)):
            print(f"{peer}: skipped, since it does not install: {problem}")
            continue
        python = sys.executable if peer == "regsum" else str(folder / "bin/python")
        command = [python, "-B", "-m", "bench.peers.curves"]
        command += map(str, (options.library, peer, options.fast_particles))
        done = subprocess.run(
            command, cwd=SOURCE, env=os.environ | one_thread, stdout=subprocess.PIPE, text=True
        )
        if done.returncode:
            print(f"{peer}: FAILED to run")
            return 1
        print(done.stdout, end="", flush=True)
        lines.append(done.stdout)
    options.curves.write_text("".join(lines))
    return figure.main([str(options.curves)])


def describe(row: dict[str, Any]) -> str:
    start = f"  {row['name']:26} {row['particles']:7} {row['threads']:7}"
    errors = f"{row['peer_error']:8.1e} {row['error']:8.1e}"
    if not row["agree"]:
        return f"{start} THE ANSWERS DISAGREE: errors {errors}"
    ratio = row["peer_seconds"] / row["seconds"]
    times = f"{row['peer_seconds']:9.4f} {row['seconds']:9.4f} {ratio:6.1f}x"
    return f"{start} {times} {errors}  {row['variant']}"


def count(text: str) -> int:
    if not 1 <= int(text) <= 10**7:
        raise ValueError(text)
    return int(text)


def parse(argv: list[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python3 -m bench.peers", description=__doc__)
    parser.add_argument("--build", type=Path, default=Path("build"), help="the build folder")
    parser.add_argument("--particles", type=count, default=16384, help="for the direct sums")
    parser.add_argument("--fast-particles", type=count, default=100000, help="for trees and FMMs")
    parser.add_argument("--threads", type=count, nargs="+", help="default: 1, and all")
    parser.add_argument("--only", nargs="+", choices=REQUIREMENTS, default=list(REQUIREMENTS))
    parser.add_argument(
        "--curves",
        type=Path,
        metavar="FILE.csv",
        help="instead, time the fast methods against their error, and draw FILE.png",
    )
    options = parser.parse_args(argv)
    options.build = options.build.resolve()
    options.library = options.build / "lib/libregsum.so"
    options.threads = options.threads or sorted({1, len(os.sched_getaffinity(0))})
    if not options.library.exists():
        parser.error(f"{options.library} is missing: build the target regsum_shared first")
    if min(options.particles, options.fast_particles) < 2:
        parser.error("a sum needs at least 2 particles")
    return options


def main(argv: list[str] | None = None) -> int:
    options = parse(argv)
    if options.curves:
        return trace_curves(options)
    outcomes = []
    print(
        f"{'Peer (best of 3, in seconds)':28} {'N':>7} {'threads':>7} {'peer':>9} {'regsum':>9} "
        f"{'ratio':>7} {'its error':>8} {'ours':>7}  variant"
    )
    for peer in options.only:
        folder = options.build / "peers" / peer
        if problem := install(peer, folder):
            print(f"{peer}: skipped, since it does not install: {problem}")
            continue
        for threads in options.threads:
            found = race(peer, folder, threads, options)
            outcomes.append(bool(found) and all(row["agree"] for row in found["rows"]))
            if not found:
                print(f"{peer}: FAILED to run")
                break
            if threads == options.threads[0]:
                print(found["build"])
            print(*map(describe, found["rows"]), sep="\n", flush=True)
            if not found["threaded"]:
                break
    return 0 if outcomes and all(outcomes) else 1


if __name__ == "__main__":
    sys.exit(main())
