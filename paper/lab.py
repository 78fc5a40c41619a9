"""What a study works with: the `regsum` command, and the places for its results."""

from __future__ import annotations

import csv
import io
import json
import subprocess
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from plots import style

from .printed import ORDERS

Columns = dict[str, NDArray[np.float64]]
Row = Sequence[object]


class StudyError(Exception):
    """A command failed, or a result is not what the paper printed."""


@dataclass(frozen=True)
class Kernel:
    dim: int
    order: int = 0
    eps: float = 0.0
    screening: float = 0.0

    @property
    def options(self) -> dict[str, object]:
        return {"dim": self.dim, "order": self.order, "eps": self.eps, "screening": self.screening}

    @property
    def label(self) -> str:
        return f"n = {self.order}, ε = {self.eps:.3g}" if self.eps else "singular"

    @property
    def colour(self) -> str:
        return order_colour(self.order) if self.eps else style.GREY


def order_colour(order: int) -> str:
    return style.PALETTE[ORDERS.index(order)]


def read_columns(text: str) -> Columns:
    lines = [line for line in text.splitlines() if not line.startswith("#")]
    values = np.loadtxt(lines[1:], delimiter=",", ndmin=2)
    return dict(zip(lines[0].split(","), values.T, strict=True))


def csv_text(header: Row, rows: Iterable[Row]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([header, *rows])
    return text.getvalue()


def markdown_table(header: Row, rows: Iterable[Row]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)


@dataclass(frozen=True)
class Lab:
    """Keyword arguments become options: `smoothing_error=0.01` is `--smoothing-error=0.01`."""

    program: str
    root: Path
    scratch: Path

    def call(self, *arguments: object, **options: object) -> str:
        words = [self.program, *map(str, arguments)]
        words += [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
        result = subprocess.run(words, capture_output=True, text=True, check=False)
        if result.returncode != 0:
            raise StudyError(f"{' '.join(words)}: {result.stderr.strip()}")
        return result.stdout

    def eps(self, *file: Path, **options: object) -> float:
        return float(self.call("eps", *file, **options))

    def run(self, file: Path, kernel: Kernel, **options: object) -> dict[str, Any]:
        """The run's JSON summary."""
        return dict(json.loads(self.call("run", file, "--json", **kernel.options, **options)))

    def history(self, file: Path, kernel: Kernel, **options: object) -> tuple[Columns, Columns]:
        """The run's trajectory, with each column as frames x particles, and its diagnostics."""
        trajectory, diagnostics = self.scratch / "trajectory.csv", self.scratch / "diagnostics.csv"
        summary = self.run(file, kernel, trajectory=trajectory, diagnostics=diagnostics, **options)
        frames = read_columns(trajectory.read_text())
        return (
            {name: column.reshape(-1, summary["particles"]) for name, column in frames.items()},
            read_columns(diagnostics.read_text()),
        )

    def particles(self, name: str, header: Row, rows: Iterable[Row]) -> Path:
        """A scratch particle file."""
        path = self.scratch / name
        path.write_text(csv_text(header, rows))
        return path

    def save_text(self, name: str, text: str) -> None:
        path = self.root / "results/paper" / name
        style.write(path, text.encode())
        print(path, flush=True)

    def save_csv(self, name: str, header: Row, rows: Iterable[Row]) -> None:
        rounded = ([f"{c:.6g}" if isinstance(c, float) else c for c in row] for row in rows)
        self.save_text(name, csv_text(header, rounded))

    def save_figure(self, name: str, figure: Figure) -> None:
        path = self.root / "plots/paper" / name
        style.save(figure, path)
        print(path, flush=True)
