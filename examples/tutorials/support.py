"""What the tutorials share: running the command, and its files."""

import argparse
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Table = NDArray[Any]


def particle_count(description: str | None, usual: int) -> int:
    """From the script's one optional argument."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("particles", type=int, nargs="?", default=usual, help=f"default: {usual}")
    count: int = parser.parse_args().particles
    if count < 16:
        parser.error("there must be at least 16 particles")
    return count


def regsum(words: str, quiet: bool = False) -> None:
    """Shows a command and runs it: the checkout's own regsum, or else the one on the PATH."""
    checkout = Path(__file__).resolve().parents[2]
    built = Path(os.environ.get("REGSUM_BUILD_DIR", checkout / "build"), "bin/regsum")
    program = shutil.which(built) or shutil.which("regsum")
    if not program:
        sys.exit("There is no regsum in build/bin or on the PATH: run `make programs` first.")
    if not quiet:
        print("$ regsum", words, flush=True)
    done = subprocess.run(
        [program, *shlex.split(words)],
        env={"REGSUM_PYTHON": sys.executable, **os.environ},
        stderr=subprocess.PIPE if quiet else None,
        text=True,
    )
    if done.returncode:
        sys.exit(done.stderr or done.returncode)


def write(path: str, **columns: ArrayLike) -> None:
    """A particle file. One number stands for a whole column."""
    rows = np.column_stack(np.broadcast_arrays(*columns.values()))
    np.savetxt(path, rows, "%.17g", ",", header=",".join(columns), comments="")


def read(path: str) -> Table:
    return np.genfromtxt(path, delimiter=",", names=True)


def read_frames(path: str, count: int) -> Table:
    """A trajectory, as frames x particles."""
    return read(path).reshape(-1, count)


def save(figure: Figure, path: str) -> None:
    figure.savefig(path, dpi=110)
    print("The picture:", Path(path).resolve())
