"""Installs each peer in an environment of its own, checks that it agrees, and times both."""

from __future__ import annotations

import argparse
import json
import os
import sys
from pathlib import Path
from typing import Any

from . import figure
from .contests import CONTESTS, CURVES
from .environments import install, output_of

FAST_PARTICLES = 100000


def counts_of(peer: str, options: argparse.Namespace) -> dict[str, int]:
    """The peer's contests that the options ask for, each with its number of particles."""
    return {
        contest.name: (contest.particles or options.particles)
        if contest.is_direct
        else options.fast_particles or contest.particles or FAST_PARTICLES
        for contest in CONTESTS[peer]
        if options.contest.lower() in contest.name.lower()
    }


def race(peer: str, folder: Path, threads: int, options: argparse.Namespace) -> Any:
    """The worker's findings, or None if it failed."""
    words = [options.library, peer, threads, json.dumps(counts_of(peer, options))]
    output = output_of("race", words, folder, threads)
    return output and json.loads(output.splitlines()[-1])


def trace_curves(options: argparse.Namespace) -> int:
    """Writes every fast method's time and error at each of its settings, and draws them."""
    lines = ["method,setting,cloud,particles,seconds,error\n"]
    for peer in ("regsum", *(name for name in options.only if name in CURVES)):
        folder = options.build / "peers" / peer
        if peer != "regsum" and (problem := install(peer, folder)):
            print(f"{peer}: skipped, since it does not install: {problem}")
            continue
        words = [options.library, peer, options.fast_particles or FAST_PARTICLES]
        if not (output := output_of("curves", words, folder, 1)):
            print(f"{peer}: FAILED to run")
            return 1
        print(output, end="", flush=True)
        lines.append(output)
    options.curves.write_text("".join(lines))
    return figure.main([str(options.curves)])


def describe(row: dict[str, Any]) -> str:
    start = f"  {row['name']:26} {row['particles']:7} {row['threads']:7}"
    errors = f"{row['peer_error']:8.1e} {row['error']:8.1e}"
    if not row["agree"]:
        return f"{start} THE ANSWERS DISAGREE: errors {errors}"
    ratio = row["peer_seconds"] / row["seconds"]
    times = f"{row['peer_seconds']:9.4f} {row['seconds']:9.4f} {ratio:6.1f}x"
    tolerance = f" at {row['tolerance']:g}" if row["tolerance"] else ""
    return f"{start} {times} {errors}  {row['variant']}{tolerance}"


def count(text: str) -> int:
    if not 1 <= int(text) <= 10**7:
        raise ValueError(text)
    return int(text)


def parse(argv: list[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python3 -m bench.peers", description=__doc__)
    parser.add_argument("--build", type=Path, default=Path("build"), help="the build folder")
    parser.add_argument("--particles", type=count, default=16384, help="for the direct sums")
    parser.add_argument("--fast-particles", type=count, help="for trees, FMMs and mesh methods")
    parser.add_argument("--threads", type=count, nargs="+", help="default: 1, and all")
    parser.add_argument("--only", nargs="+", choices=CONTESTS, default=list(CONTESTS))
    parser.add_argument(
        "--contest", default="", metavar="TEXT", help="only those with it in their name"
    )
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
    if 1 in (options.particles, options.fast_particles):
        parser.error("a sum needs at least 2 particles")
    names = [contest.name for peer in options.only for contest in CONTESTS[peer]]
    options.only = [peer for peer in options.only if counts_of(peer, options)]
    if not options.only:
        parser.error("\n  ".join([f"no contest has '{options.contest}' in its name:", *names]))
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
