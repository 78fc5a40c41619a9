"""pip, from a wheel and from a git URL, each into a fresh environment."""

import os
import re
import sys

import pytest


@pytest.fixture(scope="module")
def pip(run, tmp_path_factory):
    """Builds as a checkout's build/ does, so that ccache, if in use, has the objects already."""
    scratch = tmp_path_factory.mktemp("pip")
    return lambda environment, *words: run(
        environment / "bin/pip",
        *words,
        TMPDIR=scratch,
        CC=os.environ.get("CC", "cc"),  # the build would take Python's name for it
        CCACHE_BASEDIR=scratch.parent,
        SKBUILD_BUILD_DIR="build",
        CMAKE_ARGS="-DREGSUM_WERROR=ON",
    )


def fresh_environment(run, folder):
    run(sys.executable, "-m", "venv", folder)
    return folder


def check_package(run, environment, source):
    """Runs the binding's own tests, which cover the command too, on what was installed."""
    python = environment / "bin/python"
    assert run(python, "-c", "import regsum; print(regsum.__file__)").startswith(str(environment))
    run(python, "-B", "-m", "pytest", "-q", source / "tests/python")
    version = run(python, "-c", "import importlib.metadata as m; print(m.version('regsum'))")
    assert version.strip() in run(environment / "bin/regsum", "--version")


def test_a_wheel_with_the_plots_extra(
    run, pip, source, repository, examples, benchmark_results, tmp_path
):
    environment = fresh_environment(run, tmp_path / "environment")
    pip(environment, "wheel", "--no-deps", "--wheel-dir", tmp_path, repository)
    (wheel,) = tmp_path.glob("regsum-*.whl")
    pip(environment, "install", "--no-compile", f"{wheel}[plots]", "pytest", "scipy")
    check_package(run, environment, source)

    package = next(environment.glob("lib/*/site-packages/regsum"))
    assert (package / "py.typed").exists() and (package / "_core.pyi").exists()
    python = environment / "bin/python"
    orbit = run(python, examples / "solve_ivp.py")
    assert float(re.search(r"start: (\S+)", orbit)[1]) < 1e-8

    # With nothing on PATH, the command can only have used its own environment's Python.
    page = tmp_path / "report.html"
    run(environment / "bin/regsum", "report", benchmark_results, "-o", page, PATH=tmp_path)
    assert "<html" in page.read_text()
    assert "compare" in run(python, "-m", "regsum.plots", "--help")


def test_a_git_url(run, pip, source, repository, tmp_path):
    environment = fresh_environment(run, tmp_path / "environment")
    pip(environment, "install", "--no-compile", f"git+{repository.as_uri()}", "pytest")
    assert "matplotlib" not in pip(environment, "list")
    check_package(run, environment, source)
