"""regsum-bench, as a user runs it. No test depends on how long anything takes."""

import csv
import json
import os
import platform
import random
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

BRIEF = "--benchmark_min_time=1x --benchmark_repetitions=2"
ONE = "--dim 3 --order 4 --particles 100 --threads 1"
COMPARE = Path("/usr/share/benchmark/compare.py")


def bench(arguments, *more, program=None, brief=BRIEF, **variables):
    command = [*(program or [os.environ["REGSUM_BENCH_PROGRAM"]]), *brief.split()]
    return subprocess.run(
        [*command, *arguments.split(), *more],
        capture_output=True,
        text=True,
        env=os.environ | variables,
    )


def summaries(result):
    rows = result["benchmarks"]
    return [row for row in rows if row["failure"] or row.get("aggregate_name") == "min"]


def measure(arguments, *more):
    """The result, with one record for each row."""
    done = bench(arguments, *more, "--json")
    assert done.returncode == 0, done.stderr
    result = json.loads(done.stdout, parse_constant=pytest.fail)
    return result | {"benchmarks": summaries(result)}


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
    result = json.loads(done.stdout)
    reference, failed = summaries(result)
    assert [verdict["fastest"] for verdict in result["verdicts"]] == [["reference"]]
    assert done.returncode == 1 and "exceeds the bound" in done.stderr
    assert reference["seconds"] and reference["failure"] is None
    assert failed["seconds"] == [] and failed["interactions_per_second"] is None


def test_the_terminal_and_the_file_give_the_same_verdicts(tmp_path):
    path = tmp_path / "run.json"
    grid = "--dim 2 --order 0,10 --particles 100 --threads 1"
    done = bench(grid, "-o", path, brief="--benchmark_min_time=1x")
    result = json.loads(path.read_text())
    shown = re.findall(r"Fastest: ([\w-]+).*((?:\n    .*)*)", done.stdout)
    assert len(result["verdicts"]) == 2
    for verdict, (first, ties) in zip(result["verdicts"], shown, strict=True):
        assert verdict["fastest"] == [first, *re.findall(r"\S+$", ties, re.MULTILINE)]
        assert (verdict["outcome"] == "lead") == (len(verdict["fastest"]) == 1)
        assert verdict["interval"][0] <= verdict["lead"] <= verdict["interval"][1]
        rows = {r["variant"]: r for r in summaries(result) if r["order"] == verdict["order"]}
        assert min(row["repetitions"] for row in rows.values()) == 4
        assert rows[first]["repetitions"] >= verdict["rounds"] >= 4


def test_a_verdict_is_the_median_of_the_paired_rounds():
    done = bench(f"{ONE} --variant reference,portable-pairs --json --benchmark_repetitions=11")
    result = json.loads(done.stdout)
    (verdict,) = result["verdicts"]
    own, rival = (
        [
            r["real_time"]
            for r in result["benchmarks"]
            if r["name"] == r["run_name"] and r["variant"] == name
        ]
        for name in (verdict["fastest"][0], verdict["runner_up"])
    )
    ratios = sorted(b / a for a, b in zip(own, rival, strict=True))
    assert verdict["lead"] == pytest.approx(ratios[5], 1e-3)
    assert verdict["interval"] == pytest.approx([ratios[0], ratios[10]], 1e-3)


@pytest.mark.parametrize(
    "problem",
    [
        "--order 0 --variant portable-pairs-geometric,portable-pairs",
        "--order 4 --targets 5 --variant portable-tiles,portable-pairs",
    ],
)
def test_the_same_work_under_another_name_wins_nothing(problem):
    result = measure(f"--dim 2 --particles 500 --threads 1 {problem}")
    (verdict,) = result["verdicts"]
    assert len(result["benchmarks"]) == 2
    assert (verdict["fastest"], verdict["outcome"]) == (["portable-pairs"], "alone")


def test_auto_races_as_what_it_ran_if_that_has_no_row():
    (verdict,) = measure(f"{ONE} --variant reference,auto,compiler-loop")["verdicts"]
    assert {verdict["fastest"][0], verdict["runner_up"]} == {"auto", "reference"}


def test_direct_is_never_the_tree():
    done = bench("--particles 1e7 --tol 0,1e-3 --threads 1 --variant direct --benchmark_list_tests")
    assert len(done.stdout.split()) == 18 and "tree" not in done.stdout


def test_a_suite_fits_one_screen_and_ends_with_the_answer(tmp_path):
    page = tmp_path / "page.html"
    small = "--suite quick --dim 3 --order 4 --particles 40"
    done = bench(small, "--report", page, REGSUM_PYTHON=sys.executable)
    lines = done.stdout.splitlines()
    assert done.returncode == 0 and len(lines) < 20 and max(map(len, lines[:-1])) <= 100
    assert "validated" in lines[-2] and lines[-1] == f"The report is {page}"
    assert "Which variant to use" in page.read_text() and list(tmp_path.iterdir()) == [page]
    assert len(bench(small, "--detail").stdout.splitlines()) > 50


@pytest.mark.parametrize("rounds", [1, 15])
def test_the_answer_follows_the_decided_verdicts_or_declines(tmp_path, rounds):
    path = tmp_path / "run.json"
    grid = "--dim 3 --order 4 --particles 2,3,200 --threads 1 --variant small,portable-pairs"
    shown = bench(grid, f"--benchmark_repetitions={rounds}", "-o", path).stdout
    decided = [v for v in json.loads(path.read_text())["verdicts"] if v["outcome"] != "noisy"]
    stages = re.findall(r"([\w-]+) from N=(\d+)", shown)
    assert ("Too few were decided" in shown) == (len(decided) < 2) == (not stages)
    for verdict in decided if stages else []:
        reached = [name for name, count in stages if int(count) <= verdict["particles"]]
        assert reached[-1] in verdict["fastest"]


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


@pytest.mark.parametrize(
    ("check", "counts", "busy"),
    [("", "331331", True), ("tie", "3", False), ("--busy", "331", True)],
)
def test_the_check_of_the_verdicts_reports_its_counts(check, counts, busy):
    program = Path(os.environ["REGSUM_BENCH_PROGRAM"]).with_name("regsum-verdict-check")
    done = bench(check, program=[program], brief="--races 3 --filter dim:1/order:0/.*N:4/")
    assert done.returncode == ("MISSED" in done.stdout), done.stderr
    assert re.findall(r": \d of (\d) \(target", done.stdout) == list(counts)
    assert ("busy process" in done.stdout) == busy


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
