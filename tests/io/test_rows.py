"""What is not a particle never becomes one, and no particle is lost."""

import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from files_support import (
    NAMES,
    STATE,
    assert_reads,
    assert_refused,
    assert_says,
    echo,
    numbers,
    regsum,
    rows,
)

FIELD = b"gx\n1.5\n-1\n"


@pytest.mark.parametrize(
    ("table", "columns"),
    [
        ("0,1\n0.0,2.0\n4.0,3.0\n", "x,q"),
        ("0\t1\n0.0\t2.0\n4.0\t3.0\n", "x,q"),
        ("0;1\n0,0;2,0\n4,0;3,0\n", "x,q"),
        (",0,1\n0,0.0,2.0\n1,4.0,3.0\n", "x,q"),
        (",0,1\n0,0.0,2.0\n1,4.0,3.0\n", "_,x,q"),
    ],
)
def test_pandas_default_header_is_no_particle(table, columns):
    result = regsum(f"sum - --dim 1 --columns {columns}", table)
    assert result.stdout == FIELD
    assert_says(result, "pandas' header, and not for a particle")


def test_a_row_that_looks_like_pandas_header_is_not_lost():
    command = "sum - --dim 1 --columns x,q"
    result = regsum(command, "0,1\n4,3\n")
    assert result.stdout == b"gx\n1.5\n-0.5\n"
    assert_says(result, "a particle, and not for pandas' header")
    assert_refused(regsum(command, "0,1\n4.5,3.5\n"), "line 1", "may be pandas' header or a part")
    assert len(numbers(regsum(command, "0.0,1\n4.5,3.5\n"))) == 2


@pytest.mark.parametrize("first", ["***** *****", "***** 1.000", "***********", "1.000 *****"])
def test_fortrans_overflow_is_no_title(first):
    result = regsum("sum - --dim 1 --columns x,q", f"{first}\n0.000 2.000\n4.000 3.000\n")
    assert_refused(result, "line 1", "*****")


@pytest.mark.parametrize(
    "table",
    [
        "*** Two charges ***\nx,q\n0,2\n4,3\n",
        "x,q\nAU,e\n0,2\n4,3\n",
        "x q\n[kpc] [1e10 Msun]\n0 2\n4 3\n",
        "x q\nm C\n--- ---\n0 2\n4 3\n",
        "x,q\n-,-\n0,2\n4,3\n",
        "```csv\nx,q\n0,2\n4,3\n```\n",
        "% made by MATLAB\n% x q\n0 2\n4 3\n",
        "x\u00a0q\n0\u00a02\n4\u202f\u00a03\n",
        "x,\u00a0q\n0,\u00a02\n4,\u00a03\n",
        "2\nx q\n0 2\n4 3\nWritten on 3 May by our code.\nGoodbye\n",
    ],
)
def test_what_stands_around_the_rows(table):
    assert regsum("sum - --dim 1", table).stdout == FIELD


def test_stars_above_a_header_are_a_title():
    assert regsum("sum - --dim 1", "*****\nx\n0\n4\n").stdout == b"gx\n0.5\n-0.5\n"


def test_prose_or_a_row_after_the_data_is_named():
    assert_refused(regsum("sum - --dim 1", "x q\n0 2\n4 3\nThe end\n"), "line 4", "'The end'")
    assert_refused(regsum("sum - --dim 1", "2\nx q\n0 2\n4 3\n5 6\n"), "says 2, but 3 rows")


def frames(spell):
    Path("frames").write_text("".join(spell(k, STATE + 4 * k) for k in range(3)))


@pytest.mark.parametrize(
    "spell",
    [
        lambda k, state: f"{NAMES}\n" + rows(state, ","),
        lambda k, state: f"3\n{NAMES}\n" + rows(state, ","),
        lambda k, state: f"# {NAMES}\n" * (k == 0) + f"3 {k}.5\n" + rows(state),
        lambda k, state: f"# {NAMES}\n" * (k == 0) + f"# t = {k}\n" + rows(state),
        lambda k, state: f"frame,{NAMES}\n" * (k == 0) + rows(np.c_[[k] * 3, state], ","),
        lambda k, state: f"t,id,{NAMES}\n" * (k == 0) + rows(np.c_[[k] * 3, 0:3, state], ","),
    ],
)
def test_several_frames_need_a_choice(spell):
    frames(spell)
    assert_refused(echo("frames"), "frames", "--frame K")
    for option, k in (("0", 0), ("1", 1), ("-1", 2)):
        assert_reads("frames", STATE + 4 * k, f"--frame {option}")
    assert_reads("frames", np.vstack([STATE, STATE + 4, STATE + 8]), "--frame all")
    assert_refused(echo("frames", "--frame 3"), "no --frame 3", "3 frames")


