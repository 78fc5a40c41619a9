"""regsum validate, as a user runs it."""

import json
import os
import subprocess
from pathlib import Path

import pytest

PARTICLES = "x,y,q\n0,0,1\n1,0,-2\n0.5,0.25,3\n0,0,1\n"


def regsum(*arguments, text=None):
    command = [os.environ["REGSUM_PROGRAM"], *map(str, arguments)]
    return subprocess.run(command, input=text, capture_output=True, text=True)


@pytest.mark.parametrize("tol", [0, 1e-6])
def test_every_available_variant_is_within_its_bound(tol):
    done = regsum("validate", "--json", *(["--tol", tol, "--particles", 5] if tol else ["--quick"]))
    report = json.loads(done.stdout)
    listed = json.loads(regsum("info", "--json").stdout)["variants"]
    available = {row["name"]: row for row in listed if row["available"]}
    assert done.returncode == 0 and report["passed"]
    assert [row["name"] for row in report["variants"]] == list(available)
    for row in report["variants"]:
        variant = available[row["name"]]
        if not tol and variant["needs_tolerance"]:
            assert row["full_accuracy_gradient"] is None
            continue
        if tol and variant["accuracy"] == "full":
            continue
        gradient = row["gradient" if tol else "full_accuracy_gradient"]
        assert gradient["bound"] == (tol or (32 + 4 * gradient["order"]) * 2**-52)
        assert gradient["error"] <= gradient["bound"]


def test_each_kind_is_checked_and_has_its_bound():
    report = json.loads(regsum("validate", "--particles", 9, "--json").stdout)
    rows = {row["name"]: row for row in report["variants"]}
    kinds = rows["reference"]["kinds"]
    assert kinds["screening"]["screening"] > 0 and kinds["widths"]["widths"]
    assert max(kinds["box"]["box"]) > 0 and kinds["hessian"]
    pairs = rows["portable-pairs"]
    assert all(pairs["kinds"][kind] for kind in ("screening", "widths", "hessian"))
    assert pairs["hessian"]["bound"] == (128 + 16 * pairs["hessian"]["order"]) * 2**-52


def test_the_table_fits_100_columns():
    lines = regsum("validate", "--particles", 9).stdout.splitlines()
    assert "bound" in lines[0] and lines[1].startswith("reference")
    assert max(map(len, lines)) <= 100


@pytest.mark.parametrize(
    ("option", "content", "shape"),
    [
        (None, "", "self"),
        ("--targets", "x,y\n3,4\n", "targets"),
        ("--weights", "1 2 3 4\n" * 4, "dense"),
    ],
)
def test_the_users_particles(tmp_path, option, content, shape):
    (tmp_path / "more").write_text(content)
    more = [option, tmp_path / "more"] if option else []
    kernel = ["--dim", 2, "--order", 5, "--eps", 0.3]
    done = regsum("validate", "-", *kernel, "--json", *more, text=PARTICLES)
    worst = [row["gradient"] for row in json.loads(done.stdout)["variants"]]
    assert done.returncode == 0
    assert {(row["dim"], row["order"], row["eps"], row["shape"]) for row in worst} == {
        (2, 5, 0.3, shape)
    }


@pytest.mark.parametrize(
    ("options", "kinds"),
    [
        ("--eps 0.1", set()),
        ("--eps 0.1 --screening 2 --hessian", {"screening", "hessian"}),
        ("--eps file --box 1.5,0", {"widths", "box"}),
    ],
)
def test_the_users_kind_of_sum(options, kinds):
    text = "x,y,q,eps\n0,0,1,0.1\n1,0,-2,0\n0.5,0.25,3,0.3\n"
    done = regsum("validate", "-", "--dim", 2, "--order", 3, "--json", *options.split(), text=text)
    assert done.returncode == 0
    for row in json.loads(done.stdout)["variants"]:
        assert {kind for kind, worst in row["kinds"].items() if worst} == kinds
        assert row["gradient"]["box"] == [1.5 if "box" in kinds else 0, 0]


def test_a_box_and_a_screening_narrow_the_built_in_checks():
    narrowed = ["validate", "--dim", 2, "--particles", 3, "--variant", "reference", "--json"]
    (row,) = json.loads(regsum(*narrowed, "--box", "none", "--screening", 0).stdout)["variants"]
    assert row["kinds"]["box"] is row["kinds"]["screening"] is None and row["kinds"]["widths"]
    (row,) = json.loads(regsum(*narrowed, "--box", "0,3", "--screening", 2).stdout)["variants"]
    worst = row["gradient"]
    assert worst["box"][0] == 0 and worst["box"][1] * worst["screening"] == pytest.approx(6)


def test_a_nan_exits_with_1():
    program = Path(os.environ["REGSUM_BUILD_DIR"], "bin/wrong_validate")
    table, data = (
        subprocess.run([program, "--particles", "4", *more], capture_output=True, text=True)
        for more in ([], ["--json"])
    )
    assert table.returncode == data.returncode == 1
    assert "FAIL" in table.stdout and "validation failed" in table.stderr
    reference, *others = json.loads(data.stdout)["variants"]
    assert reference["passed"] and others
    assert all(not row["passed"] and row["gradient"]["error"] is None for row in others)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--variant fastest", "--variant fastest"),
        ("--variant portable-pairs-geometric --dim 3", "dimension"),
        ("--particles 1", "--particles"),
        ("--targets more", "need a particle file"),
        ("--box file", "needs a particle file"),
        ("--eps file", "needs a particle file"),
        ("-o report.npz", "report.npz"),
        ("--screening -1", "--screening"),
        ("- --dim 2 --weights more --box 1", "--weights takes no"),
        ("-", "--dim is required"),
        ("- --dim 2 --quick", "built-in"),
    ],
)
def test_bad_usage_is_named(arguments, cause):
    done = regsum("validate", *arguments.split(), text=PARTICLES)
    assert (done.returncode, done.stdout) == (2, "")
    assert cause in done.stderr
