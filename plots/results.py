"""Reads a regsum-bench result file, and finds the sweeps in it."""

from __future__ import annotations

import json
import statistics
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

FORMAT_VERSIONS = (1, 2, 3)
REFERENCE, COMPILER_LOOP, AUTO, TREE = "reference", "compiler-loop", "auto", "tree"

# How a race ended. A file of version 1 ran none, and has only its rows' least times to go by.
OUTCOMES = LEAD, TIE, NOISY, ALONE = "lead", "tie", "noisy", "alone"
UNJUDGED = "unjudged"
UNDECIDED = "undecided"  # what stands in place of a winner's name after a noisy race

Key = TypeVar("Key", bound=Hashable)


class InputError(Exception):
    """A file that cannot be used. The message names it and says why."""


def _product(sides: tuple[float, ...]) -> str:
    return " × ".join(f"{side:g}" for side in sides)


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
    systems: int
    screening: float = 0.0
    box: tuple[float, ...] = ()
    sides: tuple[float, ...] = ()  # of a cloud that was stretched, and not to its box
    hessian: bool = False
    widths: str = "one"
    calls: str = "repeated"

    def describe(self, *leave_out: str) -> str:
        parts = {
            "dim": f"{self.dim}D",
            "order": f"n = {self.order}",
            "eps": "paper's ε" if self.eps is None else f"ε = {self.eps:g}",
            "particles": f"N = {self.particles:,}",
            "systems": f"{self.systems:,} systems" if self.systems > 1 else "",
            "targets": f"{self.targets:,} targets" if self.targets else "",
            "cloud": "" if self.cloud == "uniform" else self.cloud,
            "tol": f"tol {self.tol:g}" if self.tol else "",
            "potential": "with potential" if self.potential else "",
            "screening": f"κ = {self.screening:g}" if self.screening else "",
            "box": f"box {_product(self.box)}" if self.box else "",
            "sides": f"cloud {_product(self.sides)}" if self.sides else "",
            "hessian": "with Hessian" if self.hessian else "",
            "widths": "" if self.widths == "one" else f"widths: {self.widths}",
            "calls": "" if self.calls == "repeated" else self.calls,
            "threads": f"{self.threads} threads" if self.threads > 1 else "",
        }
        return ", ".join(text for name, text in parts.items() if text and name not in leave_out)

    def apart_from(self, *axes: str) -> tuple[object, ...]:
        return tuple(value for name, value in self._asdict().items() if name not in axes)


@dataclass(frozen=True)
class Verdict:
    outcome: str
    fastest: tuple[str, ...]  # all that tie for first, the recommended one first
    direct: tuple[str, ...]  # the same, of the variants that visit every pair
    direct_outcome: str
    lead: float | None = None
    interval: tuple[float, ...] = ()
    equal_error_eps: float | None = None  # the paper's, for the problem's order and cloud
    bias: float | None = None  # from version 3

    def describe(self) -> str:
        others = ", ".join(self.fastest[1:])
        if self.outcome == LEAD and self.lead:
            span = " to ".join(f"{end:.2f}" for end in self.interval)
            return f"{self.lead:.2f}× ahead" + (f" ({span})" if span else "")
        return {
            TIE: f"ties with {others}",
            NOISY: f"too noisy to part from {others}",
            UNJUDGED: "least time, no verdict",
        }.get(self.outcome, "no rival")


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
    verdict: Verdict | None = None  # of its problem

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
        partners = problem.targets or problem.particles - 1
        return problem.systems * problem.particles * partners / self.best / 1e9

    @property
    def particle_rate(self) -> float:
        """The points at which the field is found, a second."""
        return self.problem.systems * (self.problem.targets or self.problem.particles) / self.best

    def at(self, axis: str) -> float:
        return self.eps if axis == "eps" else float(getattr(self.problem, axis))


@dataclass(frozen=True)
class Crossovers:
    """What to use as N grows, for the problems that differ from this one in N alone."""

    like: Problem
    stages: tuple[tuple[str, int], ...]  # a variant, and the N from which to use it
    auto_agrees: bool


@dataclass(frozen=True)
class Growth:
    """Where the tree's time goes on a problem, and how it has grown since a smaller N."""

    problem: Problem
    least_particles: int
    exponent: float | None
    seconds: float
    phases: dict[str, float]

    def share(self, phase: str) -> float:
        return self.phases.get(phase, 0) / (sum(self.phases.values()) or 1)


