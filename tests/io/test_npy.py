"""NumPy's files, both ways, and gzip."""

import gzip
import io
from pathlib import Path

import numpy as np
import pytest
from files_support import (
    NAMES,
    STATE,
    assert_reads,
    assert_refused,
    assert_says,
    echo,
    numbers,
    regsum,
    rows,
)
from numpy.lib import format as npy

LISTED = f"--columns {NAMES}"


def saved(array):
    stream = io.BytesIO()
    np.save(stream, array)
    return stream.getvalue()


@pytest.mark.parametrize("dtype", ["<f8", ">f8", "<f4", ">f4", "<f2", "<i8", ">i4", ">i2", "i1"])
@pytest.mark.parametrize("order", ["C", "F"])
def test_plain_arrays(dtype, order):
    np.save("a.npy", np.array(8 * STATE, dtype=dtype, order=order))
    assert_reads("a.npy", 8 * STATE, LISTED)


@pytest.mark.parametrize("version", [(1, 0), (2, 0), (3, 0)])
@pytest.mark.parametrize("align", [False, True])
def test_structured_arrays_under_any_file_name(version, align):
    fields = [("name", "U3"), ("ok", "?"), ("pos", ">f8", 3), ("vel", [(a, "f4") for a in "xyz"])]
    array = np.zeros(3, np.dtype([*fields, ("mass", "<f2"), (("a title", "q"), "f8")], align=align))
    array["pos"], array["mass"], array["q"] = STATE[:, :3], STATE[:, 6], STATE[:, 7]
    for axis, name in enumerate("xyz"):
        array["vel"][name] = STATE[:, 3 + axis]
    with Path("a.dat").open("wb") as file:
        npy.write_array(file, array, version)
    assert_reads("a.dat")


@pytest.mark.parametrize("order", ["C", "F"])
def test_frames_along_the_first_axis_and_many_rows(order):
    frames = np.array(np.random.default_rng(1).random((3, 2500, 8)), order=order)
    np.save("a.npy", frames)
    assert_refused(echo("a.npy", LISTED), "--frame")
    assert_reads("a.npy", frames[1], f"{LISTED} --frame 1")
    assert_reads("a.npy", frames[2], f"{LISTED} --frame -1")


def test_sources_targets_weights_and_the_field():
    np.save("a.npy", [[0.0, 2], [4, 3]])
    np.save("at.npy", [1.0])
    np.save("w.npy", np.asfortranarray([[9, 10], [20, 9]]))
    command = "sum a.npy --dim 1 --columns x,q"
    assert regsum(f"{command} --targets at.npy").stdout == b"gx\n0.5\n"
    assert regsum(f"{command} --weights w.npy").stdout == b"gx\n5\n-10\n"
    regsum(f"{command} -o field.npy")
    assert np.load("field.npy").tolist() == [[1.5], [-1]]
    regsum(f"{command} --potential -o field.npy")
    assert np.load("field.npy", mmap_mode="r").tolist() == [[1.5, -6], [-1, -4]]
    assert_refused(regsum(f"{command} --weights at.npy"), "2 x 2")


def test_a_final_state_keeps_its_names():
    echo("-", f"{LISTED} -o final.npy", saved(STATE))
    final = np.load("final.npy")
    assert final.dtype.names == tuple(NAMES.split(","))
    assert final.tolist() == [tuple(row) for row in STATE]


def test_an_array_of_positions_alone_needs_no_names():
    result = echo("-", stdin=saved(STATE[:, :3]))
    np.testing.assert_array_equal(numbers(result)[:, :3], STATE[:, :3])
    assert_says(result, "positions alone")
    assert_refused(echo("-", stdin=saved(STATE)), "list all 8 with --columns")


def claiming(shape, fortran_order=False):
    stream = io.BytesIO()
    header = {"descr": "<f8", "fortran_order": fortran_order, "shape": shape}
    npy.write_array_header_1_0(stream, header)
    return stream.getvalue() + bytes(48)


BROKEN = {
    "cut short": saved(STATE[:, :3])[:-1],
    "header is cut short": saved(STATE)[:40],
    "claims 100000000 rows": claiming((10**8, 3)),
    "claims 10000000000000000 rows": claiming((10**8, 10**8, 3), fortran_order=True),
    "limit of 100000000": claiming((10**8 + 1, 3)),
    "transposed": claiming((3, 5000)),
    "more than its header": 2 * saved(STATE[:, :3]),
    "Python objects": saved(np.array([[1, 2, None]])),
    "real numbers": saved(np.ones((2, 3), complex)),
    "particle 2: y is not a finite": saved([[1, 2, 3], [1, np.nan, 3]]),
    "beyond the limit": saved([[1, 2, 1e101]]),
    "empty": saved(np.ones((0, 3))),
    "three axes": saved(np.ones((1, 1, 1, 3))),
}


@pytest.mark.parametrize("cause", BROKEN)
def test_broken_arrays(cause):
    assert_refused(echo("-", stdin=BROKEN[cause]), cause)


def test_an_archive_is_named():
    np.savez("a.npz", x=STATE)
    assert_refused(echo("a.npz"), ".npz", "unpack")


TABLE = (f"{NAMES}\n" + rows(STATE, ",")).encode()


def test_gzip_whatever_it_holds():
    np.savetxt("a.gz", STATE, header=NAMES)
    assert_reads("a.gz")
    for packed in (
        gzip.compress(TABLE[:30]) + gzip.compress(TABLE[30:]) + bytes(9),
        gzip.compress(TABLE.decode().encode("utf-16")),
        gzip.compress(saved(np.rec.fromarrays(STATE.T, names=NAMES))),
    ):
        np.testing.assert_array_equal(numbers(echo("-", stdin=packed)), STATE)
    np.savetxt("w.gz", [[9, 10], [20, 9]])
    assert regsum("sum - --dim 1 --weights w.gz", "x\n0\n4\n").stdout == b"gx\n5\n-10\n"


def test_broken_gzip():
    packed = gzip.compress(TABLE)
    assert_refused(echo("-", stdin=packed[:-5]), "cut short")
    assert_refused(echo("-", stdin=packed[:-8] + bytes(8)), "damaged gzip")


@pytest.mark.parametrize(
    ("line", "cause"),
    [(b"#" * 1023 + b"\n", "expand beyond the limit"), (b"1" * 1024, "limit of 4 MiB")],
    ids=["many lines", "one line"],
)
def test_gzip_that_expands_past_the_limits(line, cause):
    Path("a.gz").write_bytes(gzip.compress(TABLE) + 4096 * gzip.compress(1024 * line))
    assert_refused(echo("a.gz"), cause)
