"""Reads a regsum-bench result file, and finds the sweeps in it."""

from __future__ import annotations

import json
import math
import statistics
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

FORMAT_VERSION = 1
REFERENCE, COMPILER_LOOP, AUTO, TREE = "reference", "compiler-loop", "auto", "tree"

Key = TypeVar("Key", bound=Hashable)


class InputError(Exception):
    """A file that cannot be used. The message names it and says why."""


class Problem(NamedTuple):
    dim: int
    order: int
    eps: float | None  # None is the paper's, which changes with the order
    particles: int
    targets: int
    cloud: str
    tol: float
    potential: bool
    threads: int

    def describe(self, *leave_out: str) -> str:
        parts = {
            "dim": f"{self.dim}D",
            "order": f"n = {self.order}",
            "eps": "paper's ε" if self.eps is None else f"ε = {self.eps:g}",
            "particles": f"N = {self.particles:,}",
            "targets": f"{self.targets:,} targets" if self.targets else "",
            "cloud": "" if self.cloud == "uniform" else self.cloud,
            "tol": f"tol {self.tol:g}" if self.tol else "",
            "potential": "with potential" if self.potential else "",
            "threads": f"{self.threads} threads" if self.threads > 1 else "",
        }
        return ", ".join(text for name, text in parts.items() if text and name not in leave_out)

    def apart_from(self, *axes: str) -> tuple[object, ...]:
        return tuple(value for name, value in self._asdict().items() if name not in axes)


@dataclass(frozen=True)
class Row:
    problem: Problem
    variant: str
    ran: str  # what auto chose
    eps: float
    seconds: tuple[float, ...]  # a call, in each repetition, rising
    speedup: float
    peak_share: float | None
    error: float
    bound: float

    @property
    def best(self) -> float:
        return self.seconds[0]

    @property
    def spread(self) -> float:
        return statistics.median(self.seconds) / self.best - 1

    @property
    def rate(self) -> float:
        """In 10^9 interactions a second."""
        problem = self.problem
        return problem.particles * (problem.targets or problem.particles - 1) / self.best / 1e9

    def at(self, axis: str) -> float:
        return self.eps if axis == "eps" else float(getattr(self.problem, axis))


@dataclass(frozen=True)
class Results:
    context: dict[str, Any]
    rows: list[Row]
    failures: list[tuple[str, str]]  # the row's name, and why it was not timed

    def fact(self, name: str) -> str:
        return clean(self.context.get(name, "unknown"))


def clean(value: object) -> str:
    """Text from a file, without what a terminal would obey or UTF-8 cannot hold."""
    return "".join(c if c.isprintable() else "\ufffd" for c in str(value))


def _number(value: object, name: str, least: float = 0.0) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not least <= value < 1e100:
        raise ValueError(f"{name} is {clean(repr(value))[:40]}")
    return float(value)


def _row(record: dict[str, Any]) -> Row:
    def number(name: str, least: float = 0.0) -> float:
        return _number(record[name], name, least)

    seconds = sorted(_number(value, "seconds", 1e-15) for value in record["seconds"])
    if not seconds:
        raise ValueError("seconds is empty")
    problem = Problem(
        dim=int(number("dim", 1)),
        order=int(number("order")),
        eps=None if record["paper_eps"] else number("eps"),
        particles=int(number("particles", 1 if record["targets"] else 2)),
        targets=int(number("targets")),
        cloud=clean(record["cloud"]),
        tol=number("tol"),
        potential=bool(record["potential"]),
        threads=int(number("threads", 1)),
    )
    return Row(
        problem=problem,
        variant=clean(record["variant"]),
        ran=clean(record["ran"]),
        eps=number("eps"),
        seconds=tuple(seconds),
        speedup=number("speedup"),
        peak_share=None if record["peak_share"] is None else number("peak_share"),
        error=number("error"),
        bound=number("bound", 1e-30),
    )


