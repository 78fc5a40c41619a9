"""Keeps types out of what help() shows. Type checkers read them from the source."""

import inspect
from collections.abc import Iterable
from typing import Any


def plain_signatures(objects: Iterable[Any]) -> None:
    """Gives each function, and each method of a class, a signature without annotations."""
    for it in objects:
        if inspect.isclass(it):
            plain_signatures(filter(inspect.isfunction, vars(it).values()))
            continue
        signature = inspect.signature(it)
        parameters = [each.replace(annotation=each.empty) for each in signature.parameters.values()]
        it.__signature__ = inspect.Signature(parameters)