@dataclass(frozen=True)
class Results:
    context: dict[str, Any]
    rows: list[Row]
    failures: list[tuple[str, str]]  # the row's name, and why it was not timed
    crossovers: list[Crossovers] | None = None  # from version 3, as is the growth
    growth: list[Growth] = field(default_factory=list)

    @property
    def judged(self) -> bool:
        return not any(row.verdict and row.verdict.outcome == UNJUDGED for row in self.rows)

    def fact(self, name: str) -> str:
        return clean(self.context.get(name, "unknown"))


def clean(value: object) -> str:
    """Text from a file, without what a terminal would obey or UTF-8 cannot hold."""
    return "".join(c if c.isprintable() else "\ufffd" for c in str(value))


def _number(value: object, name: str, least: float = 0.0) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not least <= value < 1e100:
        raise ValueError(f"{name} is {clean(repr(value))[:40]}")
    return float(value)


def _problem(record: dict[str, Any]) -> Problem:
    def whole(name: str, least: int = 0) -> int:
        return int(_number(record[name], name, least))

    def lengths(name: str) -> tuple[float, ...]:
        sides = tuple(_number(side, name) for side in record.get(name, ()))
        return sides if any(sides) else ()

    return Problem(
        dim=whole("dim", 1),
        order=whole("order"),
        eps=None if record["paper_eps"] else _number(record["eps"], "eps"),
        particles=whole("particles", 1 if record["targets"] else 2),
        targets=whole("targets"),
        cloud=clean(record["cloud"]),
        tol=_number(record["tol"], "tol"),
        potential=bool(record["potential"]),
        threads=whole("threads", 1),
        systems=whole("systems", 1) if "systems" in record else 1,
        screening=_number(record.get("screening", 0), "screening"),
        box=lengths("box"),
        sides=lengths("sides"),
        hessian=bool(record.get("hessian")),
        widths=clean(record.get("widths", "one")),
        calls=clean(record.get("calls", "repeated")),
    )


def _row(record: dict[str, Any]) -> Row:
    def number(name: str, least: float = 0.0) -> float:
        return _number(record[name], name, least)

    seconds = sorted(_number(value, "seconds", 1e-15) for value in record["seconds"])
    if not seconds:
        raise ValueError("seconds is empty")
    return Row(
        problem=_problem(record),
        variant=clean(record["variant"]),
        ran=clean(record["ran"]),
        eps=number("eps"),
        seconds=tuple(seconds),
        speedup=number("speedup"),
        peak_share=None if record["peak_share"] is None else number("peak_share"),
        error=number("error"),
        bound=number("bound", 1e-30),
    )


def _verdict(record: dict[str, Any], rivals: list[Row]) -> Verdict:
    fastest, direct = (tuple(map(clean, record[key])) for key in ("fastest", "direct"))
    if not fastest or not {*fastest, *direct} <= {row.variant for row in rivals}:
        raise ValueError("it does not name rows that were timed")
    # Version 2 judged the pair loops only together with the tree.
    unjudged = record["outcome"] if direct == fastest else NOISY if direct[1:] else LEAD
    outcomes = record["outcome"], record.get("direct_outcome", unjudged)
    for outcome in outcomes:
        if outcome not in OUTCOMES:
            raise ValueError(f"outcome is {clean(repr(outcome))[:40]}")
    alone = record["lead"] is None
    return Verdict(
        outcome=record["outcome"],
        fastest=fastest,
        direct=direct,
        direct_outcome=outcomes[1],
        lead=None if alone else _number(record["lead"], "lead"),
        interval=() if alone else tuple(_number(end, "interval") for end in record["interval"]),
        equal_error_eps=_number(record["equal_error_eps"], "equal_error_eps", 1e-99),
        bias=None if record.get("bias") is None else _number(record["bias"], "bias"),
    )


def _crossovers(record: dict[str, Any]) -> Crossovers:
    stages = ((clean(s["variant"]), int(_number(s["from"], "from", 1))) for s in record["stages"])
    return Crossovers(_problem(record), tuple(stages), bool(record["auto_agrees"]))


def _growth(record: dict[str, Any]) -> Growth:
    exponent = record["exponent"]
    return Growth(
        problem=_problem(record),
        least_particles=int(_number(record["from"], "from", 1)),
        exponent=None if exponent is None else _number(exponent, "exponent", -1e100),
        seconds=_number(record["seconds"], "seconds", 1e-15),
        phases={clean(name): _number(t, "a phase") for name, t in dict(record["phases"]).items()},
    )


