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


def as_number(name: str, value: ArrayLike) -> float:
    """One plain number."""
    if type(value) is float:
        return value
    array = as_doubles(name, value)
    if array.size != 1:
        raise TypeError(
            f"{name} must be one number, which holds for every particle,"
            f" not an array of shape {array.shape}"
        )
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


def as_shape(name: str, values: ArrayLike, shape: tuple[int, ...], x: Array) -> Array:
    """An array of the shape that the positions `x` call for."""
    array = as_doubles(name, values)
    if array.shape != shape:
        hint = f": transpose it, as {name}.T" if array.shape == shape[::-1] else ""
        raise ValueError(
            f"{name} has shape {array.shape}, but x of shape {x.shape} needs {shape}{hint}"
        )
    return array


def as_each(name: str, values: ArrayLike, x: Array) -> Array:
    """A number for each of the points `x`. One number stands for all."""
    array = as_doubles(name, values)
    return np.full(len(x), array) if array.ndim == 0 else as_shape(name, array, (len(x),), x)
