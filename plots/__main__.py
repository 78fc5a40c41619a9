"""Dispatches to the module of each command."""

from __future__ import annotations

import importlib
import sys

COMMANDS = {
    "report": "one HTML page from a regsum-bench result file",
    "compare": "the differences between two result files that exceed the noise",
    "record": "file a result under results/<machine>/, with its summary and figures",
    "run": "plot the trajectory and diagnostics of `regsum run`",
}


def usage() -> str:
    lines = [f"  {name:8} {purpose}" for name, purpose in COMMANDS.items()]
    return "\n".join([f"usage: python3 -m {__package__} COMMAND [--help] ...", "", *lines])


def main(argv: list[str] | None = None) -> int:
    arguments = sys.argv[1:] if argv is None else argv
    if arguments[:1] in (["-h"], ["--help"]):
        print(usage())
        return 0
    if not arguments or arguments[0] not in COMMANDS:
        print(usage(), file=sys.stderr)
        return 2
    try:
        command = importlib.import_module(f".{arguments[0]}", __package__)
    except ModuleNotFoundError as error:
        if error.name not in ("matplotlib", "numpy"):
            raise
        print(
            f"plots: needs matplotlib, which {sys.executable} lacks: install python3-matplotlib "
            "or regsum[plots], or name another Python in REGSUM_PYTHON",
            file=sys.stderr,
        )
        return 1
    return int(command.main(arguments[1:]) or 0)


if __name__ == "__main__":
    sys.exit(main())
