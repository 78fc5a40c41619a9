"""A binary that was linked against a release keeps loading, and finds each function as it was."""

import functools
import re
import shutil
import subprocess

import pytest
from released import HERE, RELEASES, build_path, cmake_setting

pytestmark = pytest.mark.skipif(not shutil.which("abidiff"), reason="needs libabigail")

# libabigail takes a struct that is defined outside the public headers to be opaque.
DESCRIBE = ["abidw", "--drop-private-types"]
DESCRIBE += ["--exported-interfaces-only", "--drop-undefined-syms", "--no-elf-needed"]
DESCRIBE += ["--no-architecture", "--no-corpus-path", "--no-comp-dir-path", "--no-show-locs"]


@functools.cache
def describe(library):
    words = [*DESCRIBE, "--headers-dir", f"{cmake_setting('regsum_SOURCE_DIR')}/include"]
    words += [build_path(f"lib/{library}.so.0.1")]
    return subprocess.run(words, check=True, capture_output=True, text=True).stdout


def typed_functions(description):
    return set(re.findall(r"<function-decl [^>]*elf-symbol-id='(\w+)'", description))


def differences(release, library, description, folder):
    """What abidiff says against the release, or None. Additions pass."""
    (folder / "now.abi").write_text(description)
    words = ["abidiff", "--no-default-suppression", "--no-added-syms"]
    words += [HERE / release / f"{library}.abi", folder / "now.abi"]
    result = subprocess.run(words, capture_output=True, text=True)
    return result.stdout + result.stderr if result.returncode else None


@pytest.mark.parametrize("library", ["libregsum", "libregsum_mpi"])
@pytest.mark.parametrize("release", RELEASES)
def test_the_abi_has_only_grown(release, library, tmp_path):
    if library == "libregsum_mpi" and not build_path(f"lib/{library}.so").exists():
        pytest.skip("built without MPI")
    description = describe(library)
    if library == "libregsum_mpi" and "ompi_communicator_t" not in description:
        pytest.skip("the release's ABI is that under Open MPI")
    # Without debug information abidiff would compare the names alone.
    released = typed_functions((HERE / release / f"{library}.abi").read_text())
    assert released and sorted(released - typed_functions(description)) == []
    assert differences(release, library, description, tmp_path) is None


@pytest.mark.parametrize(
    ("pattern", "replacement"),
    [
        (r"soname='libregsum.so.0.1'", "soname='libregsum.so.0.2'"),
        (r"'regsum_sum_at'", "'regsum_sum_there'"),
        (r"(<function-decl name='regsum_sum' [^>]*>\s*)<parameter [^>]*>", r"\1"),
        (r"(name='REGSUM_ERROR_EPS' value=)'5'", r"\1'99'"),
        (r"layout-offset-in-bits='32'", "layout-offset-in-bits='48'"),
    ],
)
def test_a_break_is_noticed(pattern, replacement, tmp_path):
    broken, changes = re.subn(pattern, replacement, describe("libregsum"))
    assert changes and differences(RELEASES[-1], "libregsum", broken, tmp_path)