def test_each_particles_own_time_makes_no_frames():
    Path("stars").write_text(f"t,id,{NAMES}\n" + rows(np.c_[[1, 1, 2], 0:3, STATE], ","))
    assert_reads("stars")


@pytest.mark.parametrize(
    "option", ["--frame -2", "--frame 1.5", "--frame x", "--types 1,", "--types 32"]
)
def test_a_bad_choice_is_refused(option):
    assert_refused(echo("-", option, "x,y,z\n1,2,3\n"), option.split()[0], "must")


def test_everything_that_a_run_writes_is_read():
    Path("start.csv").write_text(f"{NAMES}\n" + rows(STATE, ","))
    command = "run start.csv --dim 3 --eps 1 --coupling 1 --time 1 --steps 2"
    result = regsum(f"{command} --trajectory t.csv --xyz t.xyz")
    final = numbers(result)
    for name in ("final.csv", "final.npy"):
        regsum(f"{command} -o {name}")
        assert_reads(name, final)
    assert_reads("t.xyz", final, "--frame -1")
    assert_reads("t.xyz", STATE, "--frame 0")
    last = echo("t.csv", "--frame -1")
    np.testing.assert_array_equal(numbers(last)[:, :6], final[:, :6])
    assert_says(last, "m is 1")
    for name in ("t.csv", "t.xyz"):
        assert_refused(regsum(f"sum {name} --dim 3"), "--frame")
    assert_refused(regsum("sum t.csv --dim 3 --columns _,_,_,x,y,z,_,_,_"), "--frame")


def test_a_vortex_runs_frames_are_read():
    command = "--vortex --dim 2 --eps 0.1"
    blobs = "x,y,gamma\n0,0,1\n1,0,2\n"
    final = regsum(f"run - {command} --time 1 --steps 8 --trajectory t.csv --xyz t.xyz", blobs)
    for name in ("t.csv", "t.xyz"):
        again = regsum(f"run {name} {command} --frame -1 --time 0 --steps 0")
        np.testing.assert_array_equal(numbers(again), numbers(final))


@pytest.fixture
def two_frames():
    Path("two.csv").write_text("step,a,w\n0,0,1\n0,1,1\n1,0,2\n1,4,3\n1,9,1\n")
    return "--dim 1 --columns x=a,q=w"


@pytest.mark.parametrize(
    "command",
    [
        "sum two.csv",
        "run two.csv --time 0 --steps 0",
        "eps two.csv --modelling-error 1e-3",
        "validate two.csv",
        "which two.csv",
        "tune two.csv --quick",
    ],
)
def test_every_command_takes_a_frame_and_named_columns(two_frames, command):
    assert_refused(regsum(f"{command} {two_frames}"), "--frame")
    result = regsum(f"{command} {two_frames} --frame 1")
    assert result.returncode == 0, result.stderr


def test_advice_passes_them_on(two_frames):
    result = regsum(f"advise two.csv {two_frames} --frame -1 --time 0.1 --error 1e-3 --budget 5")
    command = result.stdout.decode().splitlines()[-1].replace("'", "").removeprefix("regsum")
    assert numbers(regsum(command))[:, 7].tolist() == [2, 3, 1]


def test_the_benchmark_takes_them(two_frames):
    program = os.environ["REGSUM_BENCH_PROGRAM"]
    if not Path(program).exists():
        pytest.skip("built without regsum-bench")
    options = "--file two.csv --frame 1 --order 0 --eps 0.1 --threads 1 --variant reference --json"
    command = [program, *f"{options} {two_frames}".split()]
    result = subprocess.run(command, capture_output=True, check=True, timeout=120)
    assert {verdict["particles"] for verdict in json.loads(result.stdout)["verdicts"]} == {3}


def test_targets_have_a_frame_of_their_own(two_frames):
    Path("one.csv").write_text("x\n5\n")
    command = f"sum two.csv {two_frames} --frame 1 --targets"
    assert len(numbers(regsum(f"{command} one.csv"))) == 1
    assert len(numbers(regsum(f"{command} two.csv"))) == 3
    assert len(numbers(regsum(f"{command} two.csv --target-frame 0"))) == 2
    assert_refused(regsum("which --dim 1 --particles 9 --frame 0"), "need a particle file")


def test_fortrans_exponents_of_three_digits():
    result = echo("-", stdin="x y z q\n0.1234-101 -.5-100 0 0.25+101\n")
    assert numbers(result)[0, [0, 1, 7]].tolist() == [0.1234e-101, -0.5e-100, 0.25e101]
    for cell in ("1234-101", "0.1234-10", "0.1e2-101"):
        assert_refused(echo("-", stdin=f"x y z\n0 0 {cell}\n"), "not a number")
