"""Turns what users pass into the arrays that the library reads, copying only when it must."""

from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]

_DOUBLE = np.dtype(np.float64)
_BARE_NUMBERS = {float, int, bool, np.float64}
_BARE_SEQUENCES = {list, tuple}
_MOST_AXES = 3


def _refuse_unit_or_mask(name: str, value: Any) -> None:
    # astropy calls it `unit`; pint, unyt and pynbody call it `units`.
    for unit in (getattr(value, "unit", None), getattr(value, "units", None)):
        if unit is not None and str(unit) not in ("", "dimensionless"):
            raise TypeError(
                f"{name} carries a unit ({unit}), which regsum would ignore: convert every argument"
                " to one system of units and pass plain numbers, as astropy's .to_value(unit) does"
            )
    if np.ma.is_masked(value):
        raise ValueError(f"{name} has masked entries")


def _holds_objects(value: object) -> bool:
    if isinstance(value, np.ndarray):
        return bool(value.dtype.kind == "O")
    return isinstance(value, Sequence) and not isinstance(value, str | bytes | memoryview)


def _refuse_what_numpy_drops(name: str, values: object) -> None:
    """Looks for units and masks at every depth. Bare lists and numbers pass a level at a time."""
    level: list[Any] = [values]
    for _ in range(_MOST_AXES + 1):
        kinds = set(map(type, level))
        if kinds <= _BARE_NUMBERS:
            return
        if not kinds <= _BARE_SEQUENCES:
            for value in level:
                _refuse_unit_or_mask(name, value)
            level = [getattr(value, "flat", value) for value in level if _holds_objects(value)]
        level = list(chain.from_iterable(level))


def as_doubles(name: str, values: ArrayLike) -> Array:
    """Row-major, aligned doubles: `values` itself if it is that already."""
    if type(values) is not np.ndarray:
        _refuse_what_numpy_drops(name, values)
        values = np.asarray(values)
    if values.dtype is _DOUBLE:
        flags = values.flags
        if flags.c_contiguous and flags.aligned:
            return values
    # "O" admits Python integers past 64 bits, such as a mass of 2 * 10**30.
    if values.dtype.kind not in "biufO":
        raise TypeError(f"{name} must hold real numbers, not {values.dtype}")
    if values.dtype.kind == "O":
        _refuse_what_numpy_drops(name, values)
    return np.require(values, _DOUBLE, ["C", "A"])


def as_number(name: str, value: ArrayLike, remedy: str = "") -> float:
    """One plain number."""
    if type(value) is float:
        return value
    array = as_doubles(name, value)
    if array.size != 1:
        raise TypeError(f"{name} must be one number, not an array of shape {array.shape}{remedy}")
    return float(array.item())


def as_points(name: str, values: ArrayLike, dim: int) -> Array:
    """An array of shape (N, dim), or (N,) in 1D."""
    array = as_doubles(name, values)
    shape = array.shape
    if (len(shape) == 2 and shape[1] == dim) or (len(shape) == 1 and dim == 1):
        return array
    if len(shape) == 2 and shape[0] == dim:
        needed = f"({shape[1]}, {dim}), one row a point: transpose it, as {name}.T"
    else:
        needed = f"({shape[0] if len(shape) == 2 else 'N'}, {dim})"
    raise ValueError(f"{name} has shape {shape}, but a {dim}D kernel needs {needed}")


def as_systems(name: str, values: ArrayLike, dim: int) -> Array:
    """As `as_points`, or a batch of shape (systems, N, dim)."""
    array = as_doubles(name, values)
    if array.ndim != 3:
        return as_points(name, array, dim)
    if array.shape[2] != dim:
        needed = f"(systems, N, {dim})"
        raise ValueError(f"{name} has shape {array.shape}, but a {dim}D batch needs {needed}")
    return array


def as_shape(
    name: str, values: ArrayLike, shape: tuple[int, ...], x: Array, x_name: str = "x"
) -> Array:
    """An array of the shape that the positions `x` call for."""
    array = as_doubles(name, values)
    if array.shape != shape:
        hint = f": transpose it, as {name}.T" if array.shape == shape[::-1] else ""
        raise ValueError(
            f"{name} has shape {array.shape}, but {x_name} of shape {x.shape} needs {shape}{hint}"
        )
    return array


def as_each(name: str, values: ArrayLike, x: Array, x_name: str = "x") -> Array:
    """A number for each of the points `x`. One number, or in a batch one row, serves all."""
    array = as_doubles(name, values)
    shape = x.shape[:-1] or x.shape
    if array.ndim < len(shape) and array.shape in ((), shape[1:]):
        return np.full(shape, array)
    return as_shape(name, array, shape, x, x_name)


def as_widths(name: str, values: ArrayLike, x: Array, x_name: str = "x") -> Array:
    """A width for each of the points `x`."""
    widths = as_each(name, values, x, x_name)
    sound = np.isfinite(widths) & (widths >= 0)
    if not sound.all():
        index = np.argwhere(~sound)[0]
        place = f"row {index[-1]}" + (f" of system {index[0]}" if len(index) > 1 else "")
        raise ValueError(
            f"{name} is {widths[tuple(index)]} in {place}: a width must be finite and not negative"
        )
    return widths


def as_periods(box: ArrayLike, dim: int) -> tuple[float, ...] | None:
    """A period for each axis, or None if every axis is free."""
    periods = as_doubles("box", box)
    if np.asarray(box).dtype == bool:
        raise TypeError("box takes the periods, with 0 for a free axis, not True and False")
    if periods.shape == (dim, dim):
        if np.any(periods[~np.eye(dim, dtype=bool)]):
            raise ValueError("box is tilted, and only a rectangular box can be periodic")
        periods = periods.diagonal()
    if periods.shape not in ((), (dim,)):
        raise ValueError(
            f"box has shape {periods.shape}, but a {dim}D kernel needs one period for all its axes,"
            " or one for each, with 0 for a free axis"
        )
    return tuple(np.full(dim, periods).tolist()) if periods.any() else None
