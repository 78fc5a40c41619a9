"""The benchmark, which runs as a program of its own so that it may pin its threads."""

from __future__ import annotations

import json
import os
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import as_doubles, as_each, as_points
from ._programs import environment, program

_Path = str | os.PathLike[str]
_Names = str | Iterable[str]
_BAD_USAGE = 2
_PROGRESS_BAR = "["


def _listed(name: str, values: Any) -> str:
    """One axis of the sweep, as the program takes it."""
    if isinstance(values, str):
        return values
    if name in ("cloud", "variant"):
        return ",".join(values)
    return ",".join(f"{value:.17g}" for value in as_doubles(name, values).flat)


def _save_particles(path: Path, x: ArrayLike, q: ArrayLike) -> int:
    """Writes them as a table, and returns their dimension."""
    x = as_doubles("x", x)
    dim = min(max(x.shape[1], 1), 3) if x.ndim > 1 else 1
    x = as_points("x", x, dim)
    header = ",".join([*"xyz"[:dim], "q"])
    rows = np.column_stack([x, as_each("q", q, x)])
    np.savetxt(path, rows, fmt="%.17g", delimiter=",", header=header, comments="")
    return dim


def _run(words: list[str], quiet: bool) -> None:
    """Passes on what the program says through sys.stdout and sys.stderr, which a notebook shows."""
    complaints = []
    with (
        TemporaryFile("w+", encoding="utf-8", errors="replace") as summary,
        subprocess.Popen(
            [program("regsum-bench"), *words],
            env=environment(),
            stdout=summary,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
        ) as child,
    ):
        try:
            for line in child.stderr or ():
                if not quiet:
                    sys.stderr.write(line)
                if not line.startswith(_PROGRESS_BAR):
                    complaints.append(line)
        except BaseException:
            child.kill()
            raise
        status = child.wait()
        if not quiet:
            summary.seek(0)
            sys.stdout.write(summary.read())
    if status != 0:
        failure = ValueError if status == _BAD_USAGE else RuntimeError
        raise failure("".join(complaints).strip() or f"regsum-bench ended with status {status}")


def bench(
    x: ArrayLike | None = None,
    q: ArrayLike | None = None,
    *,
    file: _Path | None = None,
    columns: str | None = None,
    suite: str | None = None,
    dim: ArrayLike | None = None,
    order: ArrayLike | None = None,
    eps: ArrayLike | None = None,
    particles: ArrayLike | None = None,
    targets: ArrayLike | None = None,
    systems: ArrayLike | None = None,
    cloud: _Names | None = None,
    tol: ArrayLike | None = None,
    threads: ArrayLike | None = None,
    variant: _Names | None = None,
    potential: bool = False,
    output: _Path | None = None,
    report: _Path | None = None,
    flags: Iterable[str] = (),
    quiet: bool = False,
) -> dict[str, Any]:
    """Validates and times the variants, as `regsum bench` does. Ctrl-C stops it.

    `dim` to `variant` are the axes of the sweep: each is one value or several, and every
    combination is measured. `targets` holds counts of separate targets, and `systems` sizes of
    batches.

    Args:
        x: Your own particles, of shape (N, dim), to sweep on.
        q: Their weights; 1 if None.
        file: In place of `x`, a file of particles.
        columns: The file's columns, as `--columns` takes them.
        suite: A name from `regsum bench --help`, such as "quick".
        potential: Compute the potential as well as the gradient.
        output: Keep the result file here.
        report: Write the page here. It needs matplotlib.
        flags: Further words for the program, such as Google Benchmark's flags.
        quiet: Print neither the progress nor the summary.

    Returns:
        The result file's contents. Its "verdicts" name the fastest variants for each problem.

    Raises:
        ValueError: The program refused an argument.
        RuntimeError: It failed, as when a variant does not pass validation.
    """
    if x is None and q is not None:
        raise ValueError("q needs the positions x")
    if x is not None and (file is not None or dim is not None):
        raise ValueError("x gives the particles and their dimension: give no file or dim")
    with TemporaryDirectory(prefix="regsum-") as scratch:
        if x is not None:
            file = Path(scratch, "particles.csv")
            dim = _save_particles(file, x, 1.0 if q is None else q)
        output = Path(scratch, "result.json") if output is None else output
        lists = {
            "columns": columns,
            "suite": suite,
            "dim": dim,
            "order": order,
            "eps": eps,
            "particles": particles,
            "targets": targets,
            "systems": systems,
            "cloud": cloud,
            "tol": tol,
            "threads": threads,
            "variant": variant,
        }
        paths = {"file": file, "output": output, "report": report}
        words = [
            *(f"--{name}={_listed(name, it)}" for name, it in lists.items() if it is not None),
            *(f"--{name}={os.fspath(it)}" for name, it in paths.items() if it is not None),
            *(["--potential"] if potential else []),
            *([flags] if isinstance(flags, str) else flags),
        ]
        _run(words, quiet)
        result: dict[str, Any] = json.loads(Path(output).read_text(encoding="utf-8"))
        return result
