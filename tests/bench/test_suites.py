"""What the suites and the groups of variants hold, and the targets' ratios."""

import pytest
from running import bench, measure


def test_direct_is_never_the_tree():
    done = bench("--particles 1e7 --tol 0,1e-3 --threads 1 --variant direct --benchmark_list_tests")
    assert len(done.stdout.split()) == 18 and "tree" not in done.stdout


@pytest.mark.parametrize("suite", ["quick", "standard", "full", "targets"])
def test_each_suite_has_rows_in_every_dimension(suite):
    done = bench(f"--suite {suite} --benchmark_list_tests")
    assert done.returncode == 0
    assert all(f"auto/dim:{dim}/order:10/" in done.stdout for dim in (1, 2, 3))
    assert len(done.stdout.splitlines()) < 1500  # or a recorded run would pass 1 MB


def test_a_target_is_the_least_of_its_ratios():
    result = measure("--suite targets --benchmark_filter=dim:2/order:0/.*/N:..?/uniform")
    (target,) = result["targets"]
    rows = sorted(result["benchmarks"], key=lambda row: row["threads"])
    best = {(row["variant"], row["particles"]): row["seconds"][0] for row in rows}
    ratios = [best["reference", count] / best["auto", count] for count in range(2, 65)]
    assert (target["floor"], target["best"]) == (0.9, pytest.approx(min(ratios), 1e-3))
    assert target["least_at"].startswith("n=0 N=")


def test_targets_tell_shapes_apart():
    result = measure("--suite targets --benchmark_filter=order:0/.*(systems|targets:10/)")
    best = {(row["variant"], row["particles"]): row["seconds"][0] for row in result["benchmarks"]}
    assert [(target["floor"], target["best"]) for target in result["targets"]] == [
        (floor, pytest.approx(best["compiler-loop", count] / best["auto", count], 1e-3))
        for floor, count in [(2, 5), (2, 16), (1.2, 10**6)]
    ]


def test_the_tree_and_the_small_method_contend_only_where_they_have_a_chance():
    grid = "--dim 1 --order 4 --particles 100,1000 --tol 1e-6 --threads 1 --variant contenders"
    names = bench(f"{grid} --benchmark_list_tests").stdout.split()
    assert [name.split("/")[4] for name in names if name.startswith("tree")] == ["N:1000"]
    assert [name.split("/")[4] for name in names if "small" in name] == ["N:100"]
