"""pip, from the wheel that `make wheel` builds by way of the sdist, and from a git URL."""

import json
import os
import re
import sys
from pathlib import Path

import pytest

TEST_PACKAGES = ("pytest", "astropy", "threadpoolctl")
SWEEP = ["--dim=3", "--order=4", "--particles=256", "--threads=1", "--variant=widest"]

# What every manylinux from 2_24 on may take from the system.
PLATFORM_LIBRARY = re.compile(
    r"(ld-linux.*|linux-vdso|lib(c|m|mvec|dl|rt|pthread|gcc_s|stdc\+\+|z))\.so"
)


@pytest.fixture(scope="module")
def compile_with(run, tmp_path_factory):
    """Builds as a checkout's build/ does, so that ccache, if in use, has the objects already."""
    scratch = tmp_path_factory.mktemp("pip")
    return lambda *words: run(
        *words,
        TMPDIR=scratch,
        CC=os.environ.get("CC", "cc"),  # the build would take Python's names for them
        CXX=os.environ.get("CXX", "c++"),
        CCACHE_BASEDIR=scratch.parent,
        SKBUILD_BUILD_DIR="build",
        CMAKE_ARGS="-DREGSUM_WERROR=ON",
    )


def fresh_environment(run, folder):
    run(sys.executable, "-m", "venv", folder)
    return folder


@pytest.fixture(scope="module")
def from_wheel(run, compile_with, repository, tmp_path_factory):
    """An environment with the wheel, its plots extra, and the newest of everything else."""
    folder = tmp_path_factory.mktemp("wheel")
    compile_with(repository / "python/wheel.sh", sys.executable, folder, folder / "dist")
    (wheel,) = folder.glob("dist/regsum-*-manylinux*.whl")
    assert ("-cp311-abi3-" in wheel.name) == (sys.version_info >= (3, 11))
    environment = fresh_environment(run, folder / "environment")
    packages = (f"{wheel}[plots]", "scikit-learn", "pynbody", *TEST_PACKAGES)
    run(environment / "bin/pip", "install", "--no-compile", "--only-binary=:all:", *packages)
    return environment


def check_package(run, environment, source):
    """Runs the binding's own tests, which cover the programs too, on what was installed."""
    python = environment / "bin/python"
    assert run(python, "-c", "import regsum; print(regsum.__file__)").startswith(str(environment))
    run(python, "-B", "-m", "pytest", "-q", source / "tests/python")
    version = run(python, "-c", "import importlib.metadata as m; print(m.version('regsum'))")
    assert version.strip() in run(environment / "bin/regsum", "--version")


def test_the_wheel_holds_the_package(run, from_wheel, source, examples):
    check_package(run, from_wheel, source)
    package = next(from_wheel.glob("lib/*/site-packages/regsum"))
    assert (package / "py.typed").exists() and (package / "_core.pyi").exists()
    orbit = run(from_wheel / "bin/python", examples / "solve_ivp.py")
    assert float(re.search(r"start: (\S+)", orbit)[1]) < 1e-8
    assert "compare" in run(from_wheel / "bin/python", "-m", "regsum.plots", "--help")


def test_the_wheel_takes_only_the_platform_from_the_system(run, from_wheel):
    package = next(from_wheel.glob("lib/*/site-packages/regsum"))
    binaries = [*package.glob("_core*.so"), *package.glob("bin/*")]
    assert len(binaries) == 3
    for binary in binaries:
        loaded = [line.split(" (")[0].split()[-1] for line in run("ldd", binary).splitlines()]
        outside = [Path(path).name for path in loaded if not path.startswith(str(from_wheel))]
        assert len(outside) < len(loaded)
        assert [name for name in outside if not PLATFORM_LIBRARY.match(name)] == []
        assert "libmvec.so.1" in outside or not any("libmvec" in path for path in loaded)


