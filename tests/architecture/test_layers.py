"""Includes run one way: down the diagram of docs/architecture.md, with no cycle of files."""

import graphlib
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


def layers():
    """Each folder's row in the diagram, the bottom one being 0."""
    diagram = (ROOT / "docs/architecture.md").read_text().split("```text\n")[1].split("```")[0]
    rows = enumerate(reversed(diagram.splitlines()))
    return {folder: row for row, line in rows for folder in re.findall(r"(\S+)/(?!\S)", line)}


def folder_of(path, known):
    """The innermost folder of the diagram that holds the file; `a/*` stands for each one in a."""
    parts = path.relative_to(ROOT).parts[:-1]
    parts = parts[1:] if parts[0] == "src" else parts
    for depth in range(len(parts), 0, -1):
        for pattern in (parts[:depth], (*parts[: depth - 1], "*")):
            if "/".join(pattern) in known:
                return "/".join(parts[:depth]), known["/".join(pattern)]
    pytest.fail(f"the diagram has no folder for {path}")


def includes():
    folders = ("include", "kernels", "src", "bench", "python")
    files = [p for f in folders for p in (ROOT / f).rglob("*") if p.suffix in {".c", ".h", ".cpp"}]
    return {
        path: [
            base / name
            for name in re.findall(r'#include "(.+)"', path.read_text())
            for base in (path.parent, ROOT / "src", ROOT / "include", ROOT)
            if (base / name).is_file()
        ]
        for path in files
    }


def test_a_folder_includes_only_from_lower_rows():
    known = layers()
    faults = []
    for path, included in includes().items():
        folder, row = folder_of(path, known)
        for other in included:
            other_folder, other_row = folder_of(other, known)
            if other_folder != folder and other_row >= row:
                faults.append(f"{path.relative_to(ROOT)} includes {other.relative_to(ROOT)}")
    assert not faults


def test_no_modules_include_each_other():
    """A module is a header with its source, so a.c using b.h and b.c using a.h is a cycle."""
    graph = {}
    for path, included in includes().items():
        module = path.with_suffix("")
        graph.setdefault(module, set()).update({p.with_suffix("") for p in included} - {module})
    assert list(graphlib.TopologicalSorter(graph).static_order())


def sources(*folders):
    paths = (p for folder in folders for p in (ROOT / folder).rglob("*"))
    return [p for p in paths if p.suffix in {".c", ".h", ".cpp"}]


def test_only_the_table_of_variants_names_a_method():
    """Everything else asks for a trait. MPI's tree shares the tree's passes, but not its name."""
    for path in sources("src", "bench", "python"):
        if not {"methods", "variants"} & set(path.relative_to(ROOT).parts):
            assert not re.search(r"\brs_(?!variant)\w+_method\b", path.read_text()), path
    for path in sources("src/methods"):
        assert not re.search(r"&rs_\w+_method\b", path.read_text()), path
    for path in sources("src/plan"):
        assert not re.search(r"methods/\w+/", path.read_text()), path


def test_every_method_has_a_slot():
    defined = {
        name
        for path in sources("src/methods")
        for name in re.findall(r"^const rs_method (\w+) =", path.read_text(), re.MULTILINE)
    }
    table = (ROOT / "src/variants/variants.c").read_text()
    slots = table.split("methods[] = {")[1].split("};")[0]
    assert defined and defined == set(re.findall(r"&(\w+)", slots))
