"""Google Benchmark's variables, flags and compare.py."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest
from running import ONE, bench

COMPARE = Path("/usr/share/benchmark/compare.py")


def test_googles_compare_runs_its_u_test(tmp_path):
    if not COMPARE.exists():
        pytest.skip("needs libbenchmark-tools")
    pytest.importorskip("scipy")
    old, new, verdict = (tmp_path / name for name in ("old.json", "new.json", "verdict.json"))
    for path in old, new:
        bench(f"{ONE} --variant auto --benchmark_repetitions=9", "-o", path)
    command = [sys.executable, COMPARE, "--dump_to_json", verdict, "benchmarks", old, new]
    subprocess.run(command, check=True)
    test = json.loads(verdict.read_text())[0]["utest"]
    assert (test["nr_of_repetitions"], test["have_optimal_repetitions"]) == (9, True)
    assert 0 < test["time_pvalue"] <= 1


def outline(text):
    """What a run printed or wrote, without its figures and its verdicts."""
    if text.startswith("{"):
        result = json.loads(text)
        fields = ("name", "iterations", "time_unit")
        return [*result["context"], *([row[key] for key in fields] for row in result["benchmarks"])]
    return [re.split("[ ,]", line.strip())[0] for line in text.splitlines()]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("out", "run.json"),
        ("out_format", "csv"),
        ("format", "csv"),
        ("filter", "-order:4"),
        ("list_tests", "true"),
        ("repetitions", "3"),
        ("min_time", "3x"),
        ("time_unit", "us"),
        ("context", "note=x"),
        ("report_aggregates_only", "true"),
        ("display_aggregates_only", "true"),
    ],
)
def test_a_variable_acts_as_its_flag(tmp_path, monkeypatch, name, value):
    monkeypatch.chdir(tmp_path)
    usual = {"min_time": "1x", "repetitions": "2", "format": "json", "out": "run.json"}
    brief = " ".join(f"--benchmark_{key}={usual[key]}" for key in usual if key != name)

    def run(*flag, **variable):
        grid = "--dim 3 --order 0,4 --particles 9 --threads 1 --variant auto"
        done = bench(grid, *flag, brief=brief, **variable)
        assert done.returncode == 0 and "FAILED" not in done.stdout, done.stderr
        files = [path.read_text() for path in tmp_path.iterdir()]
        Path("run.json").unlink(missing_ok=True)
        return [outline(text) for text in (done.stdout, *files)]

    assert (
        run(**{f"BENCHMARK_{name.upper()}": value}) == run(f"--benchmark_{name}={value}") != run()
    )


def test_a_flag_beats_its_variable_and_a_bad_variable_is_named():
    rows = json.loads(bench(f"{ONE} --json", BENCHMARK_REPETITIONS="5").stdout)["benchmarks"]
    assert {row["repetitions"] for row in rows} == {2}
    for variable in "BENCHMARK_FORMAT", "BENCHMARK_TIME_UNIT", "BENCHMARK_MIN_WARMUP_TIME":
        done = bench(ONE, **{variable: "weeks"})
        assert done.returncode == 2 and variable in done.stderr
