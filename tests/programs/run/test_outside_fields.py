"""`--external` in run, eps and advise."""

import json
import math
import shlex
from pathlib import Path

import numpy as np
import pytest
from dynamics_support import LOGS, ORBIT, regsum, summary, table

FIELDS = ["harmonic:1,2,0.5", "uniform:0,0,-1", "logarithmic:1,0.5", "nfw:4,2"]
EXTERNAL = [f"--external={field}" for field in FIELDS]


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("field", "speed", "potential"),
    [
        ("harmonic:1.5", 3, 4.5),
        ("logarithmic:2,1", 4 / math.sqrt(5), 2 * math.log(5)),
        ("nfw:3,2", math.sqrt(1.5 * (math.log(2) - 0.5)), -1.5 * math.log(2)),
    ],
)
def test_a_body_circles_at_the_fields_speed(field, speed, potential):
    Path("one.csv").write_text(f"x,y,z,vx,vy,vz,m\n2,0,0,0,{speed!r},0,3\n")
    quarter_turn = [f"--time={math.pi / speed!r}", "--steps=1000"]
    result = summary("one.csv", "--dim=3", f"--external={field}", *quarter_turn, "-o", "f.csv")
    assert [table("f.csv")[axis] for axis in "xyz"] == pytest.approx([0, 2, 0], abs=1e-10)
    assert result["energy_initial"] == pytest.approx(3 * (speed**2 / 2 + potential), rel=1e-14)


def test_fields_add_up_and_count_in_the_energy():
    run = [*ORBIT, "--time=0.25", "--steps=2000"]
    result = summary(*run, *EXTERNAL, "--diagnostics=d.csv")
    assert result["external"] == FIELDS
    alone = summary(*run)["energy_initial"]
    parts = [summary(*run, option)["energy_initial"] - alone for option in EXTERNAL]
    assert result["energy_initial"] == pytest.approx(alone + sum(parts), rel=1e-13)
    assert np.ptp(table("d.csv")["kinetic"]) > 0.01
    assert np.ptp(table("d.csv")["energy"]) < 1e-8


def test_a_resumed_run_keeps_its_fields():
    def outputs():
        return [Path(name).read_text() for name in ("t.csv", "t.xyz", "d.csv", "f.csv")]

    run = [*ORBIT, *EXTERNAL, "--dt=0.0078125", *LOGS, "-o", "f.csv"]
    unbroken = summary(*run, "--time=0.125"), outputs()
    summary(*run, "--time=0.0625", "--checkpoint=saved")
    assert Path("saved").read_bytes()[8] == 3
    assert (summary("--resume=saved", "--time=0.125"), outputs()) == unbroken


def test_eps_measures_against_the_energy_with_the_field():
    model = [*ORBIT[:3], "--gravity=1", "--external=harmonic:30"]
    eps = regsum("eps", *model, "--modelling-error=1e-6").stdout.strip()
    result = summary(*model, f"--eps={eps}", "--time=0", "--steps=0")
    assert result["modelling_error"] == pytest.approx(1e-6, rel=1e-6)


def test_advice_holds_in_the_field():
    Path("pair.csv").write_text("x,vx,q\n-1,0,1\n0.5,0,-1\n")
    goal = ["--dim=1", "--external=harmonic:5", "--time=3", "--error=1e-5", "--budget=5"]
    advice = json.loads(regsum("advise", "pair.csv", *goal, "--json").stdout)
    result = summary(*shlex.split(advice["command"])[2:])
    assert result["external"] == ["harmonic:5"]
    assert result["hamiltonian_error"] <= advice["error"] <= 1e-5


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([*ORBIT, "--external=kepler:1"], "--external kepler:1: the fields are harmonic"),
        ([*ORBIT, "--external=uniform:1"], "one acceleration for each axis"),
        ([*ORBIT, "--external=nfw:1,0"], "a positive scale radius"),
        ([*ORBIT, "--external=harmonic:inf"], "must be finite"),
        ([*ORBIT, "--external=harmonic:" + "0" * 200], "over 127 characters"),
        ([*ORBIT, *["--external=harmonic:1"] * 33], "at most 32 times"),
        ([*ORBIT[:2], "--vortex", "--external=harmonic:1"], "--vortex takes no"),
        (["--resume=saved", "--external=harmonic:1"], "leave those options out"),
    ],
)
def test_a_bad_field_is_named(arguments, cause):
    assert cause in regsum("run", *arguments, "--time=1", "--steps=1", "-o", "f", code=2).stderr
    assert not Path("f").exists()
