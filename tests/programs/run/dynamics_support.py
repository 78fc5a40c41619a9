"""Running `regsum run`, and reading what it writes."""

import json
import os
import random
import subprocess
from pathlib import Path

import numpy as np

PROGRAM = os.environ["REGSUM_PROGRAM"]
SOURCE = Path(os.environ["REGSUM_SOURCE_DIR"])
FIVE_BODY = f"{SOURCE}/examples/five_body.csv"
ORBIT = [FIVE_BODY, "--dim=3", "--order=4", "--eps=0.02", "--gravity=1"]
LOGS = ["--trajectory=t.csv", "--xyz=t.xyz", "--diagnostics=d.csv"]


def regsum(*arguments, code=0, **options):
    words = [PROGRAM, *map(str, arguments)]
    result = subprocess.run(words, capture_output=True, text=True, timeout=300, **options)
    assert result.returncode == code, result.stderr
    return result


def summary(*arguments, **options):
    return json.loads(regsum("run", *arguments, "--json", **options).stdout)


def table(path):
    return np.genfromtxt(path, delimiter=",", names=True)


def notes(result):
    return [line for line in result.stderr.splitlines() if line.startswith("regsum:")]


def write(path, **columns):
    rows = np.column_stack([np.ravel(column) for column in np.broadcast_arrays(*columns.values())])
    np.savetxt(path, rows, "%.17g", delimiter=",", header=",".join(columns), comments="")


def write_cloud(path, count):
    draw = random.Random(count).random
    rows = (",".join(repr(draw()) for _ in range(7)) for _ in range(count))
    Path(path).write_text("\n".join(["x,y,z,vx,vy,vz,m", *rows, ""]))
    return [path, "--dim=3", "--order=4", "--eps=0.05", f"--gravity={1 / count}"]
