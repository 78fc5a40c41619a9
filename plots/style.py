"""The look that all figures share, and writing them without leaving half a file."""

from __future__ import annotations

import io
import os
from pathlib import Path

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

# Okabe and Ito's colours, which most colour-blind readers can tell apart.
PALETTE = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
GREY = "#777777"


def panels(
    columns: int = 1, rows: int = 1, width: float = 10.5, height: float = 3.6
) -> tuple[Figure, list[Axes]]:
    """A figure of that size in inches and its axes, row by row. Needs no display."""
    matplotlib.rcParams["font.size"] = 9.5
    matplotlib.rcParams["svg.hashsalt"] = "regsum"  # the same data give the same file
    figure = Figure(figsize=(width, height), layout="constrained")
    axes = [figure.add_subplot(rows, columns, i + 1) for i in range(rows * columns)]
    for panel in axes:
        panel.set_prop_cycle(color=PALETTE)
        panel.grid(color="#e6e6e6", linewidth=0.7)
        panel.set_axisbelow(True)
        for side in ("top", "right"):
            panel.spines[side].set_visible(False)
    return figure, axes


def plain(text: str) -> str:
    """Text from a file, kept from being read as a formula."""
    return text.replace("$", r"\$")


def render(figure: Figure, kind: str) -> bytes:
    """The figure as a file of that kind: png, svg, pdf and so on."""
    buffer = io.BytesIO()
    undated = {"metadata": {"Date": None}} if kind == "svg" else {}
    figure.savefig(buffer, format=kind, dpi=130, **undated)  # type: ignore[arg-type]
    return buffer.getvalue()


def write(path: Path, content: bytes) -> None:
    """Replaces the file whole, or leaves it as it was."""
    if path.exists() and not path.is_file():  # a pipe or a device cannot be replaced
        path.write_bytes(content)
        return
    path = path.resolve()
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def save(figure: Figure, path: Path) -> None:
    """Writes the figure in the format that the path's suffix names."""
    write(path, render(figure, path.suffix.lstrip(".") or "png"))
