"""Reads what `regsum run` writes, as columns with the names that they have in CSV."""

from __future__ import annotations

import importlib
import re
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Columns = dict[str, NDArray[np.float64]]

POSITIONS, VELOCITIES = ("x", "y", "z"), ("vx", "vy", "vz")
PERIODS = ("period_x", "period_y", "period_z")
TRAJECTORY = ("step", "time", "id", *POSITIONS, *VELOCITIES)
FINAL_STATE = (*POSITIONS, *VELOCITIES, "m", "q")
DIAGNOSTICS = ("time", "energy", "kinetic", "potential", "px", "py", "pz", "lx", "ly", "lz")
NOT_OURS = "not a trajectory, diagnostics or final state of `regsum run`"

XYZ_NAMES = {"pos": POSITIONS, "velo": VELOCITIES, "masses": ("m",), "initial_charges": ("q",)}
HDF5_NAMES = {
    "Coordinates": POSITIONS,
    "Velocities": VELOCITIES,
    "Circulation": ("gamma",),
    "Filament": ("filament",),
}


def table(names: list[str], rows: Iterator[str], delimiter: str | None) -> Columns:
    first_row = next(rows, None)
    if first_row is None:
        raise ValueError("it has no rows")
    values = np.loadtxt(chain([first_row], rows), delimiter=delimiter, ndmin=2)
    if values.shape[1] != len(names):
        raise ValueError(f"it has {len(names)} column names but rows of {values.shape[1]}")
    return dict(zip(names, values.T, strict=True))


def xyz_rows(lines: Iterator[str]) -> Iterator[str]:
    """Each particle's line, with its frame's step and time in place of the species."""
    for count in lines:
        found = re.search(r"(?: step=(\d+))? Time=(\S+)", next(lines, ""))
        if not found:
            return
        for line in islice(lines, int(count)):
            yield " ".join([*found.groups("0"), line.removeprefix("X")])


def read_xyz(first: str, lines: Iterator[str]) -> Columns:
    comment = next(lines, "")
    names = ["step", "time"]
    for name, parts in re.findall(r":(\w+):[RIS]:(\d)", comment):
        names += XYZ_NAMES.get(name, [name] * int(parts))
    if not {*POSITIONS, *VELOCITIES} <= set(names):
        raise ValueError(NOT_OURS)
    columns = table(names, xyz_rows(chain([first, comment], lines)), None)
    if lattice := re.search(r'Lattice="(.*?)"', comment):
        for name, period in zip(PERIODS, lattice[1].split()[::4], strict=True):
            columns[name] = np.full_like(columns["x"], float(period))
    return columns


def read_text(path: Path) -> Columns:
    """A run may still be writing the file, so an unfinished line is left out."""
    with path.open(encoding="utf-8") as file:
        lines = (line for line in file if line.endswith("\n"))
        first = next(lines, "").strip()
        if first.isdigit():
            return read_xyz(first, lines)
        delimiter = "\t" if "\t" in first else ","
        names = first.split(delimiter)
        if not any(set(kind) <= set(names) for kind in (TRAJECTORY, FINAL_STATE, DIAGNOSTICS)):
            raise ValueError(NOT_OURS)
        return table(names, lines, delimiter)


def read_npy(path: Path) -> Columns:
    rows = np.load(path)
    if not set(FINAL_STATE) <= set(rows.dtype.names or ()):
        raise ValueError(NOT_OURS)
    return {name: rows[name].astype(float) for name in rows.dtype.names}


def read_snapshot(path: Path) -> Columns:
    try:
        h5py = importlib.import_module("h5py")
    except ModuleNotFoundError:
        raise ValueError("HDF5 needs the Python package h5py, which is not installed") from None
    parts = []
    with h5py.File(path, "r") as file:
        header = file["Header"].attrs if "Header" in file else {}
        periods = np.broadcast_to(header.get("BoxSize", 0), 3)
        constants = {"time": np.ravel(header.get("Time", 0))[0]}
        constants |= dict(zip(PERIODS, periods, strict=True))
        for group_name, group in file.items():
            if (
                not (kind := re.fullmatch(r"PartType(\d+)", group_name))
                or "Coordinates" not in group
            ):
                continue
            count = len(group["Coordinates"])
            part = {name: np.full(count, value, float) for name, value in constants.items()}
            part["type"] = np.full(count, float(kind[1]))
            for dataset, names in HDF5_NAMES.items():
                if dataset in group:
                    values = np.asarray(group[dataset], float).reshape(count, len(names))
                    part |= dict(zip(names, values.T, strict=True))
            parts.append(part)
    if not parts:
        raise ValueError(NOT_OURS)
    shared = set.intersection(*map(set, parts))
    return {name: np.concatenate([part[name] for part in parts]) for name in shared}


def read(path: Path) -> Columns:
    if path.is_file():  # a pipe can be read only once
        with path.open("rb") as file:
            magic = file.read(4)
        if reader := {b"\x89HDF": read_snapshot, b"\x93NUM": read_npy}.get(magic):
            return reader(path)
    return read_text(path)


def as_frames(particles: Columns) -> Columns:
    """Each column as whole frames x particles. A final state is one frame."""
    steps = particles.get("step", np.zeros_like(particles["x"]))
    count = int(np.count_nonzero(steps == steps[0]))
    whole = len(steps) // count * count
    return {name: column[:whole].reshape(-1, count) for name, column in particles.items()}
