"""The C programs that the package carries."""

import os
import sys
from pathlib import Path

from . import _core


def program(name: str) -> str:
    """The path of one of them."""
    return str(Path(_core.__file__).parent / "bin" / name)


def environment() -> dict[str, str]:
    """Has them draw their plots with this Python, unless the user names another."""
    return {"REGSUM_PYTHON": sys.executable, **os.environ}
