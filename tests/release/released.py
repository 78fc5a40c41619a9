"""Where the release's files are, and running the programs that are compared with them."""

import json
import os
import random
import subprocess
from pathlib import Path

FILES = Path(__file__).with_name("0.1.0")


def build_path(name):
    return Path(os.environ["REGSUM_BUILD_DIR"], name)


def attempt(program, *arguments, **options):
    words = [build_path("bin") / program, *map(str, arguments)]
    return subprocess.run(words, capture_output=True, text=True, timeout=300, **options)


def output(program, *arguments, **options):
    result = attempt(program, *arguments, **options)
    assert result.returncode == 0, f"{program} {arguments}: {result.stderr}"
    return result.stdout


def regsum_json(*arguments, **options):
    return json.loads(output("regsum", *arguments, "--json", **options))


def write_table(path, rows, columns, header=""):
    """Numbers in [0, 1) that the shape seeds, the same in every Python."""
    draw = random.Random(1000 * rows + columns).random
    lines = [",".join(repr(draw()) for _ in range(columns)) for _ in range(rows)]
    Path(path).write_text("\n".join([header, *lines, ""]).lstrip())
    return path


def write_bodies(path, count):
    return write_table(path, count, 7, "x,y,z,vx,vy,vz,m")