def _least_times(rivals: list[Row]) -> Verdict:
    ranked = sorted(rivals, key=lambda row: (row.variant in (AUTO, COMPILER_LOOP), row.best))
    direct = [row.variant for row in ranked if row.ran not in (TREE, COMPILER_LOOP)]
    return Verdict(UNJUDGED, (ranked[0].variant,), tuple(direct[:1]), UNJUDGED)


def is_summary(record: dict[str, Any]) -> bool:
    """Whether it stands for a whole row, and not for one repetition or a median."""
    return (
        record["failure"] is not None
        or "run_type" not in record
        or record.get("aggregate_name") == "min"
    )


def _read_each(path: Path, kind: str, records: object, read: Callable[[Any], None]) -> None:
    if not isinstance(records, list):
        raise InputError(f"{path}: holds no {kind}s")
    for number, record in enumerate(records, 1):
        try:
            read(record)
        except KeyError as error:
            raise InputError(f"{path}: {kind} {number} has no {error}") from error
        except (TypeError, ValueError) as error:
            raise InputError(f"{path}: {kind} {number}: {error}") from error


def read_document(path: Path) -> dict[str, Any]:
    try:
        document = json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not JSON: {error}") from error
    if not isinstance(document, dict) or document.get("format") != "regsum-bench":
        raise InputError(f"{path}: not a result file of regsum-bench")
    if document.get("format_version") not in FORMAT_VERSIONS:
        version = clean(document.get("format_version"))
        raise InputError(
            f"{path}: format version {version}, but this reads up to {FORMAT_VERSIONS[-1]}"
        )
    if not isinstance(document.get("context"), dict) or not document.get("benchmarks"):
        raise InputError(f"{path}: holds no context or no benchmarks")
    return document


def load(path: Path) -> Results:
    document = read_document(path)
    rows: list[Row] = []
    failures: list[tuple[str, str]] = []
    verdicts: dict[Problem, Verdict] = {}

    def read_row(record: dict[str, Any]) -> None:
        if record["failure"] is not None:
            failures.append((clean(record["name"]), clean(record["failure"])))
        elif is_summary(record):
            rows.append(_row(record))

    def read_verdict(record: dict[str, Any]) -> None:
        problem = _problem(record)
        verdicts[problem] = _verdict(record, races.get(problem, []))

    _read_each(path, "benchmark", document["benchmarks"], read_row)
    races = group(rows, lambda row: row.problem)
    if document["format_version"] == 1:
        verdicts.update({problem: _least_times(rivals) for problem, rivals in races.items()})
    else:
        _read_each(path, "verdict", document.get("verdicts"), read_verdict)
    judged = [replace(row, verdict=verdicts.get(row.problem)) for row in rows]
    if document["format_version"] < 3:
        return Results(document["context"], judged, failures)
    crossovers: list[Crossovers] = []
    growth: list[Growth] = []
    _read_each(
        path, "crossover", document.get("crossovers"), lambda r: crossovers.append(_crossovers(r))
    )
    _read_each(path, "growth", document.get("growth"), lambda r: growth.append(_growth(r)))
    return Results(document["context"], judged, failures, crossovers, growth)


def group(rows: Iterable[Row], key: Callable[[Row], Key]) -> dict[Key, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[key(row)].append(row)
    return dict(groups)


def winners(rows: Iterable[Row]) -> dict[Problem, Row]:
    """Those of the rows that their problems' verdicts put first, decided or not."""
    return {r.problem: r for r in rows if r.verdict and r.verdict.fastest[0] == r.variant}


def direct_winners(rows: Iterable[Row]) -> dict[Problem, Row]:
    """The same, among the variants that visit every pair."""
    return {r.problem: r for r in rows if r.verdict and r.verdict.direct[:1] == (r.variant,)}


def _preference(problem: Problem) -> tuple[float, ...]:
    """Among equally long sweeps, the one that says most: plain, of high order, and large."""
    plain = not problem.describe("dim", "order", "eps", "particles", "threads")
    return (plain, problem.eps is None, -problem.threads, problem.order, problem.particles)


def sweep(rows: Iterable[Row], *axes: str) -> list[Row]:
    """The most problems that differ only along these axes. Empty if that is a single problem."""
    lines = group(rows, lambda row: row.problem.apart_from(*axes)).values()

    def length(line: list[Row]) -> int:
        return len({row.problem for row in line})

    def merit(line: list[Row]) -> tuple[float, ...]:
        return (length(line), *max(_preference(row.problem) for row in line))

    line = max(lines, key=merit, default=[])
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
