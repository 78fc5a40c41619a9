"""Each release's commands, flags, exit codes, keys, variants and Python signatures still hold."""

import functools
import platform

import pytest
from interface import FACTS
from released import HERE, RELEASES, build_path

# What 0.1.0 refused, and now works.
TREE = "regsum sum bodies.csv --dim 3 --variant tree"
SINCE_ACCEPTED = {f"{TREE} exits with 2": f"{TREE} exits with 0"}


@functools.cache
def facts_now(part):
    return set(FACTS[part]())


@pytest.fixture(params=RELEASES)
def facts(request, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("REGSUM_PROFILE", str(tmp_path / "profile"))
    return lambda part: (
        set((HERE / request.param / f"interface/{part}.txt").read_text().splitlines()),
        facts_now(part),
    )


@pytest.mark.parametrize("program", ["regsum", "regsum-bench", "regsum-mpi"])
def test_a_program_keeps_its_interface(facts, program):
    if not build_path(f"bin/{program}").exists():
        pytest.skip(f"built without {program}")
    then, now = facts(program)
    assert sorted({SINCE_ACCEPTED.get(fact, fact) for fact in then} - now) == []


def test_the_variants_keep_their_names(facts):
    then, now = facts("variants")
    if platform.machine() != "x86_64":
        then = {fact.replace("avx2", "neon") for fact in then if "avx512" not in fact}
    if platform.machine() not in ("x86_64", "aarch64", "arm64"):
        then = {fact for fact in then if "neon" not in fact}
    assert sorted(then - now) == []


def test_python_keeps_its_signatures(facts, monkeypatch):
    if not build_path("python/regsum").exists():
        pytest.skip("built without the Python module")
    monkeypatch.syspath_prepend(build_path("python"))
    then, now = facts("python")
    assert sorted(fact for fact in then - now if " needs " not in fact) == []
    released = {fact.split()[0] for fact in then}
    needed = [fact for fact in now - then if " needs " in fact and fact.split()[0] in released]
    assert needed == []
