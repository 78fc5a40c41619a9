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


def test_every_available_variant_is_within_its_bound():
    done = regsum("validate", "--quick", "--json")
    report = json.loads(done.stdout)
    listed = json.loads(regsum("info", "--json").stdout)["variants"]
    available = {row["name"]: row for row in listed if row["available"]}
    assert done.returncode == 0 and report["passed"]
    assert [row["name"] for row in report["variants"]] == list(available)
    for row in report["variants"]:
        gradient = row["gradient"]
        full = (32 + 4 * gradient["order"]) * 2**-52
        variant = available[row["name"]]
        bounds = [] if variant["needs_tolerance"] else [full]
        bounds += [] if variant["accuracy"] == "full" else [1e-6]
        assert gradient["bound"] in bounds
        assert gradient["error"] <= gradient["bound"]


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
        ("-", "--dim is required"),
        ("- --dim 2 --quick", "built-in"),
    ],
)
def test_bad_usage_is_named(arguments, cause):
    done = regsum("validate", *arguments.split(), text=PARTICLES)
    assert (done.returncode, done.stdout) == (2, "")
    assert cause in done.stderr
