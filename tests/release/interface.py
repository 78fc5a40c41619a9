"""What scripts rely on in a build, as a set of one-line facts. A later version may only add some.

Each function of FACTS writes its files into the current folder.
"""

import dataclasses
import inspect
import json
import re
from pathlib import Path

from released import attempt, output, regsum_json, write_bodies, write_vortices

KERNEL = "--dim 3 --order 4 --eps 0.05"
RUN = f"run bodies.csv {KERNEL} --gravity 1 --time 0.01 --steps 2"
VORTICES = "--vortex --order 4 --eps 0.05 --time 0.01 --steps 2"
VORTEX_RUNS = [f"run vortices-{dim}d.csv --dim {dim} {VORTICES}" for dim in (2, 3)]
SWEEP = f"{KERNEL} --particles 64 --threads 1 --variant reference,auto --benchmark_min_time=0.001"

JSON_COMMANDS = [
    "info",
    RUN,
    "eps --dim 3 --order 4 --smoothing-error 0.01",
    "eps bodies.csv --dim 3 --order 4 --gravity 1 --modelling-error 1e-6",
    "validate --quick --dim 1 --order 0 --variant portable-pairs",
    f"validate bodies.csv {KERNEL}",
    f"which {KERNEL} --particles 64",
    f"tune {KERNEL} --particles 64 --threads 1",
    f"which bodies.csv {KERNEL}",
    "advise bodies.csv --dim 3 --gravity 1 --time 0.01 --error 1e-3",
    *VORTEX_RUNS,
]
CSV_COMMANDS = [
    *(f"sum bodies.csv --dim {dim} --columns {columns} --potential"
      for dim, columns in enumerate(["x,_,_,_,_,_,m", "x,y,_,_,_,_,m", "x,y,z,_,_,_,m"], 1)),
    "sum bodies.csv --dim 3",
    RUN,
    "sum vortices-2d.csv --dim 2 --vortex",
    "sum bodies.csv --dim 3 --vortex --columns x,y,z,gamma_x,gamma_y,gamma_z,_",
    *VORTEX_RUNS,
]  # fmt: skip
OTHER_COMMANDS = [
    "",
    "--version",
    "no-such-command",
    "sum bodies.csv",
    "sum bodies.csv --dim 4",
    "sum bodies.csv --dim 3 --no-such-flag",
    "sum bodies.csv --dim 3 --variant no-such-variant",
    "sum bodies.csv --dim 3 --variant tree",
    "sum bodies.csv --dim 3 -o /dev/full",
    "sum missing.csv --dim 3",
    "run --resume bodies.csv",
    "run bodies.csv --dim 3 --coupling 1e300 --time 1e300 --steps 2",
    "eps bodies.csv --dim 3 --modelling-error 1e-300",
    "report missing.json",
    "sum bodies.csv --dim 3 --frame 1",
    "sum vortices-2d.csv --dim 1 --vortex",
    "advise bodies.csv --dim 3 --time 0.01",
]


def flags(program, *command):
    """The options in the help, and whether each takes a value."""
    text = output(program, *command, "--help")
    for short, name, value in re.findall(r"^  (?:(-\w), )?(--[\w-]+)( [A-Z]+\b)?", text, re.M):
        for flag in filter(None, [short, name]):
            yield " ".join([program, *command, "takes", flag, *(["VALUE"] if value else [])])


def keys(value, path=""):
    """The path and type of each leaf. What depends on the machine is left out."""
    if isinstance(value, dict):
        for key, member in value.items():
            yield from keys(member, f"{path}.{'N' if key.isdigit() else key}")
    elif isinstance(value, list):
        for member in value:
            yield from keys(member, f"{path}[]")
    elif ".caches[]" not in path and not path.endswith(".peak_share"):
        kinds = {bool: "boolean", int: "number", float: "number", str: "string"}
        yield f"{path} ({kinds.get(type(value), 'null')})"


def regsum_facts():
    write_bodies("bodies.csv", 16)
    for dim in 2, 3:
        write_vortices(f"vortices-{dim}d.csv", dim)
    for command in re.findall(r"^  ([a-z]+)  ", output("regsum", "--help"), re.M):
        yield f"regsum has {command}"
        yield from flags("regsum", command)
    for name in re.findall(r"^  (\S+) +order \d", output("regsum", "run", "--help"), re.M):
        yield f"regsum run has the integrator {name}"
    for command in JSON_COMMANDS:
        name = " ".join(command.partition(" --")[0].split())
        yield from (
            f"regsum {name} --json has {key}" for key in keys(regsum_json(*command.split()))
        )
    for command in CSV_COMMANDS:
        yield f"regsum {command} prints {output('regsum', *command.split()).splitlines()[0]}"
    for command in OTHER_COMMANDS:
        yield f"regsum {command} exits with {attempt('regsum', *command.split()).returncode}"


def variant_facts():
    for variant in regsum_json("info")["variants"]:
        for dim in variant["dims"]:
            yield f"{variant['name']} serves {dim}D, and its accuracy is {variant['accuracy']}"


def bench_facts():
    yield from flags("regsum-bench")
    output("regsum-bench", *SWEEP.split(), "-o", "results.json")
    for key in keys(json.loads(Path("results.json").read_text())):
        yield f"a result file has {key}"
    for suite in ["quick", "standard", "full", "targets", "no-such-suite"]:
        listing = attempt("regsum-bench", "--suite", suite, "--benchmark_list_tests")
        yield f"regsum-bench --suite {suite} exits with {listing.returncode}"


def mpi_facts():
    for command in ["sum", "run", "bench"]:
        yield from flags("regsum-mpi", command)
    timing = output("regsum-mpi", "bench", "--dim=3", "--particles=64", "--repeats=1", "--json")
    yield from (f"regsum-mpi bench --json has {key}" for key in keys(json.loads(timing)))


def parameters(name, function):
    """Every way to pass each parameter, and how few of them a call may give."""
    for index, parameter in enumerate(inspect.signature(function).parameters.values()):
        if parameter.kind != parameter.POSITIONAL_ONLY:
            yield f"{name} takes {parameter.name} by name"
        if parameter.kind != parameter.KEYWORD_ONLY:
            yield f"{name} takes {parameter.name} in place {index}"
        if parameter.default is parameter.empty:
            yield f"{name} needs {parameter.name}"
        else:
            yield f"{name} defaults {parameter.name} to {parameter.default!r}"


def python_facts():
    import regsum

    for name in regsum.__all__:
        public = getattr(regsum, name)
        yield from parameters(name, public)
        if dataclasses.is_dataclass(public):
            yield from (f"{name} has {field.name}" for field in dataclasses.fields(public))
            for member, value in vars(public).items():
                if not member.startswith("_"):
                    yield f"{name} has {member}"
                    if inspect.isfunction(value):
                        yield from parameters(f"{name}.{member}", value)


FACTS = {
    "regsum": regsum_facts,
    "variants": variant_facts,
    "regsum-bench": bench_facts,
    "regsum-mpi": mpi_facts,
    "python": python_facts,
}
