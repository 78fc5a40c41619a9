"""Outside fields: the built-in ones by their texts, and the user's functions."""

import inspect
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ._arrays import Array, as_doubles, as_shape

Field = str | Callable[..., Any]
External = Field | Sequence[Field]
_Function = Callable[[float, Array], Any]

_TIME_NAMES = ("t", "time")
_POSITION_NAMES = ("x", "r", "xs", "xyz", "pos", "position", "positions", "points")
_FORMS = "f(t, x), f(x, t) with the time named t or time, or f(x)"


def _of_time_and_positions(function: Callable[..., Any]) -> _Function:
    """The function as f(t, x), whichever of the forms it was written in."""
    try:
        signature = inspect.signature(function)
    except ValueError:
        raise TypeError(f"external has no signature to read: wrap it as {_FORMS}") from None
    parameters = signature.parameters.values()
    named = [it for it in parameters if it.kind not in (it.VAR_POSITIONAL, it.VAR_KEYWORD)]
    in_place = [it.name for it in named if it.kind != it.KEYWORD_ONLY]
    time = next((it.name for it in named if it.name.strip("_").lower() in _TIME_NAMES), None)
    others = [it.name for it in named if it.default is it.empty and it.name != time]

    if len(others) == 1 and others[0] in in_place[:1]:
        if time is None:
            return lambda _, x: function(x)
        if time in in_place[1:2]:
            return lambda t, x: function(x, t)
        return lambda t, x: function(x, **{time: t})
    if time in in_place[:1] and len(in_place) > 1 and others in ([], in_place[1:2]):
        return function
    if time is None and len(others) == 2 and others == in_place[:2]:
        if others[0].lower() not in _POSITION_NAMES:
            return function
        # The second could be meant for a velocity, unless it is marked as unused.
        if others[1].startswith("_"):
            return lambda t, x: function(x, t)
    if not in_place and not others and any(it.kind == it.VAR_POSITIONAL for it in parameters):
        return function
    raise TypeError(
        f"external takes ({', '.join(signature.parameters)}), but must be {_FORMS}."
        " It gets all the positions in one array, and no velocities"
    )


def _acceleration_and_potential(result: Any, x: Array) -> tuple[Array, Array | None]:
    if result is None:
        raise TypeError("external returned None, and must return the acceleration")
    # A bare acceleration's first item is a row, which has an axis fewer than x.
    if isinstance(result, tuple | list) and len(result) == 2 and np.ndim(result[0]) == x.ndim:
        acceleration, potential = result
    else:
        acceleration, potential = result, None
    name = "the acceleration that external returned"
    acceleration = as_doubles(name, acceleration)
    if x.ndim == 2 and acceleration.shape == x.shape[1:]:
        acceleration = np.broadcast_to(acceleration, x.shape)
    if potential is not None:
        potential = as_shape("the potential that external returned", potential, (len(x),), x)
    return as_shape(name, acceleration, x.shape, x), potential


class Functions:
    """The sum of the user's functions, in the form that python/systems.c calls.

    Attributes:
        has_potential: Whether each function has given a potential whenever one was asked for.
    """

    def __init__(self, functions: Sequence[Callable[..., Any]], shape: tuple[int, ...]) -> None:
        self.functions = [_of_time_and_positions(function) for function in functions]
        self.shape = shape
        self.has_potential = True

    def __call__(self, time: float, positions: bytes, wants_potential: bool) -> Array:
        x = np.frombuffer(positions).reshape(self.shape)
        total = np.zeros(len(x) if wants_potential else x.shape)
        for function in self.functions:
            acceleration, potential = _acceleration_and_potential(function(time, x.copy()), x)
            if not wants_potential:
                total += acceleration
            elif potential is None:
                self.has_potential = False
            else:
                total += potential
        return total


def texts_and_functions(external: External | None) -> tuple[list[str], list[Callable[..., Any]]]:
    fields: Sequence[object]
    if external is None:
        fields = []
    else:
        fields = external if isinstance(external, list | tuple) else [external]
    for field in fields:
        if not isinstance(field, str) and not callable(field):
            raise TypeError(
                'external must be a text such as "harmonic:1", a function, or a list of those,'
                f" not {type(field).__name__}"
            )
    return [it for it in fields if isinstance(it, str)], [it for it in fields if callable(it)]
