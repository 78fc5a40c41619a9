"""Gadget's and SWIFT's HDF5 snapshots, as h5py writes them."""

from pathlib import Path

import h5py
import numpy as np
import pytest
from files_support import STATE, assert_reads, assert_refused, assert_says, echo, numbers, regsum

# One particle of gas with its own mass, and two of dark matter that share one.
BODIES = np.c_[STATE[:, :6], [2, 0.25, 0.25], [2, 0.25, 0.25]]


def write(path, gas=BODIES[:1], halo=BODIES[1:], dtype="f8", **storage):
    with h5py.File(path, "w") as file:
        header = file.create_group("Header").attrs
        header["NumPart_ThisFile"] = np.array([len(gas), len(halo), 0, 0, 0, 0], "u4")
        header["NumPart_Total"] = np.array([1, 2, 0, 0, 0, 0], "u4")
        header["MassTable"] = [0, 0.25, 0, 0, 0, 0]
        header["NumFilesPerSnapshot"] = 1
        for kind, bodies in enumerate((gas, halo)):
            datasets = {"Coordinates": bodies[:, :3], "Velocities": bodies[:, 3:6]}
            datasets["ParticleIDs"] = np.arange(len(bodies))
            if kind == 0:
                datasets |= {"Masses": bodies[:, 6], "Density": 7 * bodies[:, 6]}
            for name, data in datasets.items() if len(bodies) else ():
                file.create_dataset(f"PartType{kind}/{name}", data=data, dtype=dtype, **storage)


@pytest.fixture(autouse=True)
def snapshot(folder):
    write("snap.hdf5")
    result = echo("snap.hdf5")
    if b"built without HDF5" in result.stderr:
        assert_refused(result, "snap.hdf5", "libhdf5", ".npy")
        pytest.skip("built without HDF5")


@pytest.mark.parametrize(
    "storage", [{}, {"dtype": ">f4"}, {"compression": "gzip", "shuffle": True}]
)
def test_all_types_with_the_mass_table(storage):
    write("snap", **storage)
    assert_reads("snap", BODIES)
    assert_says(echo("snap"), "1 of PartType0, 2 of PartType1", "--types")
    np.testing.assert_array_equal(
        numbers(echo("-", stdin=Path("snap").read_bytes()))[:, :8], BODIES
    )


def test_types_and_named_datasets():
    assert_reads("snap.hdf5", BODIES[1:], "--types 1")
    assert_reads("snap.hdf5", BODIES, "--types 1,0")
    assert numbers(echo("snap.hdf5", "--types 0 --columns q=Density"))[0, 6:8].tolist() == [2, 14]
    assert_refused(echo("snap.hdf5", "--columns q=Density"), "'Density'", "PartType1")
    assert_refused(echo("snap.hdf5", "--types 4"), "no PartType4")
    assert_refused(echo("-", "--types 1", "x,y,z\n1,2,3\n"), "--types is for HDF5")


def test_the_halos_field_at_the_gas():
    result = regsum("sum snap.hdf5 --dim 3 --types 1 --targets snap.hdf5 --target-types 0")
    apart = BODIES[0, :3] - BODIES[1:, :3]
    expected = -0.25 * apart / (4 * np.pi * np.linalg.norm(apart, axis=1, keepdims=True) ** 3)
    np.testing.assert_allclose(numbers(result), [expected.sum(axis=0)], rtol=1e-13)


def test_a_snapshot_in_pieces_is_read_whole():
    write("snap.0.hdf5", halo=BODIES[1:2])
    write("snap.1.hdf5", gas=BODIES[:0], halo=BODIES[2:])
    assert_refused(echo("snap.0.hdf5"), "claims 2 of PartType1 in all")
    for name in ("snap.0.hdf5", "snap.1.hdf5"):
        with h5py.File(name, "r+") as file:
            file["Header"].attrs["NumFilesPerSnapshot"] = 2
    assert_reads("snap.1.hdf5", BODIES)
    Path("snap.0.hdf5").unlink()
    assert_refused(echo("snap.1.hdf5"), "snap.0.hdf5")


@pytest.mark.parametrize(
    ("attribute", "value", "cause"),
    [
        ("MassTable", [0, 0], "no mass in the MassTable"),
        ("MassTable", [0, np.nan], "not a finite"),
        ("NumFilesPerSnapshot", 8, "one of a snapshot's 8 files"),
    ],
)
def test_a_header_that_does_not_hold(attribute, value, cause):
    with h5py.File("snap.hdf5", "r+") as file:
        file["Header"].attrs[attribute] = value
    assert_refused(echo("snap.hdf5"), cause)


@pytest.mark.parametrize(
    ("count", "chunks", "cause"),
    [(10**8, None, "claims more"), (10**8, (64, 3), "claims more"), (10**9, None, "limit")],
)
def test_rows_that_were_never_written(count, chunks, cause):
    with h5py.File("hollow.hdf5", "w") as file:
        file.create_dataset("PartType1/Coordinates", (count, 3), "f8", chunks=chunks)
    assert_refused(echo("hollow.hdf5", "--columns m=1"), cause)


