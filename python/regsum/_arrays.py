"""Turns what users pass into the arrays that the library reads, copying only when it must."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]

_DOUBLE = np.dtype(np.float64)


def as_doubles(name: str, values: ArrayLike) -> Array:
    """Row-major, aligned doubles: `values` itself if it is that already."""
    if type(values) is not np.ndarray:
        if np.ma.is_masked(values):
            raise ValueError(f"{name} has masked entries")
        values = np.asarray(values)
    if values.dtype is _DOUBLE:
        flags = values.flags
        if flags.c_contiguous and flags.aligned:
            return values
    # "O" admits Python integers past 64 bits, such as a mass of 2 * 10**30.
    if values.dtype.kind not in "biufO":
        raise TypeError(f"{name} must hold real numbers, not {values.dtype}")
    return np.require(values, _DOUBLE, ["C", "A"])


def as_points(name: str, values: ArrayLike, dim: int) -> Array:
    """An array of shape (N, dim), or (N,) in 1D."""
    array = as_doubles(name, values)
    shape = array.shape
    if (len(shape) == 2 and shape[1] == dim) or (len(shape) == 1 and dim == 1):
        return array
    rows = shape[0] if len(shape) == 2 else "N"
    raise ValueError(f"{name} has shape {shape}, but a {dim}D kernel needs ({rows}, {dim})")


def as_shape(name: str, values: ArrayLike, shape: tuple[int, ...], x: Array) -> Array:
    """An array of the shape that the positions `x` call for."""
    array = as_doubles(name, values)
    if array.shape != shape:
        raise ValueError(f"{name} has shape {array.shape}, but x of shape {x.shape} needs {shape}")
    return array
