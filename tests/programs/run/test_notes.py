"""A forgotten option and a run that has blown up are pointed out, and a sound run is left alone."""

import json

import pytest
from dynamics_support import notes, regsum

STARS = "x,y,z,m\n0,0,0,1\n1,0,0,1\n"


def run(particles, options):
    return regsum("run", "-", *options.split(), input=particles)


@pytest.mark.parametrize(
    ("particles", "options", "note"),
    [
        (STARS, "--dim=3", "these masses repel"),
        ("x,y,z,m,q\n0,0,0,2,2\n1,0,0,1,1\n", "--dim=3", "these masses repel"),
        (STARS, "--dim=2 --gravity=1", "logarithmic law"),
        (STARS, "--dim=1 --gravity=1", "parallel sheets"),
        ("x,y,z,m,q\n0,0,0,1,1\n1,0,0,1,-1\n", "--dim=3 --gravity=1", "are not used"),
        (STARS, "--dim=3 --gravity=1 --order=4", "singular kernel"),
        (STARS, "--dim=3 --gravity=1 --order=4 --eps=0", None),
        (STARS, "--dim=3 --gravity=1", None),
        (STARS, "--dim=3 --coupling=1", None),
        (STARS, "--dim=2 --coupling=-1", None),
        ("x,y,z\n0,0,0\n1,0,0\n", "--dim=3", None),
        ("x,y,z,m,q\n0,0,0,1,1\n1,0,0,1,1\n", "--dim=3", None),
        ("x,y,z,m,q\n0,0,0,2,1\n1,0,0,2,-1\n", "--dim=3", None),
    ],
)
def test_a_force_that_may_not_be_meant_gets_one_note(particles, options, note):
    found = notes(run(particles, f"{options} --time=0.1 --steps=10"))
    assert [note in line for line in found] == ([True] if note else [])


def test_the_remedy_for_planar_data_gives_newtons_law():
    options = "--gravity=1 --time=0 --steps=0 --json"
    planar = "x,y,m\n0,0,1\n2,0,1\n"
    assert "--dim 3, with --columns z=0" in run(planar, f"--dim=2 {options}").stderr
    result = run(planar, f"--dim=3 --columns=z=0 {options}")
    assert json.loads(result.stdout)["energy_final"] == pytest.approx(-0.5, rel=1e-15)


@pytest.mark.parametrize("output", ["", "--json"])
def test_a_run_that_has_blown_up_ends_with_what_to_change(output):
    fall = f"--dim=3 --gravity=1 --time=2 {output}"
    last = run(STARS, f"{fall} --steps=100").stderr.splitlines()[-1]
    assert all(part in last for part in ("blown up", "from -1 to 345", "--eps", "--steps"))
    assert notes(run(STARS, f"{fall} --steps=1000 --eps=0.1")) == []
