"""regsum-bench's rows, files and refusals. No test depends on how long anything takes."""

import csv
import json
import os
import platform
import random
import re
import shutil
from pathlib import Path

import pytest
from running import ONE, bench, measure, summaries


@pytest.fixture
def particles(tmp_path):
    """In a box 2000 wide."""
    draw = random.Random(1).uniform
    rows = [f"{draw(0, 900)},{draw(0, 900)},{draw(1, 2)}\n" for _ in range(58)]
    path = tmp_path / "stars.csv"
    path.write_text("a,b,w\n0,0,1\n2000,5,1\n" + "".join(rows))
    return path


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
    done = bench("--dim 2 --order 10 --particles 200 --tol 0,1e-6 --detail")
    assert "Fastest for" in done.stdout and "compiler-loop" in done.stdout
    assert max(map(len, done.stdout.splitlines())) <= 100


def test_the_readmes_command_prints_one_screen():
    lines = bench("--dim 3 --order 0,4,10 --eps 0.01,0.1 --particles 300").stdout.splitlines()
    assert len(lines) <= 24 and max(map(len, lines)) <= 100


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
    result = json.loads(done.stdout)
    reference, failed = summaries(result)
    assert [verdict["fastest"] for verdict in result["verdicts"]] == [["reference"]]
    assert done.returncode == 1 and "exceeds the bound" in done.stderr
    assert reference["seconds"] and reference["failure"] is None
    assert failed["seconds"] == [] and failed["interactions_per_second"] is None


def test_a_page_that_cannot_be_drawn_is_refused_before_the_race(tmp_path):
    done = bench(ONE, "--report", tmp_path / "page.html", REGSUM_PYTHON="no-such-python")
    assert done.returncode == 1 and "no-such-python" in done.stderr
    assert not done.stdout and not list(tmp_path.iterdir())


def test_a_file_is_swept_in_its_own_units(particles):
    result = measure("--dim 2 --columns x,y,q --file", particles)
    verdicts = result["verdicts"]
    assert result["context"]["file"] == {"name": "stars.csv", "width": 2000}
    assert len(verdicts) == 20 and {v["eps"] for v in verdicts} == {1, 10, 100, 1000}
    assert {(v["particles"], v["cloud"]) for v in verdicts} == {(60, "file")}
    paper = measure("--dim 2 --order 0 --particles 9 --variant auto")["verdicts"][0]["eps"]
    assert verdicts[0]["equal_error_eps"] == pytest.approx(1000 * paper, 1e-4)
    (one,) = measure("--dim 2 --columns x,y,q --order 3 --eps 7 --file", particles)["verdicts"]
    assert (one["order"], one["eps"]) == (3, 7)


def test_a_file_is_never_overwritten_and_its_faults_are_named(particles):
    before = particles.read_text()
    for arguments, cause in [
        (f"--dim 2 --columns x,y,q -o {particles}", "overwrite"),
        (f"--dim 2 --columns x,y,q --report {particles}", "overwrite"),
        ("--dim 2,3", "one --dim"),
        ("--dim 2", "stars.csv"),
    ]:
        done = bench(f"{arguments} --file {particles}")
        assert done.returncode == 2 and cause in done.stderr
    assert particles.read_text() == before


def test_a_batch_counts_and_checks_its_systems():
    rows = measure(
        "--dim 3 --order 2 --particles 5 --systems 70 --threads 1,2 --variant auto,compiler-loop"
    )["benchmarks"]
    assert len(rows) == 4
    for row in rows:
        assert row["interactions_per_second"] * row["seconds"][0] == pytest.approx(70 * 20, 1e-3)
        assert 0 < row["error"] <= row["bound"]


def test_regsum_bench_is_the_same_program(tmp_path):
    regsum = Path(os.environ["REGSUM_PROGRAM"])
    listed = f"{ONE} --benchmark_list_tests"
    assert bench(listed, program=[regsum, "bench"]).stdout == bench(listed).stdout != ""
    done = bench(listed, program=[shutil.copy(regsum, tmp_path), "bench"])
    assert done.returncode == 1 and "regsum-bench is not installed" in done.stderr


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
        ("--systems 4 --targets 5", "--systems"),
        ("--systems 1e7", "--systems"),
        ("--columns x,y,z", "--file"),
        ("--file stars.csv", "--particles"),
        ("--report missing/page.html", "missing/page.html"),
        ("--benchmark_filter=(", "regular expression"),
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
