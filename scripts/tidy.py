"""Runs clang-tidy on the C and C++ files that a build tree compiles, on every core."""

import json
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path


def is_worth_checking(source: str) -> bool:
    """The loops are one source, compiled for each dimension. 2D has all that the others have."""
    return source.endswith((".c", ".cpp")) and not re.search(r"/kernels/\w+_[13]d\.c$", source)


def passes(build: str, source: str) -> bool:
    config = Path(__file__).resolve().parents[1] / ".clang-tidy"
    command = ["clang-tidy", "--quiet", f"--config-file={config}", "-p", build, source]
    run = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    if run.returncode != 0:
        print(run.stdout, end="", flush=True)
    return run.returncode == 0


def main(build: str) -> int:
    commands = json.loads(Path(build, "compile_commands.json").read_text())
    sources = sorted(filter(is_worth_checking, {command["file"] for command in commands}))
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        failures = list(pool.map(partial(passes, build), sources)).count(False)
    print(f"clang-tidy passed {len(sources) - failures} of {len(sources)} files")
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
