"""A run in words: which variant to use for what, and on what machine that was measured."""

from __future__ import annotations

from .charts import duration
from .results import NOISY, TREE, UNDECIDED, Problem, Results, Row, centre, clean, group, winners

# A header and then rows. A cell may have several lines.
Table = list[list[str]]


def _rounded(value: float) -> str:
    return f"{float(f'{value:.3g}'):,.12g}"


def _cell(row: Row | None) -> str:
    if not row or not row.verdict:
        return ""
    speed = f"{_rounded(row.rate)} × 10⁹/s"
    if row.ran == TREE:
        speed = f"{duration(row.best)}, {_rounded(row.particle_rate)} particles/s"
    undecided = [UNDECIDED] if row.verdict.outcome == NOISY else []
    bias = [] if row.verdict.bias is None else [f"bias {row.verdict.bias:.1e}"]
    speed += f", {_rounded(row.speedup)}× the reference"
    return "\n".join([*undecided, row.ran, row.verdict.describe(), speed, *bias])


def crossovers(results: Results) -> Table:
    """As the benchmark printed them. Empty if it found none."""
    rows = [
        [
            found.like.describe("particles"),
            "; ".join(f"{variant} from N = {count:,}" for variant, count in found.stages),
            "agrees" if found.auto_agrees else "changes at other sizes: run “regsum tune”",
        ]
        for found in results.crossovers or []
    ]
    return [["Problem", "Use", "auto"], *rows] if rows else []


def phases(results: Results) -> Table:
    """Empty if the tree was not timed, or the file is too old to have its phases."""
    if not results.growth:
        return []
    names = list(results.growth[0].phases)
    return [["Problem", "A call", "Exponent", *names]] + [
        [
            growth.problem.describe(),
            duration(growth.seconds),
            ""
            if growth.exponent is None
            else f"{growth.exponent:.2f}, from N = {growth.least_particles:,}",
            *(f"{growth.share(name):.0%}" for name in names),
        ]
        for growth in results.growth
    ]


def fast_methods(results: Results) -> Table:
    """Every row of the tree, whose interactions are notional. Empty if there is none."""
    rows = [
        [
            row.problem.describe(),
            duration(row.best),
            _rounded(row.particle_rate),
            f"{row.error:.1e}",
        ]
        for row in results.rows
        if row.variant == TREE
    ]
    return [["Problem", "A call", "Particles/s", "Worst error"], *rows] if rows else []


def how_to_read(results: Results) -> str:
    """What the tables of winners show."""
    if not results.judged:
        return (
            "This file is from regsum 0.1.0, and holds no verdicts. Each problem shows the variant "
            "with the least time, which noise may have chosen."
        )
    return (
        "The verdict of each race, from paired rounds: a lead over the next variant with its "
        "interval, or a tie. Rates are interactions a second, on one thread unless stated."
    )


def _table(best: list[Row]) -> Table:
    dims = sorted({row.problem.dim for row in best})
    table = [["Problem", *(f"{dim}D" for dim in dims)]]
    for label, line in group(best, lambda row: row.problem.describe("dim")).items():
        cells = {row.problem.dim: row for row in line}
        table.append([label, *(_cell(cells.get(dim)) for dim in dims)])
    return table


def every_winner(results: Results) -> Table:
    return _table(list(winners(results.rows).values()))


def answer(results: Results) -> Table:
    """The winners of the central problems, and at the ends of the sweeps."""
    best = winners(results.rows)
    if len(every_winner(results)) <= 10:
        return every_winner(results)
    chosen: list[Problem] = [row.problem for row in centre(results.rows)]
    exact = [p for p in best if not p.tol and not p.targets and p.cloud == "uniform"]
    if exact:
        chosen.append(max(exact, key=lambda p: (p.eps or 0, p.order)))
        chosen.append(min(exact, key=lambda p: (p.particles, -p.order)))
        chosen.append(max(exact, key=lambda p: (p.threads, p.particles)))
        for dim in sorted({p.dim for p in exact}):
            own = (p for p in exact if p.dim == dim)
            chosen.append(max(own, key=lambda p: (p.particles, p.order)))
    tolerant = sorted((p for p in best if p.tol), key=lambda p: p.particles)
    if tolerant:
        chosen += [tolerant[len(tolerant) // 2], tolerant[-1]]
    labels = dict.fromkeys(problem.describe("dim") for problem in chosen)
    return _table([best[p] for label in labels for p in best if p.describe("dim") == label])


def machine(results: Results) -> Table:
    topology, peaks = results.context.get("topology"), results.context.get("fma_peak")
    table = [["Machine", f"{results.fact('cpu')}, with {results.fact('isa')} vectors"]]
    if isinstance(topology, dict):
        names = {
            "packages": "packages",
            "numa_nodes": "NUMA nodes",
            "cores": "cores",
            "cpus": "CPUs",
        }
        counts = (f"{name}: {clean(topology.get(key))}" for key, name in names.items())
        table.append(["Topology", ", ".join(counts)])
    if isinstance(peaks, dict):
        rates = (
            f"{peak / 1e9:.3g} on {clean(threads)}"
            for threads, peak in peaks.items()
            if isinstance(peak, float)
        )
        table.append(["FMA peak", f"{', '.join(rates)} thread(s), in 10⁹ double lanes/s"])
    if isinstance(file := results.context.get("file"), dict):
        table.append(["Particles", f"{clean(file.get('name'))}, {clean(file.get('width'))} wide"])
    commit = f" ({results.fact('commit')})" if results.context.get("commit") else ""
    return [
        *table,
        ["Build", f"regsum {results.fact('version')}{commit}, {results.fact('compiler')}"],
        ["Flags", results.fact("flags")],
        ["Run", f"{results.fact('suite')} suite, {len(results.rows)} rows, {results.fact('date')}"],
    ]
