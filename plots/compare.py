"""Compares two regsum-bench result files, and marks the differences that exceed the noise."""

from __future__ import annotations

import argparse
import math
import statistics
from dataclasses import dataclass
from pathlib import Path

from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from . import command, page, style, summary
from .charts import Chart, add_legend
from .results import (
    COMPILER_LOOP,
    NOISY,
    UNDECIDED,
    InputError,
    Problem,
    Results,
    Row,
    load,
    winners,
)

LEAST_DIFFERENCE = 0.05
FASTEST = "(fastest)"
_COLOURS = {"faster": style.PALETTE[0], "slower": style.PALETTE[1], "": "#bbbbbb"}


@dataclass(frozen=True)
class Change:
    variant: str
    old: Row
    new: Row

    @property
    def ratio(self) -> float:
        return self.old.best / self.new.best

    @property
    def noise(self) -> float:
        return max(LEAST_DIFFERENCE, self.old.spread + self.new.spread)

    @property
    def repeated(self) -> bool:
        return min(len(self.old.seconds), len(self.new.seconds)) > 1

    @property
    def verdict(self) -> str:
        """Empty if noise could explain the difference, or one repetition leaves it unknown."""
        quick, slow = sorted((self.old, self.new), key=lambda row: row.best)
        usual = quick.seconds[math.ceil(0.75 * (len(quick.seconds) - 1))]  # its upper quartile
        if self.repeated and usual < slow.best and slow.best / quick.best > 1 + self.noise:
            return "faster" if quick is self.new else "slower"
        return ""


def _keyed(results: Results) -> dict[tuple[Problem, str], Row]:
    return {(row.problem, row.variant): row for row in results.rows}


def changes(old: Results, new: Results) -> list[Change]:
    """The rows that both runs have, and each problem's winners where those are not one of them."""
    before, best_before, best_after = _keyed(old), winners(old.rows), winners(new.rows)
    found = [Change(key[1], before[key], row) for key, row in _keyed(new).items() if key in before]
    return found + [
        Change(FASTEST, best_before[problem], row)
        for problem, row in best_after.items()
        if problem in best_before and best_before[problem].variant != row.variant
    ]


def _table(found: list[Change]) -> summary.Table:
    return [["Problem", "Variant", "Old 10⁹/s", "New 10⁹/s", "New/old", "Noise", ""]] + [
        [
            change.new.problem.describe(),
            change.variant,
            f"{change.old.rate:.3g}",
            f"{change.new.rate:.3g}",
            f"{change.ratio:.2f}",
            f"±{change.noise:.0%}",
            change.verdict,
        ]
        for change in found
    ]


def _shown(row: Row) -> str:
    if not row.verdict:
        return row.ran
    undecided = f"{UNDECIDED}; " if row.verdict.outcome == NOISY else ""
    return f"{undecided}{row.ran}: {row.verdict.describe()}"


def _verdicts(old: Results, new: Results) -> summary.Table:
    """Each file's own verdict on the problems that both have. Empty if there are none."""
    before = winners(old.rows)
    rows = []
    for problem, row in winners(new.rows).items():
        if problem in before and row.verdict and (earlier := before[problem].verdict):
            apart = old.judged and new.judged and not {*earlier.fastest} & {*row.verdict.fastest}
            mark = "changed" if apart else ""
            rows.append([problem.describe(), _shown(before[problem]), _shown(row), mark])
    return [["Problem", "Old verdict", "New verdict", ""], *rows] if rows else []


def _print(table: summary.Table, most: int | None) -> None:
    """A longer table than `most` keeps only the rows that are marked in their last column."""
    if most is not None and len(table) > most:
        header, *rows = table
        marked = [row for row in rows if row[-1]][: most - 1]
        _print([header, *marked] if marked else [], None)
        print(f"{len(rows) - len(marked)} more rows: --detail lists them.\n")
        return
    if not table:
        return
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for row in table:
        print("  ".join(map(str.ljust, row, widths)).rstrip())
    print()


