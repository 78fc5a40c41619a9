"""Runs regsum-bench briefly, as a user does."""

import json
import os
import subprocess

import pytest

BRIEF = "--benchmark_min_time=1x --benchmark_repetitions=2"
ONE = "--dim 3 --order 4 --particles 100 --threads 1"


def bench(arguments, *more, program=None, brief=BRIEF, **variables):
    command = [*(program or [os.environ["REGSUM_BENCH_PROGRAM"]]), *brief.split()]
    return subprocess.run(
        [*command, *arguments.split(), *more],
        capture_output=True,
        text=True,
        env=os.environ | variables,
    )


def summaries(result):
    rows = result["benchmarks"]
    return [row for row in rows if row["failure"] or row.get("aggregate_name") == "min"]


def measure(arguments, *more):
    """The result, with one record for each row."""
    done = bench(arguments, *more, "--json")
    assert done.returncode == 0, done.stderr
    result = json.loads(done.stdout, parse_constant=pytest.fail)
    return result | {"benchmarks": summaries(result)}
