"""`regsum info`, under the settings that limit or place threads."""

import json
import os
import subprocess
from pathlib import Path


def info(*arguments, cpus=None, **settings):
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("OMP_")}
    taskset = ["taskset", "-c", str(cpus)] if cpus is not None else []
    command = [*taskset, os.environ["REGSUM_PROGRAM"], "info", *arguments]
    return subprocess.check_output(command, env=inherited | settings, text=True)


def described(**settings):
    return json.loads(info("--json", **settings))


def test_variants_follow_the_contract():
    variants = described()["variants"]
    assert variants[0] == {
        "name": "reference",
        "dims": [1, 2, 3],
        "accuracy": "full",
        "needs_tolerance": False,
        "available": True,
    }
    assert {variant["accuracy"] for variant in variants} == {"full", "approximate"}
    assert all(variant["dims"] == [2] for variant in variants if "geometric" in variant["name"])
    text = info()
    assert all(variant["name"] in text for variant in variants)


def test_threads_follow_taskset_and_omp_num_threads():
    cpu = max(os.sched_getaffinity(0))
    confined = described(cpus=cpu)
    assert (confined["threads"], confined["topology"]["pin_order"]) == (1, [cpu])
    assert described(OMP_NUM_THREADS="1")["threads"] == 1
    assert described(OMP_NUM_THREADS="9999")["threads"] == described()["threads"]


def test_a_main_thread_that_openmp_pinned_does_not_limit_the_team():
    threads = described()["threads"]
    assert described(OMP_PROC_BIND="true")["threads"] == threads
    assert described(OMP_PLACES="threads")["threads"] == threads
    assert described(cpus=max(os.sched_getaffinity(0)), OMP_PROC_BIND="true")["threads"] == 1


def test_text_shows_core_kinds_and_unknown_caches():
    folder = Path(__file__).parent
    assert "2 x IntelCore, 2 x IntelAtom" in info(HWLOC_XMLFILE=str(folder / "hybrid.xml"))
    assert "Caches            unknown" in info(HWLOC_XMLFILE=str(folder / "empty_caches.xml"))


def test_a_path_that_is_not_utf8_stays_text():
    path = described(REGSUM_PROFILE='/nowhere/"\udcff')["profile"]["path"]
    assert path == '/nowhere/"\ufffd'
