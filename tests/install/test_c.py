"""The install tree, and C, C++ and Fortran programs built on it or on a git URL."""

import json
import math
import os
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose


def numbers(text):
    return np.loadtxt(text.splitlines())


def assert_is_field_of_square(text):
    """At eps = 0.01 and order 4, corners 1 apart see Coulomb's law to rounding."""
    pull, potential = (1 - 8**-0.5) / (4 * math.pi), (0.5**0.5 - 2) / (4 * math.pi)
    corners = [(-1, -1, 1), (-1, 1, -1), (1, 1, 1), (1, -1, -1)]
    expected = [[pull * x, pull * y, 0, potential * q] for x, y, q in corners]
    assert_allclose(numbers(text), expected, atol=1e-15)


def needed_libraries(run, binary):
    return set(re.findall(r"NEEDED\s+(\S+)", run("objdump", "-p", binary)))


@pytest.fixture(scope="module")
def libraries(prefix):
    return next(prefix.glob("lib*/**/libregsum.so")).parent


@pytest.fixture(scope="module")
def pkg_config(run, libraries):
    return lambda *words: run("pkg-config", *words, PKG_CONFIG_PATH=libraries / "pkgconfig").split()


def build_project(run, folder, lists, *options):
    (folder / "CMakeLists.txt").write_text(f"cmake_minimum_required(VERSION 3.20)\n{lists}")
    run("cmake", "-S", folder, "-B", folder / "build", *options)
    run("cmake", "--build", folder / "build", "--parallel", len(os.sched_getaffinity(0)))
    return folder / "build"


def test_the_shared_library_exports_the_header_and_no_more(run, prefix, libraries):
    library = libraries / "libregsum.so"
    header = (prefix / "include/regsum.h").read_text()
    declared = set(re.findall(r"^REGSUM_API [^(]*?(\w+)\(", header, re.MULTILINE))
    exported = run("nm", "--dynamic", "--defined-only", "--just-symbols", library).split()
    assert "regsum_sum" in declared and set(exported) == declared

    soname = re.search(r"SONAME\s+(libregsum\.so\.\d\S*)", run("objdump", "-p", library))[1]
    assert (libraries / soname).exists()
    needed = {name.split(".")[0] for name in needed_libraries(run, library)}
    allowed = {"libc", "libm", "libmvec", "libpthread", "libhwloc", "libgomp", "libomp"}
    assert {name for name in needed if not name.startswith("ld-")} <= allowed


def test_the_static_library_keeps_to_its_prefixes(run, libraries):
    names = run("nm", "-g", "--defined-only", "--just-symbols", libraries / "libregsum.a").split()
    assert "regsum_sum" in names
    assert [name for name in names if not re.match(r"regsum_|rs_|\.gomp|.*\.o:", name)] == []


def test_no_installed_text_names_where_it_came_from(prefix, source):
    for path in [*prefix.rglob("*.cmake"), *prefix.rglob("*.pc")]:
        assert str(source) not in path.read_text() and str(prefix.parent) not in path.read_text()


def test_the_installed_programs_do_the_main_job(run, prefix, benchmark_results, tmp_path):
    regsum, profile = prefix / "bin/regsum", tmp_path / "profile"
    problem = ["--dim", 3, "--order", 4, "--eps", 0.01, "--particles", 256]
    run(regsum, "validate", "--quick")
    run(regsum, "tune", *problem, REGSUM_PROFILE=profile)
    which = json.loads(run(regsum, "which", "--json", *problem, REGSUM_PROFILE=profile))
    assert which["source"] == "profile"
    page = tmp_path / "report.html"
    run(regsum, "report", benchmark_results, "-o", page, REGSUM_PYTHON=sys.executable)
    assert "<html" in page.read_text()
    assert ".TH" in (prefix / "share/man/man1/regsum.1").read_text()


