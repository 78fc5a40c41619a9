"""A file's own box, image flags and redshift."""

import ase
import ase.io
import numpy as np
import pytest
from files_support import STATE, assert_refused, assert_says, dump, numbers, regsum, rows

X = STATE[:, :3]
SUM = "sum - --dim 3"


def xyz(pairs):
    return f"3\nProperties=pos:R:3:charge:R:1 {pairs}\n" + rows(STATE[:, [0, 1, 2, 7]])


def charges(box):
    return dump("x y z q", STATE[:, [0, 1, 2, 7]], box)


@pytest.mark.parametrize(
    ("text", "periods"),
    [
        (xyz('Lattice="9 0 0 0 8 0 0 0 7" pbc="T T T"'), "9,8,7"),
        (xyz('Lattice="9 0 0 0 8 0 0 0 7"'), "9,8,7"),
        (xyz('Lattice="9 0 0 0 8 0 1 1 7" pbc="T T F"'), "9,8,0"),
        (xyz("pbc=[F, T, F] Lattice=[[9, 0, 0], [0, 8, 0], [0, 0, 7]]"), "0,8,0"),
        (charges("pp pp pp\n-1 8\n-2 6\n0 7"), "9,8,7"),
        (charges("pp fs pp\n-1 8\n-2 6\n0 7"), "9,0,7"),
        (charges("xy xz yz pp pp pp\n-1 8 0\n-2 6 0\n0 7 0"), "9,8,7"),
    ],
)
def test_the_files_box_gets_a_note_whose_remedies_work(text, periods):
    free, periodic = regsum(SUM, text), regsum(f"{SUM} --box file", text)
    assert_says(free, "periodic", "--box file", "--box none")
    chosen = regsum(f"{SUM} --box none", text)
    assert (chosen.stdout, chosen.stderr, periodic.stderr) == (free.stdout, b"", b"")
    assert periodic.stdout == regsum(f"{SUM} --box {periods}", text).stdout != free.stdout


def test_a_cell_that_ase_made_from_right_angles_is_not_tilted():
    ase.io.write("a.xyz", ase.Atoms("HHH", X, cell=[9, 8, 7, 90, 90, 90], pbc=[1, 0, 1]))
    own, given = (regsum(f"sum a.xyz --dim 3 --box {box}") for box in ("file", "9,0,7"))
    np.testing.assert_array_equal(numbers(own), numbers(given))


@pytest.mark.parametrize("text", [xyz('pbc="F F F"'), charges("ff ss fm\n-1 8\n-2 6\n0 7")])
def test_a_box_with_no_periodic_axis_is_free_space(text):
    free = regsum(SUM, text)
    assert (regsum(f"{SUM} --box file", text).stdout, free.stderr) == (free.stdout, b"")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (xyz('Lattice="9 0 0 1 8 0 0 0 7"'), "tilted"),
        (charges("xy xz yz pp pp pp\n-1 11 2\n-0.5 8 -1\n0 4 -0.5"), "tilted"),
        (xyz('Lattice="9 0 0 0 8"'), "cannot be understood"),
        (xyz('pbc="T T T"'), "no period"),
        (xyz(""), "states no box"),
        ("x,y,z\n1,2,3\n", "states no box"),
    ],
)
def test_a_box_that_cannot_be_taken(text, cause):
    assert_refused(regsum(f"{SUM} --box file", text), "--box file", cause)
    assert b"--box file" not in regsum(SUM, text).stderr


def test_each_frame_has_its_own_box():
    first, second = charges("pp pp pp\n0 9\n0 9\n0 9"), charges("pp pp pp\n0 8\n0 8\n0 8")
    for frame, period in ((0, 9), (1, 8), (-1, 8)):
        own = regsum(f"{SUM} --box file --frame {frame}", first + second)
        np.testing.assert_array_equal(numbers(own), numbers(regsum(f"{SUM} --box {period}", first)))
    assert_refused(regsum(f"{SUM} --box file --frame all", first + second), "different boxes")


@pytest.mark.parametrize(
    ("names", "flag", "noted"), [("x y z", 1, True), ("x y z", 0, False), ("xu yu zu", 1, False)]
)
def test_image_flags(names, flag, noted):
    result = regsum(SUM, dump(f"{names} ix iy iz", np.c_[X, np.eye(3) * flag]))
    assert (b"image flags" in result.stderr) == noted
