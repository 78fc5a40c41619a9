"""Files a regsum-bench run under results/<machine>/ with a summary, and draws its figures."""

from __future__ import annotations

import argparse
import json
import os
import re
from pathlib import Path
from typing import Any
from urllib.parse import quote

from . import command, figures, style, summary
from .results import InputError, Results, is_summary, load, read_document

MOST_BYTES = 1_000_000
_GOOGLES_FIELDS = ("family_index", "run_name", "run_type", "repetitions", "aggregate_name")
_GOOGLES_TIMES = ("iterations", "real_time", "cpu_time", "time_unit")  # `seconds` has them all
# What a record that lacks the field is read as.
_DEFAULTS: dict[str, list[object]] = {
    "screening": [0],
    "box": [[0], [0, 0], [0, 0, 0]],
    "widths": ["one"],
    "hessian": [False],
    "calls": ["repeated"],
    "systems": [1],
}


def machine_name(results: Results) -> str:
    """The CPU, its vectors and the threads, as a folder's name: amd-epyc-avx2-2t."""
    cpu = re.sub(r"\((r|tm)\)|\b(cpu|processor|\d+-core)\b|@.*", " ", results.fact("cpu").lower())
    name = f"{cpu[:60]} {results.fact('isa')[:16]} {results.fact('allowed_threads')[:6]}t"
    return "-".join(re.findall(r"[a-z0-9]+", name.lower()))


def _escape(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|&])", r"\\\1", text).replace("\n", "<br>")


def _markdown(table: summary.Table) -> str:
    header, *rows = [[_escape(cell) for cell in row] for row in table]
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


def _summary(results: Results, links: dict[str, str]) -> bytes:
    parts = [
        f"# regsum on {_escape(results.fact('cpu'))}",
        f"{summary.how_to_read(results)}\nEvery row is in [bench.json](bench.json).",
        _markdown(summary.answer(results)),
        *(_markdown(t) for t in (summary.crossovers(results), summary.phases(results)) if t),
        _markdown(summary.machine(results)),
        "Figures of the latest recorded run:",
        "\n".join(f"- [{title}]({quote(link)})" for title, link in links.items()),
    ]
    return ("\n\n".join(parts) + "\n").encode()


def _without_defaults(record: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in record.items() if value not in _DEFAULTS.get(key, [])}


def _condensed_row(record: dict[str, Any]) -> dict[str, Any]:
    """Of more than nine times it keeps the octiles, which include the best and the median."""
    left_out = _GOOGLES_FIELDS + (_GOOGLES_TIMES if "run_name" in record else ())
    kept = {key: value for key, value in _without_defaults(record).items() if key not in left_out}
    seconds = record["seconds"]
    if len(seconds) > 9:
        kept["seconds"] = [seconds[i * (len(seconds) - 1) // 8] for i in range(9)]
    return kept | {"name": record["run_name"]} if "run_name" in record else kept


def _condensed(path: Path) -> bytes:
    """The result file with one record for each row, on one line."""
    document = read_document(path)
    document["benchmarks"] = [
        _condensed_row(row) for row in document["benchmarks"] if is_summary(row)
    ]
    if "verdicts" in document:
        document["verdicts"] = [_without_defaults(verdict) for verdict in document["verdicts"]]

    def dump(value: object) -> str:
        if not isinstance(value, list):
            return json.dumps(value, indent=2)
        return "[\n" + ",\n".join(json.dumps(item, separators=(",", ":")) for item in value) + "\n]"

    fields = (f"{json.dumps(key)}: {dump(value)}" for key, value in document.items())
    return ("{\n" + ",\n".join(fields) + "\n}\n").encode()


def _work(arguments: argparse.Namespace) -> None:
    results = load(arguments.run)
    if results.failures:
        raise InputError(f"{arguments.run}: {results.failures[0][0]} failed validation")
    folder = arguments.results / machine_name(results)
    drawn = figures.draw_all(results)
    charts = {arguments.figures / f"{chart.name}.png": chart for chart in drawn}
    links = {chart.title: os.path.relpath(path, folder) for path, chart in charts.items()}
    files = {
        folder / "bench.json": _condensed(arguments.run),
        folder / "README.md": _summary(results, links),
    }
    if sum(map(len, files.values())) >= MOST_BYTES:
        raise InputError(f"{arguments.run}: a recorded run must be under {MOST_BYTES:,} bytes")
    files |= {path: style.render(chart.figure, "png") for path, chart in charts.items()}
    for path, content in files.items():
        style.write(path, content)
        print(path)


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="plots record", description=__doc__)
    parser.add_argument("run", type=Path, help="the JSON that `regsum-bench -o` wrote")
    parser.add_argument("--results", type=Path, default=Path("results"), help="default: results")
    parser.add_argument(
        "--figures", type=Path, default=Path("plots/figures"), help="default: plots/figures"
    )
    return command.run(parser, argv, _work)