def test_find_package_builds_the_examples(run, prefix, examples, tmp_path):
    run("cmake", "-S", examples, "-B", tmp_path, f"-DCMAKE_PREFIX_PATH={prefix}")
    run("cmake", "--build", tmp_path)
    assert_is_field_of_square(run(tmp_path / "sum"))
    assert_is_field_of_square(run(tmp_path / "sum_fortran"))
    time, x, y, energy = numbers(run(tmp_path / "orbit")).T
    assert_allclose([x, y], [np.cos(time) / 2, np.sin(time) / 2], atol=1e-7)
    assert_allclose(energy, -0.125, rtol=1e-9)
    assert time[-1] == pytest.approx(2 * math.pi)


@pytest.mark.parametrize("target", ["regsum::regsum", "regsum::static"])
def test_find_package_serves_a_project_of_cxx_alone(run, prefix, tmp_path, target):
    (tmp_path / "main.cpp").write_text("""
        #include <regsum.h>
        int main() {
            regsum_plan *plan;
            const double x[] = {0, 1}, q[] = {1, 1};
            double gradient[2];
            return regsum_plan_create(&plan, {1, 0, 0.0}) ||
                   regsum_sum(plan, 2, x, q, gradient, nullptr) || gradient[0] != 0.5;
        }""")
    lists = f"""
        project(user CXX)
        find_package(regsum REQUIRED)
        add_executable(user main.cpp)
        target_compile_options(user PRIVATE -Wall -Wextra -Wpedantic -Werror)
        target_link_libraries(user {target})"""
    run(build_project(run, tmp_path, lists, f"-DCMAKE_PREFIX_PATH={prefix}") / "user")


@pytest.mark.parametrize(
    ("compiler", "example", "package"),
    [("cc", "sum.c", "regsum"), ("gfortran", "sum.f90", "regsum_fortran")],
)
def test_pkg_config_links_the_shared_library(
    run, pkg_config, libraries, examples, tmp_path, compiler, example, package
):
    flags = pkg_config("--cflags", "--libs", package)
    run(compiler, examples / example, *flags, "-o", "sum", cwd=tmp_path)
    assert any("regsum" in name for name in needed_libraries(run, tmp_path / "sum"))
    assert_is_field_of_square(run(tmp_path / "sum", LD_LIBRARY_PATH=libraries))


def test_find_package_serves_a_project_of_fortran_alone(run, prefix, source, tmp_path):
    for path in source.glob("tests/fortran/*.f90"):
        shutil.copy(path, tmp_path)
    lists = """
        project(user Fortran)
        find_package(regsum 0.2 REQUIRED COMPONENTS fortran)
        file(GLOB sources *.f90)
        add_executable(user ${sources})
        target_link_libraries(user regsum::fortran)"""
    run(build_project(run, tmp_path, lists, f"-DCMAKE_PREFIX_PATH={prefix}") / "user")


@pytest.mark.parametrize(("version", "found"), [("0.1", True), ("0.1.0", True), ("99", False)])
def test_find_package_accepts_a_request_for_an_earlier_version(
    run, prefix, tmp_path, version, found
):
    lists = f"""
        project(user C)
        find_package(regsum {version} QUIET)
        file(WRITE found "${{regsum_FOUND}}")"""
    build_project(run, tmp_path, lists, f"-DCMAKE_PREFIX_PATH={prefix}")
    assert (tmp_path / "found").read_text() == str(int(found))


def test_too_old_a_dependency_is_named_with_its_package(source, tmp_path):
    (tmp_path / "hwloc.pc").write_text("Name: hwloc\nDescription: old\nVersion: 2.3.0\n")
    words = ["cmake", "-S", source, "-B", tmp_path, "-DREGSUM_MPI=OFF", "-DREGSUM_FORTRAN=OFF"]
    environment = os.environ | {"PKG_CONFIG_PATH": str(tmp_path)}
    result = subprocess.run(words, env=environment, capture_output=True, text=True)
    assert result.returncode != 0
    assert re.search(r"(?s)hwloc\s+2\.4.*libhwloc-dev", result.stderr)


def test_pkg_config_links_the_static_library(run, pkg_config, examples, tmp_path):
    flags = pkg_config("--cflags", "--libs", "--static", "regsum")
    flags[flags.index("-lregsum")] = "-l:libregsum.a"
    run(
        "cc",
        "-std=c99",
        "-Wpedantic",
        "-Werror",
        examples / "sum.c",
        *flags,
        "-o",
        tmp_path / "sum",
    )
    assert not any("regsum" in name for name in needed_libraries(run, tmp_path / "sum"))
    assert_is_field_of_square(run(tmp_path / "sum"))


