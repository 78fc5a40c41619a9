"""The `regsum` command, which is the C program that the package carries."""

import os
import signal
import sys
from pathlib import Path

from . import _core


def main() -> None:
    """Becomes the program, so that its signals and exit status are its own."""
    program = Path(_core.__file__).parent / "bin" / "regsum"
    os.environ.setdefault("REGSUM_PYTHON", sys.executable)
    for ignored_by_python in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(ignored_by_python, signal.SIG_DFL)
    os.execv(program, [str(program), *sys.argv[1:]])


if __name__ == "__main__":
    main()
