"""An output is what its name says, by the readers that its users have."""

import os
from pathlib import Path

import ase.io
import h5py
import numpy as np
import pytest
from files_support import assert_refused, assert_says, echo, needs_hdf5, numbers, regsum

IDS = [2**64 - 1, 2**53 + 1, 7]
STARS = f"""id,type,x,y,z,m,eps,time
{IDS[0]},4,0,0,0,1,0.5,2.5
{IDS[1]},1,1,0,0.25,2,0.25,2.5
{IDS[2]},4,0,2,1,3,0.5,2.5
"""
X = np.array([[0, 0, 0], [1, 0, 0.25], [0, 2, 1]])
SUM = "sum stars.csv --dim 3 --eps file --gravity 1 --potential --hessian"


@pytest.fixture(autouse=True)
def stars(folder):
    Path("stars.csv").write_text(STARS)


def write(name, options=""):
    result = regsum(f"{SUM} {options} -o {name}")
    assert (result.returncode, result.stdout, result.stderr) == (0, b"", b"")
    return numbers(regsum(f"{SUM} {options}"))


@pytest.mark.parametrize(
    ("name", "load"),
    [
        ("a.tsv", lambda name: np.loadtxt(name, delimiter="\t", skiprows=1)),
        ("a.NPY", np.load),
        ("a.txt", lambda name: np.loadtxt(name, delimiter=",", skiprows=1)),
    ],
)
def test_tables(name, load):
    field = write(name)
    np.testing.assert_array_equal(load(name), field)


def test_ase_reads_a_field_with_its_box_and_ids():
    field = write("a.xyz", "--box 4,0,5")
    atoms = ase.io.read("a.xyz")
    assert (atoms.pbc.tolist(), atoms.cell.lengths().tolist()) == ([1, 0, 1], [4, 0, 5])
    assert [int(text) for text in atoms.arrays["id"]] == IDS
    assert (atoms.arrays["type"].tolist(), atoms.info["Time"]) == ([4, 1, 4], 2.5)
    parts = [atoms.arrays[name] for name in ("positions", "acceleration", "potential", "hessian")]
    np.testing.assert_array_equal(np.column_stack(parts), np.c_[X, field])


@needs_hdf5
def test_a_snapshot_is_sorted_by_type_and_keeps_its_ids():
    field = write("a.hdf5", "--box 4")
    with h5py.File("a.hdf5") as file:
        header = file["Header"].attrs
        assert (header["Time"], header["BoxSize"]) == (2.5, 4)
        assert header["NumPart_Total"].tolist() == [0, 1, 0, 0, 2, 0]
        for kind, rows in ((1, [1]), (4, [0, 2])):
            group = file[f"PartType{kind}"]
            assert group["ParticleIDs"][:].tolist() == [IDS[j] for j in rows]
            names = "Coordinates", "Acceleration", "Potential", "Hessian"
            stored = np.column_stack([group[name][:] for name in names])
            np.testing.assert_array_equal(stored, np.c_[X, field][rows])


@pytest.mark.parametrize("name", ["a.xyz", pytest.param("a.h5", marks=needs_hdf5)])
@pytest.mark.parametrize("box", ["4", "4,0,5", "none"])
def test_what_we_write_reads_back_with_its_box_widths_and_ids(name, box):
    field = write(name, f"--box {box}")
    again = f"{SUM.replace('stars.csv', name)} --box file"
    assert regsum(f"{again} -o again.xyz").returncode == 0
    atoms = ase.io.read("again.xyz")
    order = [IDS.index(int(text)) for text in atoms.arrays["id"]]
    assert (sorted(order), atoms.info["Time"]) == ([0, 1, 2], 2.5)
    np.testing.assert_allclose(numbers(regsum(again)), field[order], rtol=1e-12, atol=1e-14)


@needs_hdf5
def test_a_type_that_a_snapshot_cannot_hold():
    text = "type,x,q\n40,0,1\n"
    assert_refused(regsum("sum - --dim 1 -o a.hdf5", text), "type 40", "--columns type=1")
    assert not Path("a.hdf5").exists()
    assert regsum("sum - --dim 1 -o a.hdf5 --columns type=1", text).returncode == 0
    with h5py.File("a.hdf5") as file:
        assert list(file) == ["Header", "PartType1"]


@pytest.mark.parametrize("name", ["x.npz", "x.csv.gz", "x.json", "x.parquet", "x.XLSX"])
def test_a_format_that_is_not_written_is_refused_before_the_input_is_read(name):
    assert_refused(regsum(f"sum missing.csv --dim 3 -o {name}"), f"-o {name}")
    assert os.listdir() == ["stars.csv"]


def as_xyz(text):
    assert regsum("sum - --dim 1 -o a.xyz", text).returncode == 0
    return ase.io.read("a.xyz")


@pytest.mark.parametrize(
    ("cell", "number"), [(f"{2**53 + 1}.0", 2**53 + 1), (-(2**63), -(2**63)), ("1e3", 1000)]
)
def test_ids_stay_exact(cell, number):
    assert int(as_xyz(f"id,x\n{cell},0\n").arrays["id"][0]) == number


@pytest.mark.parametrize("cell", ["a7", "0.5", 2**64])
def test_ids_that_cannot_be_kept_get_a_note(cell):
    assert_says(echo("-", stdin=f"id,x,y,z\n{cell},0,0,0\n"), "no ids are kept")


@pytest.mark.parametrize(
    ("text", "time"),
    [
        ("# t = 1.5\nx\n0\n", 1.5),
        ("t,x\n1.5,0\n1.5,1\n", 1.5),
        ("t,x\n1.5,0\n2.5,1\n", None),
        ("T (K),x\n300,0\n300,1\n", None),
        ("# T = 300\nx\n0\n", None),
    ],
)
def test_the_time_of_a_table(text, time):
    assert as_xyz(text).info.get("Time") == time
