"""What the commands on result files share: their exit codes and their output's safety."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Callable
from pathlib import Path

from .results import InputError, clean


class CheckError(Exception):
    """The work was done, and a check that the user asked for failed."""


def refuse_to_overwrite(output: Path, *inputs: Path) -> None:
    if output.exists() and any(output.samefile(path) for path in inputs):
        raise InputError(f"{output}: is an input, so it cannot be the output")


def run(
    parser: argparse.ArgumentParser, argv: list[str], work: Callable[[argparse.Namespace], None]
) -> int:
    """Exits with 2 for bad input, and 1 if a check fails or the output cannot be written."""
    try:
        work(parser.parse_args(argv))
    except (CheckError, InputError, OSError) as error:
        print(f"{parser.prog}: {clean(error)}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    return 0
