"""Where the releases' files are, and running the programs that are compared with them."""

import json
import os
import random
import re
import subprocess
from pathlib import Path

HERE = Path(__file__).resolve().parent
RELEASES = sorted(folder.name for folder in HERE.glob("[0-9]*"))


def recorded(pattern):
    """The files of any release that match, by their paths from here."""
    return sorted(str(path.relative_to(HERE)) for path in HERE.glob(f"[0-9]*/{pattern}"))


def build_path(name):
    return Path(os.environ["REGSUM_BUILD_DIR"], name)


def cmake_setting(name):
    match = re.search(rf"(?m)^{name}:\w+=(.*)", build_path("CMakeCache.txt").read_text())
    return match and match[1]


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


def write_vortices(path, dim):
    """Twelve point vortices, or the nodes of two filaments."""
    lines = Path(write_table(path, 12, dim + 1)).read_text().splitlines()
    if dim == 3:
        lines = [f"{line.rpartition(',')[0]},{1 + k // 6},{k // 6}" for k, line in enumerate(lines)]
    header = "x,y,gamma" if dim == 2 else "x,y,z,gamma,filament"
    Path(path).write_text("\n".join([header, *lines, ""]))
    return path
