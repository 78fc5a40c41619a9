"""Writes Fortran that uses all of a release's module, so that any compiler can check a later one.

Each public procedure gets a caller with the same declarations, which passes its arguments by
position, by keyword, and without the optional ones.
"""

import re
import textwrap

from released import build_path

PROCEDURE = re.compile(
    r"(?ms)^    (?:(\S+) )?(subroutine|function) (\w+)\((.*?)\)(?: result\((\w+)\))?$"
    r"(.*?)^    end \2"
)


def declarations(body, names):
    """Those of these names, one to a line."""
    for kind, entities in re.findall(r"(?m)^ +(.*) :: (.*)", body):
        for entity, name in re.findall(r"((\w+)(?:\([^)]*\))?)", entities):
            if name in names:
                yield name, f"{kind} :: {entity}"


def caller(public_name, procedure):
    result_type, kind, name, arguments, result, body = procedure
    names = re.findall(r"\w+", arguments)
    declared = dict(declarations(body, [*names, result or name]))
    needed = [each for each in names if "optional" not in declared[each]]
    yield f"subroutine call_{name}({', '.join(names)})"
    yield from (f"    {declared[each]}" for each in names)
    if kind == "function":
        yield f"    {result_type or declared[result or name].partition(' ::')[0]} :: answer"
    forms = [names, *([f"{each}={each}" for each in chosen] for chosen in (names, needed))]
    for form in dict.fromkeys(map(", ".join, forms)):
        yield f"    {'answer =' if kind == 'function' else 'call'} {public_name}({form})"
    yield "end subroutine"


def folded(line):
    return " &\n        ".join(textwrap.wrap(line, 90))


def callers(source):
    files = [*sorted(source.glob("fortran/*.f90")), build_path("fortran/constants.f90")]
    text = re.sub(r"&\n *", "", "".join(path.read_text() for path in files))
    lists = re.findall(r"(?m)^    public :: (.*)", text)
    lists += re.findall(r"use regsum_\w+, only: (.*)", (source / "fortran/regsum.f90").read_text())
    public = set(re.findall(r"\bregsum_\w+", " ".join(lists)))
    constants = re.findall(r"parameter :: (REGSUM_\w+) = (\d+)", text)
    generic_names = {
        specific: generic
        for generic, specifics in re.findall(r"interface (\w+)\n +module procedure (.*)", text)
        for specific in specifics.split(", ")
    }
    lines = ["module released_callers", "use, intrinsic :: iso_c_binding"]
    lines += ["use, intrinsic :: iso_fortran_env"]
    lines += [f"use regsum, only: {name}" for name in sorted([*public, *dict(constants)])]
    lines += ["implicit none", "! A constant whose value has changed divides by zero."]
    for index, (name, value) in enumerate(constants):
        lines += [f"integer, parameter :: same_{index} = 1 / merge(1, 0, {name} == {value})"]
    lines += ["type(regsum_kernel) :: by_position = regsum_kernel(3, 4, 0.5_c_double)"]
    lines += ["type(regsum_kernel) :: by_keyword = regsum_kernel(dim=3, order=4, eps=0.5_c_double)"]
    lines += ["contains"]
    for procedure in PROCEDURE.findall(text):
        name = generic_names.get(procedure[2], procedure[2])
        if name in public:
            lines += caller(name, procedure)
    return "".join(f"{folded(line)}\n" for line in [*lines, "end module"])
