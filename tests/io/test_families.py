"""Two candidates for one column, and remedies that give the right run when they are followed."""

import re
from pathlib import Path

import ase
import ase.io
import numpy as np
import pytest
from files_support import (
    STATE,
    assert_reads,
    assert_refused,
    assert_says,
    dump,
    echo,
    numbers,
    regsum,
    rows,
)

X = STATE[:, :3]
TILTED = "xy xz yz pp pp pp\n-1 11 2\n-0.5 8 -1\n0 4 -0.5"
EDGES = np.array([[9, 0, 0], [2, 8, 0], [-1, -0.5, 4]])


def positions(text, options=""):
    return numbers(echo("-", options, text))[:, :3]


def remedies(result):
    return re.findall(r"--columns (\w+=[^\s()]*[^\s(),])", result.stderr.decode())


def test_an_atomic_number_is_not_z():
    text = "2\nProperties=species:S:1:pos:R:3:Z:I:1:charge:R:1\nH 0 0 0 1 1\nH 0 0 2 1 1\n"
    result = regsum("sum - --dim 3", text)
    gz = 1 / (16 * np.pi)
    np.testing.assert_allclose(numbers(result), [[0, 0, gz], [0, 0, -gz]], rtol=1e-14)
    assert result.stderr == b""


@pytest.mark.parametrize("family", ["pos_x,pos_y,pos_z", "x,y,z", "xu,yu,zu"])
@pytest.mark.parametrize("stray", ["Z", "Y"])
def test_a_metallicity_is_no_coordinate(family, stray):
    text = f"{stray},{family}\n" + rows(np.c_[[0.02] * 3, X], ",")
    np.testing.assert_array_equal(positions(text), X)


def test_a_metallicity_in_an_array_or_past_the_dimension():
    table = np.zeros(3, [("Z", "f8"), ("pos", "f8", 3)])
    table["Z"], table["pos"] = 0.02, X
    np.save("stars.npy", table)
    np.testing.assert_array_equal(numbers(echo("stars.npy"))[:, :3], X)
    text = "pos_x,pos_y,Z\n0,0,0.02\n1,0,0.01\n"
    assert_refused(regsum("sum - --dim 2", text), "'Z' may or may not be", "--columns z=0")
    planar = regsum("sum - --dim 2 --columns z=0", text)
    np.testing.assert_allclose(numbers(planar)[0], [1 / (2 * np.pi), 0], rtol=1e-14)


def test_a_lone_y_in_a_dump_joins_no_family():
    np.testing.assert_array_equal(positions(dump("xu yu zu y", np.c_[X, [9] * 3])), X)


@pytest.mark.parametrize("names", ["xs ys z", "xs y zs", "x ys z", "xs y z"])
def test_scaled_and_plain_coordinates_in_a_tilted_box(names):
    fractions = X / 8
    places = fractions @ EDGES
    table = np.where([name.endswith("s") for name in names.split()], fractions, places)
    np.testing.assert_allclose(positions(dump(names, table, TILTED)), places, rtol=1e-14)


def test_scaled_and_unwrapped_coordinates_in_a_tilted_box_are_refused():
    assert_refused(echo("-", stdin=dump("xs yu z", X, TILTED)), "tilted", "three of one kind")


def test_of_two_whole_families_a_note_names_the_one_taken():
    text = dump("xu yu zu x y z mass", np.c_[X + 10, X, [1] * 3])
    result = echo("-", stdin=text)
    np.testing.assert_array_equal(numbers(result)[:, :3], X)
    assert_says(result, "'x', 'y', 'z' are taken, and not 'xu', 'yu', 'zu'")
    np.testing.assert_array_equal(positions(text, f"--columns {remedies(result)[-1]}"), X + 10)


def test_scaled_positions_can_be_chosen_beside_plain_ones():
    text = dump("x y z xs ys zs", np.c_[X + 1, X / 8], "pp pp pp\n0 8\n0 8\n0 8")
    np.testing.assert_array_equal(positions(text, "--columns x=xs,y=ys,z=zs"), X)


def test_a_vector_of_two_families_gets_a_note():
    result = echo("-", stdin="x,y,pos_z\n" + rows(X, ","))
    np.testing.assert_array_equal(numbers(result)[:, :3], X)
    assert_says(result, "z is taken from 'pos_z'")


def test_of_two_charges_a_note_names_the_one_taken():
    text = "x,y,z,m,initial_charges,charge\n0,0,0,1,5,7\n"
    result = echo("-", stdin=text)
    assert numbers(result)[0, 7] == 7
    assert_says(result, "'charge' is taken, and not 'initial_charges'")
    assert numbers(echo("-", f"--columns {remedies(result)[0]}", text))[0, 7] == 5


def test_the_remedy_for_momenta_without_masses():
    atoms = ase.Atoms("O", momenta=[[16, 32, 48]])
    ase.io.write("a.xyz", atoms)
    result = echo("a.xyz")
    assert_refused(result, "no masses")
    assert remedies(result) == ["m=NAME"]
    exec(re.search(r"atoms\.set_masses\(\S+\(\)\)", result.stderr.decode())[0])
    ase.io.write("a.xyz", atoms)
    np.testing.assert_allclose(numbers(echo("a.xyz"))[:, 3:6], atoms.get_velocities(), rtol=1e-8)


def test_the_remedy_for_momenta_with_doubtful_masses():
    Path("a.csv").write_text("x,y,z,px,py,pz,mass_kg\n0,0,0,2,4,6,2\n")
    (remedy,) = remedies(echo("a.csv"))
    assert_reads("a.csv", [[0, 0, 0, 1, 2, 3, 2, 2]], f"--columns {remedy}")


def test_only_a_missing_axis_may_be_filled_with_0():
    assert remedies(echo("-", stdin="x,y,m\n1,2,3\n")) == ["z=NAME", "z=0"]
    assert remedies(echo("-", stdin="vx,vy,vz,m\n1,2,3,4\n")) == ["x=NAME"]
    filament = "x,y,z,gamma,filament\n0,0,0,1,0\n"
    assert remedies(regsum("sum - --dim 3 --vortex", filament)) == ["gamma_x=NAME"]


@pytest.mark.parametrize("options", ["", "--columns gamma=1"])
def test_vortex_particles_are_not_made_into_a_filament(options):
    text = "x,y,z,gamma_x,gamma_y,gamma_z\n" + rows(STATE[:, :6], ",")
    result = regsum(f"run - --dim 3 --vortex --eps 1 --time 1 --steps 1 {options}", text)
    assert_refused(result, "vortex particles", "closed filaments", "regsum sum --vortex")
    assert remedies(result) == []
    assert numbers(regsum("sum - --dim 3 --vortex", text)).shape == (3, 3)


def test_the_remedy_for_one_loop_without_a_label():
    angles = np.arange(16) * np.pi / 8
    ring = np.c_[np.cos(angles), np.sin(angles), np.zeros(16), np.ones(16)]
    run = "run - --dim 3 --vortex --eps 0.5 --time 0.1 --steps 1"
    bare = "x y z gamma\n" + rows(ring)
    followed = regsum(f"{run} --columns {remedies(regsum(run, bare))[-1]}", bare)
    labelled = regsum(run, "x y z gamma filament\n" + rows(np.c_[ring, np.zeros(16)]))
    np.testing.assert_array_equal(numbers(followed), numbers(labelled))
