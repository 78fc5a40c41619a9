"""An environment for each peer, since they disagree about NumPy."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
FROM_PIP = {
    "rebound": ["rebound", "numpy"],
    "fmm3dpy": ["fmm3dpy", "numpy"],
    "fmm2dpy": ["fmm2dpy", "numpy<2"],
    "pytreegrav": ["pytreegrav"],
    "tambora": ["--pre", "tambora"],  # falcON
}
CONDAS = ("micromamba", "mamba", "conda")


def failure_of(command: list[str]) -> str | None:
    try:
        done = subprocess.run(command, capture_output=True, text=True)
    except OSError as error:
        return str(error)
    if not done.returncode:
        return None
    lines = (done.stderr or done.stdout).strip().splitlines() or [f"{command[0]} failed"]
    return next((line for line in reversed(lines) if "error" in line.lower()), lines[-1])


def install(peer: str, folder: Path) -> str | None:
    """Returns why the peer cannot be used, or None. GROMACS comes from conda-forge."""
    python = str(folder / "bin/python")
    trial = [python, "-c", f"import numpy, {peer}"]
    if peer not in FROM_PIP:
        trial = [str(folder / "bin/gmx"), "--version"]
    if not failure_of(trial):
        return None
    if peer in FROM_PIP:
        steps = [[sys.executable, "-m", "venv", str(folder)]]
        steps.append([python, "-m", "pip", "install", *FROM_PIP[peer]])
    elif conda := next(filter(shutil.which, CONDAS), None):
        channel = ["--override-channels", "--channel", "conda-forge"]
        steps = [[conda, "create", "--yes", "--prefix", str(folder), *channel, peer]]
    else:
        return f"it comes from conda-forge, which needs one of {', '.join(CONDAS)}"
    print(f"Installing {peer} in {folder}", file=sys.stderr)
    return next(filter(None, map(failure_of, [*steps, trial])), None)


def output_of(module: str, words: list[object], folder: Path, threads: int) -> str | None:
    """Runs a module of this package with the environment's programs, and its Python if it has one.

    None if that fails, in which case it has said why.
    """
    python = folder / "bin/python" if folder.name in FROM_PIP else sys.executable
    command = [python, "-B", "-m", f"{__package__}.{module}", *words]
    variables = dict.fromkeys(("OMP_NUM_THREADS", "NUMBA_NUM_THREADS"), str(threads))
    variables["PATH"] = os.pathsep.join([str(folder / "bin"), *os.get_exec_path()])
    done = subprocess.run(
        list(map(str, command)),
        cwd=SOURCE,
        env=os.environ | variables,
        stdout=subprocess.PIPE,
        text=True,
    )
    return None if done.returncode else done.stdout
