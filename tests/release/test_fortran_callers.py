"""Fortran that was written for a release compiles against this build's module."""

import subprocess

import pytest
from released import HERE, build_path, cmake_setting, recorded

CALLERS = recorded("interface/callers.f90")


def complaints(text, folder):
    """The compiler's, or None."""
    (folder / "callers.f90").write_text(text)
    words = [cmake_setting("CMAKE_Fortran_COMPILER"), f"-I{build_path('fortran/modules')}"]
    result = subprocess.run(
        [*words, "-c", "callers.f90"], cwd=folder, capture_output=True, text=True
    )
    return result.stdout + result.stderr if result.returncode else None


@pytest.mark.parametrize("file", CALLERS)
def test_every_released_call_compiles(file, tmp_path):
    assert complaints((HERE / file).read_text(), tmp_path) is None


@pytest.mark.parametrize(
    ("released", "other"),
    [
        ("regsum_sum_at", "regsum_sum_there"),
        ("threads=threads", "team=threads"),
        ("(plan, threads, stat)\n    call", "(plan, stat, threads)\n    call"),
        ("integer, intent(in) :: threads", "real, intent(in) :: threads"),
        ("(plan=plan, threads=threads)", "(plan=plan)"),
        ("REGSUM_OK == 0", "REGSUM_OK == 1"),
    ],
)
def test_a_difference_is_noticed(released, other, tmp_path):
    text = (HERE / CALLERS[-1]).read_text()
    assert released in text and complaints(text.replace(released, other), tmp_path)
