"""Runs the studies, into ROOT/results/paper/ and ROOT/plots/paper/."""

from __future__ import annotations

import argparse
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from . import cost, five_body, many_body, oscillators, pointwise, screening, tables
from .lab import Lab, StudyError

STUDIES: dict[str, Callable[[Lab], None]] = {
    "tables": tables.study,
    "pointwise": pointwise.study,
    "oscillators": oscillators.study,
    "screening": screening.study,
    "many-body": many_body.study,
    "five-body": five_body.study,
    "cost": cost.study,
}


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python3 -m paper", description=__doc__)
    parser.add_argument("--regsum", default="regsum", metavar="BIN", help="the program to run")
    parser.add_argument("--out", type=Path, default=Path(), metavar="ROOT", help="default: here")
    parser.add_argument(
        "--only", nargs="+", choices=STUDIES, default=list(STUDIES), help="only cost is timed"
    )
    options = parser.parse_args(argv)
    try:
        with tempfile.TemporaryDirectory(prefix="regsum-paper-") as scratch:
            lab = Lab(options.regsum, options.out, Path(scratch))
            for number, name in enumerate(options.only, 1):
                print(f"[{number}/{len(options.only)}] {name}", file=sys.stderr)
                STUDIES[name](lab)
    except (OSError, StudyError) as error:
        print(f"paper: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
