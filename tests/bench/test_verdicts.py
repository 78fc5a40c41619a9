"""Who regsum-bench says won, and how it says so."""

import json
import os
import re
import sys
from pathlib import Path

import pytest
from running import ONE, bench, measure, summaries


def test_the_terminal_and_the_file_give_the_same_verdicts(tmp_path):
    path = tmp_path / "run.json"
    grid = "--dim 2 --order 0,10 --particles 100 --threads 1"
    done = bench(grid, "-o", path, "--detail", brief="--benchmark_min_time=1x")
    result = json.loads(path.read_text())
    shown = re.findall(r"(Fastest|Undecided): ([a-z][\w-]+).*((?:\n    .*)*)", done.stdout)
    assert len(result["verdicts"]) == 2
    for verdict, (word, first, ties) in zip(result["verdicts"], shown, strict=True):
        assert (word == "Undecided") == (verdict["outcome"] == "noisy")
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


def test_the_terminal_the_file_and_which_share_their_crossovers(tmp_path):
    path = tmp_path / "run.json"
    kernel = "--dim 1 --order 4 --eps 0.02"
    grid = f"{kernel} --particles 8,6000 --threads 1 --variant reference,auto"
    shown = bench(grid, "-o", path, brief="--benchmark_repetitions=11").stdout
    (found,) = json.loads(path.read_text())["crossovers"]
    stages = [(stage["variant"], str(stage["from"])) for stage in found["stages"]]
    assert re.findall(r"([\w-]+) from N=(\d+)", shown) == stages and found["auto_agrees"]
    which = bench(kernel, program=[os.environ["REGSUM_PROGRAM"]], brief="which --particles 8")
    assert re.findall(r"([\w-]+) from N=(\d+)", which.stdout) == stages and len(stages) > 2


@pytest.mark.parametrize(
    ("check", "counts", "busy"),
    [("", "331331", True), ("tie", "3", False), ("--busy", "331", True)],
)
def test_the_check_of_the_verdicts_reports_its_counts(check, counts, busy):
    program = Path(os.environ["REGSUM_BENCH_PROGRAM"]).with_name("regsum-checks")
    done = bench(check, program=[program], brief="verdicts --races 3 --filter dim:1/order:4/.*N:4/")
    assert done.returncode == ("MISSED" in done.stdout), done.stderr
    assert re.findall(r": \d of (\d) \(target", done.stdout) == list(counts)
    assert ("busy process" in done.stdout) == busy
