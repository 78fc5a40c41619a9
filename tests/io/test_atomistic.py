"""Extended XYZ and LAMMPS dumps, against ASE."""

import gzip
from pathlib import Path

import ase
import ase.io
import numpy as np
import pytest
from files_support import (
    NAMES,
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


def atoms_of(state):
    atoms = ase.Atoms("HOC", state[:, :3], masses=state[:, 6], charges=state[:, 7], cell=[9, 9, 9])
    atoms.set_velocities(state[:, 3:6])
    return atoms


@pytest.mark.parametrize("name", ["a.xyz", "a.xyz.gz"])
def test_what_ase_writes(name):
    ase.io.write(name, atoms_of(STATE))
    assert_reads(name)
    ase.io.write(name, [atoms_of(STATE), atoms_of(STATE + 4)])
    assert_refused(echo(name), "--frame")
    assert_reads(name, STATE, "--frame 0")
    assert_reads(name, STATE + 4, "--frame -1")


def test_plain_xyz_has_positions_alone():
    ase.io.write("a.xyz", [atoms_of(STATE), atoms_of(STATE + 4)], format="xyz")
    for options in ("", "--columns _,x,y,z"):
        assert_refused(echo("a.xyz", options), "--frame")
        read = numbers(echo("a.xyz", f"{options} --frame 1"))
        np.testing.assert_array_equal(read[:, :3], STATE[:, :3] + 4)


def test_ase_reads_our_frames_and_we_read_what_it_makes_of_them():
    echo("-", "--xyz ours.xyz", f"{NAMES}\n" + rows(STATE))
    atoms = ase.io.read("ours.xyz")
    parts = atoms.positions, atoms.get_velocities(), atoms.get_masses(), atoms.get_initial_charges()
    np.testing.assert_array_equal(np.column_stack(parts), STATE)
    ase.io.write("theirs.xyz", atoms)
    assert_reads("theirs.xyz")

    atoms.set_velocities(-STATE[:, 3:6])
    ase.io.write("theirs.xyz", atoms)
    assert_refused(echo("theirs.xyz"), "line 3", "--columns px=momenta_x", "--columns vx=velo_x")
    assert_reads("theirs.xyz", STATE * [1, 1, 1, -1, -1, -1, 1, 1], "--columns px=momenta_x")
    assert_reads("theirs.xyz", STATE, "--columns vx=velo_x")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("99999999\nProperties=pos:R:3\n1 2 3\n", "says 99999999, but 1 rows"),
        ("100000001\nProperties=pos:R:3\n1 2 3\n", "limit of 100000000"),
        ("1\nProperties=pos:R:3\n1 2 3\n4 5 6\n", "line 4"),
        ("1\nProperties=pos:R:3:m:R\n1 2 3 4\n", "Properties= is broken"),
        ("1\nProperties=pos:R:3:a:R:999999999999\n1 2 3\n", "limit of 4096 columns"),
        ("1\nProperties=pos:R:3\n1 2\n", "line 3: a short row"),
    ],
)
def test_broken_xyz(text, cause):
    assert_refused(echo("-", stdin=text), cause)


@pytest.mark.parametrize("positions", ["x y z", "xu yu zu"])
def test_lammps_frames(positions):
    names = f"{positions} vx vy vz mass q"
    Path("one").write_text("ITEM: UNITS\nlj\nITEM: TIME\n0.5\n" + dump(names, STATE))
    assert_reads("one")
    text = dump(names, STATE) + dump(names, STATE[:2] + 4, count=2)
    Path("two").write_bytes(gzip.compress(text.encode()))
    assert_refused(echo("two"), "--frame")
    assert_reads("two", STATE, "--frame 0")
    assert_reads("two", STATE[:2] + 4, "--frame -1")
    assert len(numbers(regsum("sum one --dim 3 --targets two --target-frame 1"))) == 2


@pytest.mark.parametrize(
    "box", ["pp pp pp\n0 9\n0 8\n0 4", "xy xz yz pp pp pp\n-1 11 2\n-0.5 8 -1\n0 4 -0.5"]
)
def test_scaled_positions_as_ase_reads_them(box):
    Path("a.dump").write_text(dump("xs ys zs", STATE[:, :3] / 8, box))
    expected = ase.io.read("a.dump", format="lammps-dump-text").positions
    np.testing.assert_allclose(numbers(echo("a.dump"))[:, :3], expected, rtol=1e-15)


def test_scaled_positions_start_from_the_boxs_corner():
    result = echo("-", stdin=dump("xs ys zs", np.array([[0.5, 0.25, 1]]), count=1))
    assert numbers(result)[0, :3].tolist() == [4, 0.5, 4]


@pytest.mark.parametrize(
    ("count", "cause"),
    [(2, "more rows than the 2"), (10**8, "but 3 rows"), (10**12, "limit"), ("x", "not a number")],
)
def test_a_wrong_count_of_atoms(count, cause):
    assert_refused(echo("-", stdin=dump("x y z", STATE[:, :3], count=count)), cause)


@pytest.mark.parametrize("free_line", ["Atoms. Timestep: 0", ""])
def test_xyz_with_numbered_species(free_line):
    frame = f"2\n{free_line}\n1 0.5 0 0\n2 1 2 3\n"
    result = echo("-", "--frame 1", frame.replace("0.5", "9") + frame)
    assert numbers(result)[:, :3].tolist() == [[0.5, 0, 0], [1, 2, 3]]
    assert_says(result, "read as XYZ")


def test_a_count_and_a_time_above_numbers_are_no_xyz():
    assert_refused(echo("-", stdin="2\n0.0\n0 1 0 0 0\n1 1 1 2 3\n"), "no header")


@pytest.mark.parametrize("free_line", ["water", "x y z charge"])
def test_xyz_with_further_columns(free_line):
    text = f"2\n{free_line}\nO 0.5 0 0 -0.8 OW\nH 1 2 3 0.4 HW\n"
    assert numbers(echo("-", stdin=text))[:, :3].tolist() == [[0.5, 0, 0], [1, 2, 3]]
    assert_says(echo("-", stdin=text), "q is 1", "'column5'")
    assert numbers(echo("-", "--columns q=column5", text))[:, 7].tolist() == [-0.8, 0.4]


@pytest.mark.parametrize(
    "free_line",
    [
        r'note="a 5\" Properties=x:R:1 disc" Properties=species:S:1:q:R:1:pos:R:3',
        '"Properties"=species:S:1:q:R:1:pos:R:3 "a key"=1',
        "Bob's run Properties\t=\tspecies:S:1:q:R:1:pos:R:3",
    ],
)
def test_the_free_lines_quotes_and_tabs(free_line):
    assert_reads("-", [[1, 2, 3, 0, 0, 0, 1, 7]], stdin=f"1\n{free_line}\nH 7 1 2 3\n")


@pytest.mark.parametrize(
    "text",
    [
        "1\nProperties=pos:R:3:charge:R:1\n0 0 0 1.6e-19\n",
        dump("x y z q", np.array([[0, 0, 0, 1.6e-19]]), "ff ff ff\n0 1\n0 1\n0 1", count=1),
    ],
)
def test_a_file_that_ends_within_its_last_number(text):
    assert regsum("sum - --dim 3", text).stderr == b""
    assert_says(regsum("sum - --dim 3", text[:-2]), "cut short")