def test_the_mpi_library_is_a_component(run, prefix, pkg_config, libraries, tmp_path):
    if not (prefix / "include/regsum_mpi.h").exists():
        pytest.skip("built without MPI")
    (tmp_path / "main.c").write_text("""
        #include <regsum_mpi.h>
        int main(void) {
            const double x[] = {0, 1}, q[] = {1, 1};
            double gradient[2];
            int level;
            MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &level);
            regsum_mpi_plan *plan;
            if (regsum_mpi_plan_create(&plan, MPI_COMM_WORLD, (regsum_kernel){1, 0, 0}) ||
                regsum_mpi_sum(plan, 2, x, q, gradient, NULL))
                return 1;
            regsum_mpi_plan_destroy(plan);
            return MPI_Finalize() || gradient[0] != 0.5 || !regsum_version();
        }""")
    lists = """
        project(user C)
        find_package(regsum REQUIRED COMPONENTS mpi)
        add_executable(user main.c)
        target_link_libraries(user regsum::mpi)"""
    alone = {"OMPI_MCA_ess_singleton_isolated": 1, "OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "self"}
    run(build_project(run, tmp_path, lists, f"-DCMAKE_PREFIX_PATH={prefix}") / "user", **alone)
    run("mpicc", "main.c", *pkg_config("--cflags", "--libs", "regsum_mpi"), cwd=tmp_path)
    run(tmp_path / "a.out", LD_LIBRARY_PATH=libraries, **alone)
    assert (prefix / "bin/regsum-mpi").exists()


def test_fetch_content_builds_the_library_alone(run, repository, examples, tmp_path):
    """The parent's fast math must not flush subnormals in a process that loads the library."""
    lists = f"""
        project(user C Fortran)
        include(FetchContent)
        FetchContent_Declare(regsum GIT_REPOSITORY {repository.as_uri()} GIT_TAG main)
        FetchContent_MakeAvailable(regsum)
        add_executable(sum {examples}/sum.c)
        target_link_libraries(sum regsum::regsum)
        add_executable(sum_fortran {examples}/sum.f90)
        target_link_libraries(sum_fortran regsum::fortran)"""
    options = ["-DCMAKE_C_COMPILER=clang", "-DCMAKE_CXX_COMPILER=/bin/false"]
    options += ["-DCMAKE_BUILD_TYPE=Debug", "-DCMAKE_C_FLAGS=-Ofast", "-DREGSUM_WIDEST=portable"]
    build = build_project(run, tmp_path, lists, *options)
    assert_is_field_of_square(run(build / "sum"))
    assert_is_field_of_square(run(build / "sum_fortran"))
    probe = "import ctypes, sys; ctypes.CDLL(sys.argv[1]); print(sys.float_info.min / 2 > 0)"
    assert run(sys.executable, "-c", probe, next(build.rglob("libregsum.so"))) == "True\n"
    cache = (build / "CMakeCache.txt").read_text()
    assert not re.search(r"^(benchmark|cmocka|jansson|mpfr|MPI|Python)_", cache, re.MULTILINE)


def test_cpack_makes_a_deb_and_a_tarball(run, build, tmp_path):
    run("cpack", "--config", build / "CPackConfig.cmake", "-B", tmp_path)
    (deb,), (tarball,) = tmp_path.glob("*.deb"), tmp_path.glob("*.tar.gz")
    assert "libhwloc" in run("dpkg-deb", "--field", deb, "Depends")
    run("dpkg-deb", "--extract", deb, tmp_path / "deb")
    (tmp_path / "tar").mkdir()
    run("tar", "-xf", tarball, "-C", tmp_path / "tar", "--strip-components=1")
    for tree in (tmp_path / "deb/usr", tmp_path / "tar"):
        assert json.loads(run(tree / "bin/regsum", "info", "--json"))["variants"]
        assert (tree / "bin/regsum-bench").exists() and (tree / "include/regsum.h").exists()
        assert next(tree.glob("lib*/**/libregsum.so")).exists()
