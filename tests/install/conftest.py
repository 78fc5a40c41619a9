"""Each way of using regsum from outside the checkout. `make test-install` runs these.

They build the library again and fetch Python packages, so they are not among CTest's tests.
"""

import os
import shutil
import subprocess
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def run(tmp_path_factory):
    """Runs a command far from the checkout, with extra environment variables, for its output."""
    elsewhere = tmp_path_factory.mktemp("elsewhere")
    ours = ("REGSUM_PYTHON", "PYTHONPATH", "LD_LIBRARY_PATH")
    clean = {name: value for name, value in os.environ.items() if name not in ours}

    def run_command(*words, cwd=elsewhere, **variables):
        environment = clean | {name: str(value) for name, value in variables.items()}
        done = subprocess.run(
            list(map(str, words)), cwd=cwd, env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, f"{words}\n{done.stdout[-6000:]}\n{done.stderr[-6000:]}"
        return done.stdout

    return run_command


@pytest.fixture(scope="session")
def source():
    return Path(os.environ["REGSUM_SOURCE_DIR"])


@pytest.fixture(scope="session")
def build():
    return Path(os.environ["REGSUM_BUILD_DIR"])


@pytest.fixture(scope="session")
def examples(source, tmp_path_factory):
    return shutil.copytree(source / "examples", tmp_path_factory.mktemp("copy") / "examples")


@pytest.fixture(scope="session")
def repository(run, source, tmp_path_factory):
    """A git repository of the working tree as it is now, committed or not."""
    copy = tmp_path_factory.mktemp("repository")
    git = ["git", f"--git-dir={copy / '.git'}", f"--work-tree={source}"]
    run("git", "init", "--initial-branch=main", copy)
    run(*git, "add", "--all", cwd=source)
    run(*git, "-c", "user.name=test", "-c", "user.email=test@invalid", "commit", "--message=Test")
    run("git", "checkout", "--", ".", cwd=copy)
    return copy


@pytest.fixture(scope="session")
def prefix(run, build, tmp_path_factory):
    """An install tree that was moved after it was installed."""
    folder = tmp_path_factory.mktemp("install")
    run("cmake", "--install", build, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved")


@pytest.fixture(scope="session")
def benchmark_results(run, prefix):
    results = prefix.parent / "results.json"
    sweep = "--dim 3 --order 0,4 --particles 256 --threads 1 --benchmark_min_time=0.001"
    run(prefix / "bin/regsum-bench", *sweep.split(), f"--benchmark_out={results}")
    return results
