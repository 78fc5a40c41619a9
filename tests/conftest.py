"""The environment of every pytest suite, whether CTest starts it or a developer does.

REGSUM_BUILD_DIR      the build tree (build/ unless set)
REGSUM_SOURCE_DIR     the checkout
REGSUM_PROGRAM        regsum
REGSUM_BENCH_PROGRAM  regsum-bench
REGSUM_MPI_PROGRAM    regsum-mpi
REGSUM_PYTHON         this Python, for the commands that plot
REGSUM_PROFILE        a path with no file yet, so that the user's own profile is never touched
"""

import os
import sys
import tempfile
from pathlib import Path


def pytest_configure(config):
    source = Path(__file__).resolve().parents[1]
    build = Path(os.environ.get("REGSUM_BUILD_DIR", source / "build")).resolve()
    scratch = tempfile.TemporaryDirectory(prefix="regsum-")
    config.add_cleanup(scratch.cleanup)
    os.environ.pop("REGSUM_VARIANT", None)
    os.environ.update(
        REGSUM_BUILD_DIR=str(build),
        REGSUM_SOURCE_DIR=str(source),
        REGSUM_PROGRAM=str(build / "bin/regsum"),
        REGSUM_BENCH_PROGRAM=str(build / "bin/regsum-bench"),
        REGSUM_MPI_PROGRAM=str(build / "bin/regsum-mpi"),
        REGSUM_PYTHON=sys.executable,
        REGSUM_PROFILE=str(Path(scratch.name, "profile")),
    )
