"""The module has all of regsum.h, with C's arguments, and stops a caller who ignores a failure."""

import os
import re
import subprocess
from pathlib import Path

import pytest

SOURCE = Path(os.environ["REGSUM_SOURCE_DIR"])
BUILD = Path(os.environ["REGSUM_BUILD_DIR"])
HEADER = re.sub(r"(?s)/\*.*?\*/", "", (SOURCE / "include/regsum.h").read_text())


def gfortran(*words, cwd):
    command = [os.environ.get("FC", "gfortran"), "-fsyntax-only", *words]
    result = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return result.stdout


def passed_as(declaration):
    """How C passes a value. gfortran spells size_t as long, and knows no enums or handles."""
    if "*" in declaration or "[" in declaration:
        return next((f"{to} *" for to in ("double", "regsum_kernel") if to in declaration), "*")
    kind = declaration.split()[0]
    return {"size_t": "long", "regsum_status": "int", "regsum_advice_choice": "int"}.get(kind, kind)


def prototypes(text):
    """For each function, how its result is passed, and the name and passing of each argument."""
    found = re.findall(r"(?m)^(?:REGSUM_API )?(\w[\w *]*?)(regsum_\w+) ?\(([^;]*)\);", text)
    return {
        name: [passed_as(result)]
        + [
            (re.search(r"(\w+)\W*$", re.sub(r"\[\d]", "", argument))[1], passed_as(argument))
            for argument in arguments.split(",")
            if argument not in ("", "void")
        ]
        for result, name, arguments in found
        if not result.startswith("typedef")
    }


FUNCTIONS = prototypes(HEADER)


def test_every_function_is_bound_with_the_arguments_of_c(tmp_path):
    assert len(FUNCTIONS) == len(re.findall(r"(?m)^REGSUM_API", HEADER))
    bound = prototypes(gfortran("-fc-prototypes", SOURCE / "fortran/bindings.f90", cwd=tmp_path))
    assert bound == FUNCTIONS


def test_every_name_of_the_header_is_in_the_module(tmp_path):
    constants = dict(re.findall(r"(REGSUM_\w+) (?:= )?(\d+)", HEADER))
    assert constants["REGSUM_MAX_ORDER"] == "64" and constants["REGSUM_OK"] == "0"
    lines = [f"use regsum, only: {name}" for name in [*FUNCTIONS, *constants]]
    # A constant of another value divides by zero, which does not compile.
    lines += [f"print *, 1 / merge(1, 0, {name} == {value})" for name, value in constants.items()]
    (tmp_path / "names.f90").write_text("\n".join([*lines, "end", ""]))
    gfortran(f"-I{BUILD}/fortran/modules", "names.f90", cwd=tmp_path)


def test_every_function_is_tested():
    tests = "".join(path.read_text() for path in Path(__file__).parent.glob("*.f90"))
    called = re.findall(r"(regsum_\w+)\(", tests)
    assert sorted(set(FUNCTIONS) - set(called)) == []


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        ("shape", "regsum: x is 5 x 3, and must be 3 x 3\n"),
        ("width", "regsum: element 2 of eps is -1.0"),
        ("order", "regsum: the order must be from 0 to 64\n"),
    ],
)
def test_a_failure_without_stat_stops_the_program(mistake, message):
    result = subprocess.run([BUILD / "bin/test_fortran", mistake], capture_output=True, text=True)
    assert result.returncode == 1 and result.stderr.startswith(message)
