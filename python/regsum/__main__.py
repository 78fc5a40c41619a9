"""The `regsum` command, which is the C program that the package carries."""

import os
import signal
import sys

from ._programs import environment, program


def main() -> None:
    """Becomes the program, so that its signals and exit status are its own."""
    for ignored_by_python in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(ignored_by_python, signal.SIG_DFL)
    path = program("regsum")
    os.execve(path, [path, *sys.argv[1:]], environment())


if __name__ == "__main__":
    main()