def load(path: Path) -> Results:
    try:
        document = json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not JSON: {error}") from error
    if not isinstance(document, dict) or document.get("format") != "regsum-bench":
        raise InputError(f"{path}: not a result file of regsum-bench")
    if document.get("format_version") != FORMAT_VERSION:
        version = clean(document.get("format_version"))
        raise InputError(f"{path}: format version {version}, but this reads {FORMAT_VERSION}")
    context, records = document.get("context"), document.get("benchmarks")
    if not isinstance(context, dict) or not isinstance(records, list) or not records:
        raise InputError(f"{path}: holds no context or no benchmarks")

    results = Results(context, [], [])
    for number, record in enumerate(records, 1):
        try:
            if record["failure"] is None:
                results.rows.append(_row(record))
            else:
                results.failures.append((clean(record["name"]), clean(record["failure"])))
        except KeyError as error:
            raise InputError(f"{path}: benchmark {number} has no {error}") from error
        except (TypeError, ValueError) as error:
            raise InputError(f"{path}: benchmark {number}: {error}") from error
    return results


def group(rows: Iterable[Row], key: Callable[[Row], Key]) -> dict[Key, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[key(row)].append(row)
    return dict(groups)


def winners(rows: Iterable[Row]) -> dict[Problem, Row]:
    """The fastest variant for each problem. `auto` stands in where no variant was named."""
    ours = group((row for row in rows if row.variant != COMPILER_LOOP), lambda row: row.problem)
    return {problem: _winner(rivals) for problem, rivals in ours.items()}


def _winner(rivals: list[Row]) -> Row:
    """As in the tuner, times within 3% are a tie. It goes to the earlier row, the plainer one."""
    named = [row for row in rivals if row.variant != AUTO] or rivals
    best = min(row.best for row in named)
    return next(row for row in named if row.best <= 1.03 * best)


def _preference(problem: Problem) -> tuple[float, ...]:
    """Among equally long sweeps, the one that says most: plain, of high order, and large."""
    plain = problem.cloud == "uniform" and not problem.targets and not problem.tol
    return (plain, problem.eps is None, -problem.threads, problem.order, problem.particles)


def sweep(rows: Iterable[Row], *axes: str) -> list[Row]:
    """The most problems that differ only along these axes. Empty if that is a single problem."""
    lines = group(rows, lambda row: row.problem.apart_from(*axes)).values()

    def length(line: list[Row]) -> int:
        return len({row.problem for row in line})

    line = max(lines, key=lambda line: (length(line), _preference(line[0].problem)), default=[])
    return line if length(line) > 1 else []


def centre(rows: Iterable[Row]) -> list[Row]:
    """The rows of the problems, alike but for dimension and order, that most variants ran."""
    by_problem = group(rows, lambda row: row.problem)
    most = max(map(len, by_problem.values()), default=0)
    fullest = [problem for problem, rivals in by_problem.items() if len(rivals) == most]
    if not fullest:
        return []
    like = max(fullest, key=_preference).apart_from("dim", "order")
    alike = [problem for problem in by_problem if problem.apart_from("dim", "order") == like]
    counts = {dim: max(len(by_problem[p]) for p in alike if p.dim == dim) for dim, *_ in alike}
    return [row for p in alike if len(by_problem[p]) == counts[p.dim] for row in by_problem[p]]


def crossover(direct: list[Row], tree: list[Row]) -> float | None:
    """The N past which the tree stays the faster, from rows of rising N; None if there is none.

    Beyond its last row, a direct sum is taken to keep that row's rate.
    """
    seconds = {row.problem.particles: row.best for row in direct}
    last = direct[-1]
    leads = []  # log N, and the log of the direct time over the tree's
    for row in tree:
        count = row.problem.particles
        if count > last.problem.particles:
            seconds[count] = last.best * (count / last.problem.particles) ** 2
        if count in seconds:
            leads.append((math.log(count), math.log(seconds[count] / row.best)))
    # A small tree is a direct sum, so a narrow lead there is noise.
    behind = [i for i, (_, lead) in enumerate(leads) if lead < math.log(1.15)]
    if not behind:
        return math.exp(leads[0][0]) if leads else None
    if behind[-1] == len(leads) - 1:
        return None
    (x0, y0), (x1, y1) = leads[behind[-1] : behind[-1] + 2]
    return math.exp(x0 if y0 >= 0 else x0 + (x1 - x0) * -y0 / (y1 - y0))
