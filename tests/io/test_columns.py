"""A column that was meant is never dropped in silence."""

from pathlib import Path

import numpy as np
import pytest
from files_support import STATE, assert_refused, assert_says, echo, numbers, regsum, rows

FIELD = b"gx\n1.5\n-1\n"
DRIFT = "run - --dim 1 --time 1 --steps 1 --integrator leapfrog"


def pair(header, options=""):
    return regsum(f"sum - --dim 1 {options}", f"{header}\n0,2\n4,3\n")


@pytest.mark.parametrize(
    "header", ["pos_x,m", "x,particle_mass", "X_pos,Charge", "position.x,ParticleMass", "rx,masses"]
)
def test_a_name_with_one_meaning_is_read_in_silence(header):
    result = pair(header)
    assert (result.stdout, result.stderr) == (FIELD, b"")


@pytest.mark.parametrize("name", ["weight", "Weights", "gamma", "GM", "strength"])
def test_a_sum_takes_the_only_weight_and_says_so(name):
    result = pair(f"x,{name}")
    assert result.stdout == FIELD
    assert_says(result, f"q is taken from '{name}'")


@pytest.mark.parametrize("name", ["w", "mass_kg", "Msun", "net_charge", "stellarMass", "q_1"])
def test_a_doubtful_weight_is_refused_with_remedies_that_work(name):
    assert_refused(pair(f"x,{name}"), f"'{name}'", f"--columns q={name}", "--columns q=1")
    assert pair(f"x,{name}", f"--columns q={name}").stdout == FIELD
    assert pair(f"x,{name}", "--columns q=1").stdout == b"gx\n0.5\n-0.5\n"


def test_two_weights_are_refused():
    assert_refused(regsum("sum - --dim 1", "x,weight,GM\n0,1,2\n"), "'weight'", "'GM'", "--columns")


@pytest.mark.parametrize("name", ["weight", "GM"])
def test_a_run_does_not_guess_the_masses(name):
    assert_refused(regsum(DRIFT, f"x,{name}\n0,2\n"), f"--columns m={name}")


@pytest.mark.parametrize("name", ["vel_x", "velocity_x", "x_vel", "Vx (km/s)", "xdot"])
def test_spellings_of_a_velocity(name):
    assert numbers(regsum(DRIFT, f"x,{name},m\n0,1,1\n"))[0, 0] == 1


def test_u_v_w_are_velocities_with_a_note():
    result = echo("-", stdin="x,y,z,u,v,w,m,q\n" + rows(STATE, ","))
    np.testing.assert_array_equal(numbers(result), STATE)
    assert_says(result, "vx is taken from 'u'", "vz is taken from 'w'")


def test_momenta_are_divided_by_the_masses():
    assert numbers(regsum(DRIFT, "x,px,m\n0,6,2\n"))[0, 0] == 3
    assert_refused(regsum(DRIFT, "x,px\n0,6\n"), "'px' is a momentum", "--columns m=")
    assert_refused(regsum(DRIFT, "x,px,m\n0,6,0\n"), "line 2", "mass of 0")


@pytest.mark.parametrize(
    ("names", "doubt"),
    [("vx,vy,vs", "vs"), ("vx,vy,w", "w"), ("v1,v2,v3", "v1"), ("vx,vy,pz", "pz")],
)
def test_a_column_that_may_be_a_missing_velocity_is_refused(names, doubt):
    result = echo("-", stdin=f"x,y,z,{names},m,q\n" + rows(STATE, ","))
    assert_refused(result, f"'{doubt}'", f"={doubt}")


@pytest.mark.parametrize(
    ("table", "parts"),
    [
        ("x,rho\n0,2\n4,3\n", ["q is 1", "not used: 'rho'"]),
        ("x,m,rho\n0,2,1\n4,3,1\n", ["q is taken from 'm'", "not used: 'rho'"]),
    ],
)
def test_a_default_beside_an_unused_column_gets_one_note(table, parts):
    result = regsum("sum - --dim 1", table)
    assert result.returncode == 0
    assert_says(result, *parts)


@pytest.mark.parametrize(
    "table", ["x\n0\n4\n", "x,q,rho\n0,2,1\n4,3,1\n", "x,vx,m\n0,1,2\n4,1,3\n"]
)
def test_no_note_without_both_a_default_and_an_unused_column(table):
    result = regsum("sum - --dim 1", table)
    assert (result.returncode, result.stderr) == (0, b"")


def test_named_columns_and_constants():
    assert pair("pos_0,w", "--columns q=w,x=pos_0").stdout == FIELD
    assert pair("a (AU),b", "--columns x=a,q=B").stdout == FIELD
    planar = numbers(echo("-", "--columns z=0,m=2", "x,y\n1,2\n"))
    assert planar.tolist() == [[1, 2, 0, 0, 0, 0, 2, 2]]
    listed = numbers(echo("-", "--columns y,x,z=5", "1 2\n"))
    assert listed.tolist() == [[2, 1, 5, 0, 0, 0, 1, 1]]
    swapped = numbers(echo("-", "--columns x=y,y=x", "x,y,z\n1,2,3\n"))
    assert swapped[0, :3].tolist() == [2, 1, 3]


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ("q=absent", "'absent'"),
        ("r=x", "'r' is none of"),
        ("q=", "needs a column's name"),
        ("q=nan", "finite number"),
        ("q=1e200", "beyond the limit"),
        ("q=1,q=2", "twice"),
        ("x,q=w", "not both"),
    ],
)
def test_bad_named_columns(columns, cause):
    assert_refused(pair("x,w", f"--columns {columns}"), cause)


def test_the_sources_named_columns_do_not_bind_the_targets():
    Path("targets.csv").write_text("x\n1\n")
    result = pair("a,w", "--columns x=a,q=w --targets targets.csv")
    assert (result.stdout, result.stderr) == (b"gx\n0.5\n", b"")