def test_the_wheels_commands_need_nothing_on_the_path(run, from_wheel, tmp_path):
    def regsum(*words):
        profile = tmp_path / "profile"
        program = from_wheel / "bin/regsum"
        return run(program, *words, cwd=tmp_path, PATH=tmp_path, REGSUM_PROFILE=profile)

    (tmp_path / "pair.csv").write_text("x,q\n0,2\n4,3\n")
    assert regsum("sum", "pair.csv", "--dim=1").split()[1:] == ["1.5", "-1"]
    summary = regsum("run", "pair.csv", "--dim=1", "--time=1", "--steps=4", "--json", "-o", "end")
    assert json.loads(summary)["steps"] == 4
    regsum("validate", "--quick", "--dim=1")
    regsum("tune", "pair.csv", "--dim=1")
    assert (tmp_path / "profile").exists()
    regsum("bench", *SWEEP, "--report", "report.html")
    assert "<html" in (tmp_path / "report.html").read_text()


def test_pynbody_opens_the_wheels_snapshots(run, from_wheel, tmp_path):
    (tmp_path / "stars.csv").write_text(
        f"id,type,x,y,z,vx,vy,vz,m\n7,4,2,0,0,0,1,0,4\n{2**53 + 1},1,0,0,0,0,-2,0,2\n"
    )
    regsum, gravity = from_wheel / "bin/regsum", ("--dim=3", "--gravity=1")
    run(
        regsum,
        "run",
        "stars.csv",
        *gravity,
        "--time=0",
        "--steps=0",
        "-o",
        "end.hdf5",
        cwd=tmp_path,
    )
    run(regsum, "sum", "end.hdf5", *gravity, "--potential", "-o", "field.hdf5", cwd=tmp_path)
    script = """
import json, pynbody
end, field = pynbody.load("end.hdf5"), pynbody.load("field.hdf5")
stars = [end.star[name].tolist() for name in ("iord", "pos", "vel", "mass")]
print(json.dumps([stars, field.dm["iord"].tolist(), field.dm["phi"].tolist()]))
"""
    found = json.loads(run(from_wheel / "bin/python", "-W", "ignore", "-c", script, cwd=tmp_path))
    assert found == [[[7], [[2, 0, 0]], [[0, 1, 0]], [4]], [2**53 + 1], [pytest.approx(-2)]]


def test_hdf5_brings_no_network_libraries_into_the_wheel(from_wheel):
    carried = [path.name for path in from_wheel.glob("lib/*/site-packages/regsum.libs/*")]
    assert carried and not [name for name in carried if re.search("curl|crypto|hdf5", name)]


@pytest.mark.parametrize("modules", ["regsum, sklearn.cluster", "sklearn.cluster, regsum"])
def test_the_wheel_shares_a_process_with_scikit_learn(run, from_wheel, modules):
    script = f"""
import {modules}, numpy as np, threadpoolctl
x, kernel = np.random.default_rng(0).normal(size=(3000, 3)), regsum.Kernel(3, 4, 0.1)
expected = regsum.Kernel(3, 4, 0.1, variant="reference").gradient(x, 1)
for _ in range(2):
    sklearn.cluster.KMeans(4, n_init=1, random_state=0).fit(x)
    np.testing.assert_allclose(kernel.gradient(x, 1), expected, atol=1e-10, rtol=0)
print(sum(pool["user_api"] == "openmp" for pool in threadpoolctl.threadpool_info()))
"""
    assert run(from_wheel / "bin/python", "-c", script).strip() == "2"


def test_a_git_url_with_the_oldest_numpy(run, compile_with, source, repository, tmp_path):
    oldest = re.search(r'"numpy>=([\d.]+)"', (source / "pyproject.toml").read_text())[1]
    # It has no wheels for later Pythons.
    numpy = f"numpy=={oldest}" if sys.version_info < (3, 12) else "numpy"
    environment = fresh_environment(run, tmp_path / "environment")
    pip, url = environment / "bin/pip", f"git+{repository.as_uri()}"
    compile_with(pip, "install", "--no-compile", url, numpy, *TEST_PACKAGES)
    assert "matplotlib" not in run(pip, "list")
    check_package(run, environment, source)
    run(environment / "bin/regsum", "bench", *SWEEP)
