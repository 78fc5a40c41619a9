"""Makes one self-contained HTML page from a regsum-bench result file, and prints its path."""

from __future__ import annotations

import argparse
from pathlib import Path

from . import bias, command, compare, figures, page, style, summary
from .results import Results, load


def render(results: Results) -> bytes:
    parts = []
    if results.failures:
        parts += [
            page.heading("Failed validation, and not timed"),
            page.table([("Row", "Cause"), *results.failures]),
        ]
    for maps in figures.draw_maps(results):
        title = maps[0].title.rpartition(" in ")[0]
        parts += [page.heading(title), page.beside(maps), page.paragraph(maps[0].caption)]
    if any(row.verdict and row.verdict.bias is not None for row in results.rows):
        parts.append(page.paragraph(bias.MEANING))
    parts += map(page.chart, figures.draw_choice(results))
    if crossovers := summary.crossovers(results):
        parts += [page.heading("What to use as N grows"), page.table(crossovers)]
    answer, every = summary.answer(results), summary.every_winner(results)
    parts += [
        page.heading("Which variant to use"),
        page.paragraph(
            f"{summary.how_to_read(results)} After “regsum tune”, the default variant, auto, makes "
            "such choices by itself."
        ),
        page.table(answer),
    ]
    if len(every) > len(answer):
        parts.append(page.folded("Every problem that was measured", page.table(every)))
    if phases := summary.phases(results):
        parts += [
            page.heading("Where the tree's time goes"),
            page.paragraph(
                "The share of each phase in a repeated call, which keeps the set-up of the first. "
                "The exponent is that of time against N, fitted where no pair loop beats the tree."
            ),
            page.table(phases),
        ]
    if fast := summary.fast_methods(results):
        parts.append(page.folded("The tree, in seconds and particles a second", page.table(fast)))
    parts += map(page.chart, figures.draw(results))
    parts += [page.heading("Where this was measured"), page.table(summary.machine(results))]
    return page.document(f"regsum on {results.fact('cpu')}", parts)


def _work(arguments: argparse.Namespace) -> None:
    if arguments.newer:
        compare.show(arguments.results, arguments.newer, arguments.output)
        return
    results = load(arguments.results)
    output = arguments.output or arguments.results.with_suffix(".html")
    command.refuse_to_overwrite(output, arguments.results)
    style.write(output, render(results))
    print(output.absolute())


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="regsum report", description=__doc__)
    parser.add_argument("results", type=Path, help="the JSON that `regsum-bench -o` wrote")
    parser.add_argument("newer", type=Path, nargs="?", help="a second one, to compare the two")
    parser.add_argument("-o", "--output", type=Path, help="the page (default: beside the JSON)")
    return command.run(parser, argv, _work)