def test_other_broken_files():
    Path("cut.hdf5").write_bytes(Path("snap.hdf5").read_bytes()[:3000])
    assert_refused(echo("cut.hdf5"), "cut short")
    with h5py.File("other.hdf5", "w") as file:
        file["x"] = STATE
    assert_refused(echo("other.hdf5"), "no snapshot")
    with h5py.File("snap.hdf5", "r+") as file:
        file["PartType1/Masses"] = [1.0]
    assert_refused(echo("snap.hdf5"), "PartType1/Masses is not as long")


def edit():
    return h5py.File("snap.hdf5", "r+")


@pytest.mark.parametrize("counts", [["NumPart_Total"], ["NumPart_Total", "NumPart_ThisFile"]])
def test_a_cut_out_that_keeps_the_old_counts(counts):
    with edit() as file:
        for name in counts:
            file["Header"].attrs[name] = [1, 10**9]
    assert_reads("snap.hdf5", BODIES)
    assert_says(echo("snap.hdf5"), "claims 1000000000 of PartType1, but there are 2")


def test_a_type_that_was_switched_off():
    with edit() as file:
        del file["PartType0"]
    assert_reads("snap.hdf5", BODIES[1:])
    assert_says(echo("snap.hdf5"), "claims 1 of PartType0, but there are 0")


def test_a_piece_that_has_lost_its_share_of_a_type():
    write("snap.0.hdf5", halo=BODIES[1:2])
    write("snap.1.hdf5", gas=BODIES[:0], halo=BODIES[2:])
    for name in ("snap.0.hdf5", "snap.1.hdf5"):
        with h5py.File(name, "r+") as file:
            file["Header"].attrs["NumFilesPerSnapshot"] = 2
    with h5py.File("snap.1.hdf5", "r+") as file:
        del file["PartType1"]
    assert_refused(echo("snap.0.hdf5"), "claims 2 of PartType1 in all, but there are 1")


def test_tracers_without_coordinates_are_left_out():
    with edit() as file:
        file["PartType3/TracerID"] = file["PartType3/ParentID"] = [5, 6]
        file["Header"].attrs["NumPart_ThisFile"] = [1, 2, 0, 2]
    assert_reads("snap.hdf5", BODIES)
    assert_says(echo("snap.hdf5"), "PartType3 has no Coordinates")
    assert_refused(echo("snap.hdf5", "--types 3"), "no Coordinates in PartType3")


@pytest.mark.parametrize("size", [512, 4096, 1 << 20])
def test_a_user_block(size):
    with h5py.File("block.hdf5", "w", userblock_size=size) as file, edit() as source:
        for name in source:
            source.copy(name, file)
    assert_reads("block.hdf5", BODIES)


def test_a_metallicity_is_no_coordinate():
    with edit() as file:
        file["PartType0/Z"] = [0.02]
    assert_reads("snap.hdf5", BODIES)


def damage(name):
    """Gives the dataset's layout a version that no library knows, as a newer one's would have."""
    with edit() as file:
        file[name] = np.ones((2, 3) if "Velocities" in name else 2)
        address = file[name].id.get_offset().to_bytes(8, "little")
    image = Path("snap.hdf5").read_bytes()
    assert image.count(b"\x03\x01" + address) == 1
    Path("snap.hdf5").write_bytes(image.replace(b"\x03\x01" + address, b"\x63\x01" + address))


@pytest.mark.parametrize("name", ["PartType1/Velocities", "PartType1/Masses"])
@pytest.mark.parametrize(
    ("stand_in", "cause"),
    [
        (h5py.ExternalLink("other.hdf5", "/data"), "link to another file"),
        (h5py.SoftLink("/nothing"), "cannot be opened"),
        (np.ones((2, 3, 1)), "one axis or two"),
        (None, "newer libhdf5"),
    ],
)
def test_a_dataset_that_cannot_be_opened_is_not_absent(name, stand_in, cause):
    with edit() as file:
        file.pop(name, None)
        if stand_in is not None:
            file[name] = stand_in
    if stand_in is None:
        damage(name)
    assert_refused(echo("snap.hdf5"), name, cause)
    assert regsum("sum snap.hdf5 --dim 3").returncode == (2 if "Masses" in name else 0)


def test_ids_that_cannot_be_read_are_dropped_with_a_note():
    with edit() as file:
        del file["PartType1/ParticleIDs"]
        file["PartType1/ParticleIDs"] = [1]
    assert_reads("snap.hdf5", BODIES)
    assert_says(echo("snap.hdf5"), "no ids are kept")


@pytest.mark.parametrize(("size", "periods"), [(20, "20"), ([20, 30, 0], "20,30,0")])
def test_the_box_and_the_redshift(size, periods):
    with edit() as file:
        file["Header"].attrs.update(BoxSize=size, Redshift=3, Time=0.25)
    command = "sum snap.hdf5 --dim 3"
    assert_says(regsum(command), "--box file", "redshift is 3", "comoving")
    own, given = (numbers(regsum(f"{command} --box {box}")) for box in ("file", periods))
    np.testing.assert_array_equal(own, given)
    regsum(f"{command} -o field.xyz")
    assert "Time" not in Path("field.xyz").read_text()


def test_swift_says_whether_its_box_is_periodic():
    with edit() as file:
        file["Header"].attrs["BoxSize"] = [20, 20, 20]
        file.create_group("RuntimePars").attrs["PeriodicBoundariesOn"] = [0]
    assert b"--box" not in regsum("sum snap.hdf5 --dim 3").stderr
