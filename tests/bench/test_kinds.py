"""Boxes, screening, widths and Hessians in regsum-bench, and what it says of bias and phases."""

import json
import math
import os
import random
import statistics
import subprocess

import pytest
from running import bench, measure


def regsum(*arguments):
    command = [os.environ["REGSUM_PROGRAM"], *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


@pytest.fixture
def particles(tmp_path):
    draw = random.Random(1).uniform
    rows = [f"{draw(0, 3)},{draw(0, 3)},{draw(1, 2)},{draw(0.1, 0.3)}\n" for _ in range(31)]
    path = tmp_path / "stars.csv"
    path.write_text("x,y,q,eps\n" + "".join(rows))
    return path


@pytest.mark.parametrize(
    ("option", "field", "value"),
    [
        ("--box 3,0", "box", [3, 0]),
        ("--screening 2", "screening", 2),
        ("--widths three", "widths", "three"),
        ("--widths spacing --targets 7", "widths", "spacing"),
        ("--widths three --systems 3", "widths", "three"),
        ("--hessian", "hessian", True),
        ("--calls new-cloud", "calls", "new-cloud"),
        ("--calls new-plan", "calls", "new-plan"),
    ],
)
def test_each_kind_is_validated_raced_and_recorded(option, field, value):
    result = measure(f"--dim 2 --order 2 --particles 40 --threads 1 {option}")
    (verdict,) = result["verdicts"]
    assert result["format_version"] == 3 and verdict[field] == value
    assert {"reference", "auto"} <= {row["variant"] for row in result["benchmarks"]}
    assert all(r[field] == value and r["error"] <= r["bound"] for r in result["benchmarks"])


@pytest.mark.parametrize(
    "kind", ["--eps 0.2", "--eps 0.2 --box 3", "--eps 0.2 --screening 2", "--eps file"]
)
def test_the_bias_is_the_median_distance_from_the_singular_gradient(particles, kind):
    def gradients(*more):
        lines = regsum("sum", particles, "--dim", 2, "--order", 2, *more).splitlines()[1:]
        return [[float(value) for value in line.split(",")[-2:]] for line in lines]

    own, singular = gradients(*kind.split()), gradients("--eps", 0, *kind.split()[2:])
    ratios = [math.dist(a, b) / math.hypot(*b) for a, b in zip(own, singular, strict=True)]
    (verdict,) = measure(f"--dim 2 --order 2 {kind} --file", particles)["verdicts"]
    assert verdict["bias"] == pytest.approx(statistics.median(ratios), 1e-4)


def test_the_screened_compiler_loop_is_right_at_every_order_that_it_serves():
    orders = ",".join(map(str, range(11)))
    grid = f"--order {orders} --particles 37 --screening 0.3,9 --eps 0.2 --threads 1"
    rows = measure(f"--variant compiler-loop {grid}")["benchmarks"]
    assert len(rows) == 2 * 11 * 2 and {row["dim"] for row in rows} == {1, 3}
    assert all(row["error"] < 1e-14 for row in rows)


def test_a_narrower_instruction_set_can_be_forced():
    result = measure("--isa portable --dim 3 --order 4 --particles 300 --threads 1")
    assert result["context"]["isa"] == "portable"
    assert not any("avx" in row["ran"] or "neon" in row["ran"] for row in result["benchmarks"])


def test_the_kinds_suite_gives_each_ratio_beside_its_floor_and_goal():
    result = measure("--suite kinds --only", "hessian.*2D")
    (target,) = result["targets"]
    best = {row["hessian"]: row["seconds"][0] for row in result["benchmarks"]}
    assert (target["floor"], target["goal"], target["at_most"]) == (2.5, 1.6, True)
    assert target["best"] == pytest.approx(best[True] / best[False], 1e-3)
    names = bench("--suite kinds --only=-N=1e6 --benchmark_list_tests").stdout
    assert "N:1000000" not in names
    assert all(word in names for word in ("disc", "cusp", "outlier", "box:", "kappa:", "widths:"))


def test_a_tree_with_no_far_field_wins_nothing():
    result = measure("--dim 3 --order 4 --particles 300 --threads 1")
    (verdict,) = result["verdicts"]
    assert "tree" in {row["variant"] for row in result["benchmarks"]}
    assert "tree" not in [*verdict["fastest"], verdict["runner_up"]]


def test_the_trees_phases_and_exponent(tmp_path):
    path = tmp_path / "run.json"
    grid = "--dim 2 --order 4 --particles 4000,16000 --tol 1e-3 --threads 1 --variant tree"
    shown = bench(grid, "-o", path).stdout
    result = json.loads(path.read_text())
    (growth,) = result["growth"]
    small, large = (r["seconds"][0] for r in result["benchmarks"] if r["name"].endswith("_min"))
    assert growth["exponent"] == pytest.approx(math.log(large / small, 4), abs=1e-3)
    assert len(growth["phases"]) == 6 and all(name in shown for name in growth["phases"])
    assert growth["phases"]["translations"] > 0 and growth["phases"]["near field"] > 0


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--box 1,1", "--box"),
        ("--box -1", "--box"),
        ("--box file", "--file"),
        ("--eps file", "--file"),
        ("--screening -1", "--screening"),
        ("--screening 1 --widths three", "--screening"),
        ("--widths many", "--widths"),
        ("--calls twice", "--calls"),
        ("--box 2 --calls new-cloud", "--box"),
        ("--box 2 --variant compiler-loop", "no box"),
        ("--isa mmx", "--isa"),
        ("--only box", "--suite"),
        ("--suite kinds --only nothing", "nothing is selected"),
    ],
)
def test_bad_usage_is_named(arguments, cause):
    done = bench(f"--dim 3 --order 4 --particles 9 {arguments}")
    assert done.returncode == 2 and cause in done.stderr
