"""The same x86-64 binary under qemu, on a CPU with no AVX and on one with AVX2 alone."""

import json
import os
import subprocess

import pytest

CPUS = {"Nehalem": {"portable"}, "Haswell": {"portable", "avx2"}}
PROBLEM = ["--order", "4", "--eps", "0.01"]
pytestmark = pytest.mark.parametrize("cpu", CPUS)


def regsum(cpu, *words, status=0):
    command = ["qemu-x86_64", "-cpu", cpu, os.environ["REGSUM_PROGRAM"], *words]
    run = subprocess.run(command, capture_output=True, text=True)
    assert run.returncode == status, run.stdout + run.stderr
    return run.stdout


def instruction_set(variant):
    return variant.split("-")[0]


@pytest.fixture
def particles(tmp_path):
    path = tmp_path / "particles.csv"
    path.write_text("x\n" + "".join(f"{k * 0.618 % 1}\n" for k in range(100)))
    return path


def test_only_its_own_variants_are_offered(cpu, particles):
    variants = json.loads(regsum(cpu, "info", "--json"))["variants"]
    offered = {instruction_set(row["name"]) for row in variants if row["available"]}
    assert offered - {"reference", "small", "tree"} == CPUS[cpu]
    regsum(cpu, "sum", particles, "--dim", "1", *PROBLEM, "--variant", "avx512-pairs", status=2)


@pytest.mark.parametrize("dim", "123")
def test_auto_picks_its_widest(cpu, dim):
    which = regsum(cpu, "which", "--dim", dim, *PROBLEM, "--particles", "256", "--json")
    widest = "avx2" if "avx2" in CPUS[cpu] else "portable"
    assert instruction_set(json.loads(which)["variant"]) == widest


@pytest.mark.parametrize("kind", ["--box none --screening 0", "--dim 1 --box 2 --screening 1"])
def test_it_validates(cpu, kind):
    variants = regsum(cpu, "validate", "--quick", *PROBLEM, *kind.split())
    assert ("portable-pairs" if "none" in kind else "tree") in variants
