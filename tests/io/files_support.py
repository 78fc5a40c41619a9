"""Runs regsum on a file, to see what it took from it."""

import io
import os
import subprocess
from pathlib import Path

import numpy as np
import numpy.typing as npt
import pytest

Array = npt.NDArray[np.float64]
Result = subprocess.CompletedProcess[bytes]

# x, y, z, vx, vy, vz, m, q. Every format holds these exactly, even in 16 bits or 8 decimals.
STATE = np.array(
    [
        [1.5, -2, 0.25, 0.5, 1, -1.5, 2, -1],
        [4, 5.25, 6, -0.25, 0, 3, 4, 0.5],
        [-3, 0.125, 7, 2, -4, 0.75, 0.5, 3],
    ]
)
NAMES = "x,y,z,vx,vy,vz,m,q"
ECHO = "--time=0 --steps=0 --coupling=1"


def regsum(command: str, stdin: str | bytes = b"") -> Result:
    return subprocess.run(
        [os.environ["REGSUM_PROGRAM"], *command.split()],
        input=stdin.encode() if isinstance(stdin, str) else stdin,
        capture_output=True,
        timeout=60,
        check=False,
    )


def numbers(result: Result) -> Array:
    assert result.returncode == 0, result.stderr
    return np.loadtxt(io.BytesIO(result.stdout), delimiter=",", skiprows=1, ndmin=2)


def echo(file: str | Path, options: str = "", stdin: str | bytes = b"") -> Result:
    """A run of no steps, which prints the particles as they were read."""
    return regsum(f"run {file} --dim=3 {ECHO} {options}", stdin)


def assert_reads(
    file: str | Path, expected: Array = STATE, options: str = "", stdin: str = ""
) -> None:
    np.testing.assert_array_equal(numbers(echo(file, options, stdin))[:, :8], expected)


def assert_says(result: Result, *parts: str) -> None:
    (line,) = (line for line in result.stderr.decode().splitlines() if line.startswith("regsum:"))
    assert [part for part in parts if part not in line] == [], line


def assert_refused(result: Result, *parts: str) -> None:
    assert (result.returncode, result.stdout) == (2, b""), result.stderr
    assert_says(result, *parts)


def rows(table: Array, delimiter: str = " ") -> str:
    return "".join(delimiter.join(map(repr, row)) + "\n" for row in table.tolist())


def dump(names, table, box="pp pp pp\n-1 9\n-2 8\n0 4", count=3):
    items = f"ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n{count}\nITEM: BOX BOUNDS {box}\n"
    body = "".join(f"{j + 1} 1 {row}\n" for j, row in enumerate(rows(table).splitlines()))
    return f"{items}ITEM: ATOMS id type {names}\n{body}"


needs_hdf5 = pytest.mark.skipif(
    b"built without HDF5" in regsum("sum - --dim 1", b"\x89HDF\r\n\x1a\n").stderr,
    reason="built without HDF5",
)
