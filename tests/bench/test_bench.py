"""regsum-bench, as a user runs it. No test depends on how long anything takes."""

import csv
import json
import os
import platform
import re
import shutil
import subprocess
from pathlib import Path

import pytest

BRIEF = "--benchmark_min_time=1x --benchmark_repetitions=2"
ONE = "--dim 3 --order 4 --particles 100 --threads 1"


def bench(arguments, *more, program=None):
    command = [*(program or [os.environ["REGSUM_BENCH_PROGRAM"]]), *BRIEF.split()]
    return subprocess.run([*command, *arguments.split(), *more], capture_output=True, text=True)


def measure(arguments):
    done = bench(arguments, "--json")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout, parse_constant=pytest.fail)


def test_lists_make_every_combination_and_the_figures_agree():
    result = measure(
        "--dim 1,2 --order 0,7 --eps 0,0.25 --particles 33,1e2 --threads 1,2 "
        "--variant reference,portable-pairs"
    )
    rows = result["benchmarks"]
    assert len({row["name"] for row in rows}) == len(rows) == 16 * 3
    for row in rows:
        if row["variant"] == "reference":
            reference = row
        count, best = row["particles"], row["seconds"][0]
        assert len(row["seconds"]) == 2 and best <= row["seconds"][1]
        assert row["interactions_per_second"] * best == pytest.approx(count * (count - 1), 1e-3)
        assert row["speedup"] == pytest.approx(reference["seconds"][0] / best, 1e-3)
        assert (
            row["error"] <= row["bound"] == pytest.approx((32 + 4 * row["order"]) * 2**-52, 1e-4, 0)
        )
        if row["multiplies"]:
            peak = result["context"]["fma_peak"][str(row["threads_used"])]
            done = row["multiplies"] * row["interactions_per_second"]
            assert row["peak_share"] == pytest.approx(done / peak, 1e-3)


def test_the_file_describes_the_build_and_not_the_host(tmp_path):
    path = tmp_path / "run.json"
    done = bench(ONE, f"--benchmark_out={path}", "--benchmark_context=note=a<b")
    context = json.loads(path.read_text())["context"]
    assert done.returncode == 0 and "interactions/s" in done.stdout
    assert all(context[key] for key in ("cpu", "compiler", "flags", "version"))
    assert context["topology"]["cores"] >= 1 and context["note"] == "a<b"
    assert "-ffast-math" not in context["flags"] and "-ffast-math" in context["compiler_loop_flags"]
    assert "host" not in path.read_text() and not re.search(r'[" ]/\w', path.read_text())


def test_the_table_fits_100_columns():
    done = bench("--dim 2 --order 10 --particles 200 --tol 0,1e-6")
    assert "Fastest for" in done.stdout and "compiler-loop" in done.stdout
    assert max(map(len, done.stdout.splitlines())) <= 100


def test_csv():
    (row,) = csv.DictReader(
        bench(f"{ONE} --variant auto --benchmark_format=csv").stdout.splitlines()
    )
    assert (row["variant"], row["particles"], row["failure"]) == ("auto", "100", "")
    assert float(row["speedup"]) > 0


def test_the_compiler_loop_is_right_at_every_order_that_it_serves():
    orders = ",".join(map(str, range(12)))
    rows = measure(
        f"--variant compiler-loop --order {orders} --particles 37 --targets 0,5 --threads 1,2"
    )["benchmarks"]
    assert len(rows) == 3 * 11 * 2 * 2
    assert all(row["error"] < 1e-14 and row["peak_share"] is None for row in rows)


def test_far_tiles_are_not_credited_with_the_series():
    rows = measure(
        "--dim 3 --order 10 --eps 1e-3 --particles 2000 --threads 1 "
        "--variant portable-pairs,portable-tiles"
    )["benchmarks"]
    assert 0 < rows[1]["multiplies"] < 0.9 * rows[0]["multiplies"]


def test_targets_clouds_tolerances_and_a_sampled_reference():
    reference, auto = measure(
        "--dim 3 --order 2 --particles 3000 --targets 700 --cloud si-large --tol 1e-5 --potential "
        "--threads 1 --variant reference,auto"
    )["benchmarks"]
    assert reference["timed_share"] < 1 == auto["timed_share"]
    assert auto["bound"] == 1e-5 and auto["ran"] != "auto"
    assert auto["interactions_per_second"] * auto["seconds"][0] == pytest.approx(2.1e6, 1e-3)


def test_a_wrong_variant_is_not_timed_and_fails_the_run():
    wrong = Path(os.environ["REGSUM_BUILD_DIR"], "bin/wrong_bench")
    done = bench(f"{ONE} --variant reference,portable-pairs --json", program=[wrong])
    reference, failed = json.loads(done.stdout)["benchmarks"]
    assert done.returncode == 1 and "exceeds the bound" in done.stderr
    assert reference["seconds"] and reference["failure"] is None
    assert failed["seconds"] == [] and failed["interactions_per_second"] is None


@pytest.mark.parametrize("suite", ["quick", "standard", "full", "targets"])
def test_each_suite_has_rows_in_every_dimension(suite):
    done = bench(f"--suite {suite} --benchmark_list_tests")
    assert done.returncode == 0
    assert all(f"auto/dim:{dim}/order:10/" in done.stdout for dim in (1, 2, 3))
    assert len(done.stdout.splitlines()) < 1500  # or a recorded run would pass 1 MB


def test_a_target_is_the_least_of_its_ratios():
    result = measure("--suite targets --benchmark_filter=dim:2/order:0/.*/N:..?/")
    (target,) = result["targets"]
    best = {(row["variant"], row["particles"]): row["seconds"][0] for row in result["benchmarks"]}
    ratios = [best["reference", count] / best["auto", count] for count in range(2, 65)]
    assert (target["floor"], target["best"]) == (0.9, pytest.approx(min(ratios), 1e-3))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--benchmark_filter=nothing", "nothing is selected"),
        ("--variant approximate", "nothing is selected"),
        ("--variant fastest", "fastest"),
        ("--variant portable-pairs-geometric", "dimension"),
        ("--variant compiler-loop --eps 0", "eps > 0"),
        ("--dim 1,,2", "--dim"),
        ("--order 65", "--order"),
        ("--eps -1", "--eps"),
        ("--eps nan", "--eps"),
        ("--tol 1", "--tol"),
        ("--particles 1", "at least 2"),
        ("--particles 1e12", "--particles"),
        ("--cloud cube", "plummer"),
        ("--suite long", "--suite"),
        ("--speed", "--speed"),
        ("--benchmark_speed=1", "--benchmark_speed"),
        ("--benchmark_time_unit=weeks", "bad value"),
        ("--benchmark_min_time=soon", "--benchmark_min_time"),
    ],
)
def test_bad_usage_is_named_and_leaves_the_old_result(tmp_path, arguments, cause):
    path = tmp_path / "run.json"
    path.write_text("old")
    done = bench(f"{ONE} {arguments}", "-o", path)
    assert done.returncode == 2 and cause in done.stderr
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]


@pytest.mark.skipif(
    platform.machine() != "x86_64" or not shutil.which("qemu-x86_64"), reason="needs qemu-x86_64"
)
def test_the_yardsticks_run_on_a_cpu_without_avx():
    program = os.environ["REGSUM_BENCH_PROGRAM"]
    if b"__asan_init" in Path(program).read_bytes():
        pytest.skip("AddressSanitizer does not run under qemu")
    old_cpu = ["qemu-x86_64", "-cpu", "Nehalem", program]
    done = bench(f"{ONE} --variant compiler-loop,auto --json", program=old_cpu)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["context"]["isa"] == "portable"
