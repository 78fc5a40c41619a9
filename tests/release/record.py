"""Writes a release's folder from a build of it, with its tests, MPI, Fortran and the Python module.

usage: REGSUM_BUILD_DIR=<that build> python3 tests/release/record.py
"""

import json
import os
import resource
import shutil
import sys
import tempfile
from pathlib import Path

from bits import SUMS, digest, exact_variants
from fortran_callers import callers
from interface import FACTS
from released import (
    HERE,
    attempt,
    build_path,
    cmake_setting,
    output,
    regsum_json,
    write_bodies,
    write_table,
    write_vortices,
)
from test_abi import describe

FILES = HERE / output("regsum", "--version").split()[-1]
LOGS = ["--trajectory=trajectory.csv", "--xyz=trajectory.xyz", "--diagnostics=diagnostics.csv"]


def write_lines(path, lines):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(f"{line}\n" for line in lines))


def fill_disk():
    resource.setrlimit(resource.RLIMIT_FSIZE, (8000, 8000))


def record_run(name, dim, particles, *options):
    """Twelve steps, and the first six. A run with logs is stopped by a full disk, past its save."""
    stopped, unbroken = FILES / f"runs/{name}/stopped", FILES / f"runs/{name}/unbroken"
    for folder in stopped, unbroken:
        folder.mkdir(parents=True)
    run = ["run", Path(particles).resolve(), f"--dim={dim}", "--order=4"]
    run += ["--eps=0.05", f"--dt={2**-8}", "--variant=portable-pairs", "-o", "final.csv", *options]
    whole, half = f"--time={12 * 2**-8}", f"--time={6 * 2**-8}"
    write_lines(unbroken / "summary.json", [json.dumps(regsum_json(*run, whole, cwd=unbroken))])
    run += ["--checkpoint=checkpoint", "--checkpoint-every=4"]
    if name == "logs":
        result = attempt("regsum", *run, whole, cwd=stopped, preexec_fn=fill_disk)
        assert "File too large" in result.stderr
    else:
        output("regsum", *run, half, cwd=stopped)
        (stopped / "final.csv").unlink()


def record():
    source = Path(cmake_setting("regsum_SOURCE_DIR"))
    for part, facts in FACTS.items():
        write_lines(FILES / f"interface/{part}.txt", sorted(set(facts())))
    for library in "libregsum", "libregsum_mpi":
        (FILES / f"{library}.abi").write_text(describe(library).replace(f"{source}/", ""))
    (FILES / "interface/callers.f90").write_text(callers(source))
    for file in SUMS:
        write_lines(FILES / file, (f"{v} {d} {digest(file, v, d)}" for v, d in exact_variants()))

    weights = write_table(Path("weights.csv").resolve(), 13, 13)
    bodies = write_bodies("bodies.csv", 13)
    record_run("plain", 3, bodies, "--gravity=1")
    record_run("weights", 3, bodies, f"--weights={weights}", "--integrator=pefrl")
    record_run("logs", 3, bodies, "--coupling=2", *LOGS, "--every=3")
    record_run("few", 3, write_bodies("few.csv", 5), "--gravity=1", "--integrator=leapfrog")
    record_run("vortices", 2, write_vortices("vortices.csv", 2), "--vortex")
    filaments = write_vortices("filaments.csv", 3)
    record_run("filaments", 3, filaments, "--vortex", "--integrator=runge-kutta")

    os.unlink(os.environ["REGSUM_PROFILE"])
    output("regsum", "tune", "--quick")
    output("regsum", "tune", "--dim=2", "--order=7", "--eps=0.01", "--particles=300")
    shutil.copy(os.environ["REGSUM_PROFILE"], FILES / "profile")
    sweep = "--dim 3 --order 4 --particles 4,256 --threads 1 --benchmark_min_time=0.001"
    variants = "--variant=reference,avx2-tiles,compiler-loop,auto"
    output("regsum-bench", *sweep.split(), variants, "-o", FILES / "results.json")


if __name__ == "__main__":
    os.environ["REGSUM_BUILD_DIR"] = str(build_path("").resolve())
    assert not FILES.exists(), f"{FILES.name} is recorded already"
    sys.path.insert(0, str(build_path("python")))
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        os.environ.update(REGSUM_PROFILE=f"{scratch}/profile", REGSUM_PYTHON=sys.executable)
        record()
