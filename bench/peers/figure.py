"""Draws the fast methods' times against their errors, from a CSV file into a PNG beside it."""

from __future__ import annotations

import csv
import sys
from pathlib import Path

from plots import style

TITLES = {"uniform": "Uniform cube", "plummer": "Plummer sphere"}


def main(argv: list[str]) -> int:
    path = Path(argv[0])
    with path.open(newline="") as file:
        rows = list(csv.DictReader(file))
    figure, panels = style.panels(len(TITLES), height=3.9)
    for panel, (cloud, title) in zip(panels, TITLES.items(), strict=True):
        for method in dict.fromkeys(row["method"] for row in rows):
            own = [row for row in rows if (row["method"], row["cloud"]) == (method, cloud)]
            errors, times = ([float(row[key]) for row in own] for key in ("error", "seconds"))
            panel.plot(errors, times, marker="o", markersize=4, label=style.plain(method))
        panel.set(xscale="log", yscale="log", xlabel="rms relative error of the force")
        panel.set_title(f"{title}, N = {int(rows[0]['particles']):,}")
    panels[0].set_ylabel("seconds on one thread")
    panels[0].legend(frameon=False)
    style.save(figure, path.with_suffix(".png"))
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
