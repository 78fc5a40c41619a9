"""Draws the fast methods' times against their errors, from a CSV file into a PNG beside it."""

from __future__ import annotations

import csv
import sys
from pathlib import Path

from plots import style

TITLES = {
    "uniform": "Force, uniform cube",
    "plummer": "Force, Plummer sphere",
    "potential": "Potential, uniform cube",
}


def main(argv: list[str]) -> int:
    path = Path(argv[0])
    with path.open(newline="") as file:
        rows = list(csv.DictReader(file))
    clouds = dict.fromkeys(row["cloud"] for row in rows)
    figure, panels = style.panels(len(clouds), height=3.9)
    methods = list(dict.fromkeys(row["method"] for row in rows))
    lines = {}
    for panel, cloud in zip(panels, clouds, strict=True):
        for method in methods:
            own = [row for row in rows if (row["method"], row["cloud"]) == (method, cloud)]
            errors, times = ([float(row[key]) for row in own] for key in ("error", "seconds"))
            (lines[method],) = panel.plot(errors, times, "o-", markersize=4)
        panel.set(xscale="log", yscale="log", xlabel="rms relative error", title=TITLES[cloud])
    panels[0].set_ylabel(f"seconds on one thread, N = {int(rows[0]['particles']):,}")
    panels[0].legend(lines.values(), map(style.plain, lines), frameon=False)
    style.save(figure, path.with_suffix(".png"))
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