def _check(found: list[Change], new: Results, percent: float) -> None:
    """The compiler loop is a yardstick, and no part of the library."""
    if new.failures:
        raise command.CheckError(f"{new.failures[0][0]} failed validation in the new run")
    ours = [change for change in found if change.new.variant != COMPILER_LOOP]
    if not any(change.repeated for change in ours):
        raise InputError("--max-slowdown needs rows with two repetitions or more in both runs")
    slower = [c for c in ours if c.verdict == "slower" and 1 / c.ratio > 1 + percent / 100]
    if slower:
        worst = min(slower, key=lambda change: change.ratio)
        raise command.CheckError(
            f"{len(slower)} of {len(ours)} rows take over {percent:g}% longer; the worst, by "
            f"{1 / worst.ratio - 1:.0%}, is {worst.variant} on {worst.new.problem.describe()}"
        )


def _percent(text: str) -> float:
    try:
        if 0 <= (value := float(text.removesuffix("%"))) < math.inf:
            return value
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"takes a percentage from 0 up, not {text!r}")


def _chart(found: list[Change]) -> Chart:
    names = sorted({change.variant for change in found})
    figure, (panel,) = style.panels(height=1.4 + 0.26 * len(names))
    for verdict, colour in reversed(_COLOURS.items()):
        dots = [change for change in found if change.verdict == verdict]
        places = [names.index(change.variant) for change in dots]
        panel.plot([change.ratio for change in dots], places, "o", color=colour, markersize=4)
    panel.axvline(1, color=style.GREY)
    panel.set(xscale="log", xlabel="new rate ÷ old rate", ylim=(len(names) - 0.5, -0.5))
    panel.xaxis.set_major_locator(LogLocator(base=2, subs=(1.0, 1.25, 1.5)))
    panel.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:.3g}"))
    panel.xaxis.set_minor_locator(NullLocator())
    panel.set_yticks(range(len(names)), [style.plain(name) for name in names])
    add_legend(figure, {name or "within the noise": colour for name, colour in _COLOURS.items()})
    return Chart("compare", "Every shared row", "One dot for each problem.", figure)


def _conclusion(found: list[Change], old: Results, new: Results) -> str:
    verdicts = [change.verdict for change in found]
    mean = statistics.geometric_mean(change.ratio for change in found)
    unmatched = len(_keyed(old).keys() ^ _keyed(new).keys())
    return (
        f"Of {len(found)} rows, {verdicts.count('faster')} are faster and "
        f"{verdicts.count('slower')} slower beyond the noise; the geometric mean of new/old is "
        f"{mean:.3f}. Rows in one run only: {unmatched}. Rows that failed validation: "
        f"{len(old.failures)} old, {len(new.failures)} new."
    )


def _render(found: list[Change], old: Results, new: Results) -> bytes:
    marked = sorted((change for change in found if change.verdict), key=lambda c: c.ratio)
    parts = [page.paragraph(_conclusion(found, old, new)), page.chart(_chart(found))]
    if marked:
        parts += [page.heading("Beyond the noise"), page.table(_table(marked))]
    parts += [page.heading("Which variant is fastest"), page.table(_verdicts(old, new))]
    parts.append(page.folded("Every shared row", page.table(_table(found))))
    for title, results in (("The old run", old), ("The new run", new)):
        parts += [page.heading(title), page.table(summary.machine(results))]
    return page.document("Two runs of regsum-bench", parts)


def show(
    old_path: Path,
    new_path: Path,
    output: Path | None,
    most: float | None = None,
    detail: bool = False,
) -> None:
    old, new = load(old_path), load(new_path)
    found = changes(old, new)
    if not found:
        raise InputError(f"{old_path} and {new_path} have no problem in common")
    if output:
        command.refuse_to_overwrite(output, old_path, new_path)
        style.write(output, _render(found, old, new))
    else:
        _print(_table(found), None if detail else 18)
        _print(_verdicts(old, new), None if detail else 10)
    print(_conclusion(found, old, new))
    if output:
        print(output.absolute())
    if most is not None:
        _check(found, new, most)


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="regsum report compare", description=__doc__)
    parser.add_argument("old", type=Path)
    parser.add_argument("new", type=Path)
    parser.add_argument("-o", "--output", type=Path, help="write an HTML page, not a table")
    parser.add_argument("--detail", action="store_true", help="print every row, however many")
    parser.add_argument(
        "--max-slowdown",
        type=_percent,
        metavar="PERCENT",
        help="exit with 1 if a row takes this much longer, beyond the noise, or fails validation",
    )
    return command.run(
        parser, argv, lambda a: show(a.old, a.new, a.output, a.max_slowdown, a.detail)
    )
