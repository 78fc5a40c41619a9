"""What every command shares, seen through `regsum sum`: options, errors and output."""

import json
import math
import os
import pty
import re
import resource
import subprocess
import sys
from pathlib import Path

import pytest

SUM = ["sum", "pair.csv", "--dim", "1"]
RESULT = "gx\n1.5\n-1\n"
COMMANDS = ["sum", "run", "eps", "advise", "info", "validate", "tune", "which"]


def regsum(*arguments, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
    return subprocess.run(
        [os.environ["REGSUM_PROGRAM"], *arguments], text=True, timeout=60, check=False, **options
    )


def table(*arguments, **options):
    result = regsum(*arguments, **options)
    assert (result.returncode, result.stderr) == (0, "")
    header, *rows = result.stdout.splitlines()
    return header, [float(cell) for row in rows for cell in row.split(",")]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("pair.csv").write_text("x,q\n0,2\n4,3\n")


def test_two_charges_in_3d_from_standard_input_in_any_locale():
    header, values = table(
        *("sum", "-", "--dim", "3", "--potential"),
        input="x;y;z;q\n0;0;0;1\n0;0;0,5;3\n",
        env={**os.environ, "LC_ALL": "de_DE.UTF-8", "POSIXLY_CORRECT": "1"},
    )
    assert header == "gx,gy,gz,potential"
    assert values == pytest.approx([v / math.pi for v in (0, 0, 3, 1.5, 0, 0, -1, 0.5)], rel=1e-14)


def test_order_and_eps_reach_the_kernel():
    _, values = table(
        "sum", "-", "--dim=2", "--order=4", "--eps=0.2", "--columns=x,y", input="0 0\n.3 0\n"
    )
    assert values[2] == pytest.approx(-0.529053349813516, rel=1e-14)


@pytest.mark.parametrize(
    ("targets", "options"),
    [("x\n1\n", []), ("1 9\n", []), ("9 1\n", ["--target-columns", "_,x"])],
)
def test_targets_by_their_header_or_the_columns(targets, options):
    Path("targets.txt").write_text(targets)
    arguments = [*SUM, "--columns", "x,q", "--targets", "targets.txt", "--potential", *options]
    assert table(*arguments) == ("gx,potential", pytest.approx([0.5, -5.5], rel=1e-14))


def test_weights_replace_the_charges():
    result = table(*SUM, "--weights", "-", input="9,10\n20,9\n")
    assert result == ("gx", pytest.approx([5, -10], rel=1e-14))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["nonesuch"], "unknown command 'nonesuch'"),
        (["sum", "--dim", "1"], "needs a particle file"),
        (["sum", "pair.csv"], "--dim is required"),
        (["sum", "absent.csv", "--dim", "1"], "absent.csv: No such file"),
        (["sum", ".", "--dim", "1"], "Is a directory"),
        (["sum", "/dev/zero", "--dim", "1"], "not a text file"),
        (["sum", "-", "--dim", "1", "--targets", "-"], "only one file"),
        ([*SUM, "more.csv"], "unexpected argument 'more.csv'"),
        ([*SUM, "--dim", "4"], "--dim must be a whole number from 1 to 3"),
        ([*SUM, "--order", "2.5"], "--order"),
        ([*SUM, "--order", "65"], "--order"),
        ([*SUM, "--eps", "0,1"], "--eps must be a finite number, not '0,1'"),
        ([*SUM, "--eps", "nan"], "--eps"),
        ([*SUM, "--eps", "1e-999"], "--eps"),
        ([*SUM, "--eps", "-1"], "--eps"),
        ([*SUM, "--eps"], "--eps needs a value"),
        ([*SUM, "--tol", "1"], "--tol"),
        ([*SUM, "--threads", "-1"], "--threads"),
        ([*SUM, "--variant", "fast\x1b"], "--variant fast?: unknown"),
        ([*SUM, "--potential=yes"], "--potential takes no value"),
        ([*SUM, "--speed"], "option '--speed'"),
        ([*SUM, "-x"], "option '-x'"),
        ([*SUM, "--targets", "pair.csv", "--weights", "pair.csv"], "cannot go with"),
        ([*SUM, "-o", "absent/out.csv"], "cannot write absent/out.csv"),
        ([*SUM, "-o", "."], "Is a directory"),
    ],
)
def test_bad_usage_exits_2_with_one_line(arguments, cause):
    result = regsum(*arguments)
    assert (result.returncode, result.stdout) == (2, "")
    assert cause in result.stderr
    assert result.stderr.count("\n") == 1


def test_version_and_usage():
    assert re.fullmatch(r"regsum \d+\.\d+\.\d+\n", regsum("--version").stdout)
    bare = regsum()
    assert (bare.returncode, bare.stderr) == (2, regsum("--help").stdout)


@pytest.mark.parametrize("command", COMMANDS)
def test_the_manual_has_every_option_of_the_help(command):
    result = regsum(command, "--help")
    assert result.returncode == 0
    assert result.stdout.startswith(f"Usage: regsum {command}")
    assert regsum("help", command).stdout == result.stdout
    manual = Path(os.environ["REGSUM_SOURCE_DIR"], "docs/regsum.1").read_text().replace("\\-", "-")
    options = re.findall(r"^  (?:-., )?(--[a-z-]+)", result.stdout, re.MULTILINE)
    assert [option for option in options if option not in manual] == []


def test_output_replaces_a_file_through_a_link_and_keeps_its_mode():
    Path("old.csv").write_text("old")
    Path("old.csv").chmod(0o640)
    Path("link").symlink_to("old.csv")
    Path("dangling").symlink_to("new.csv")
    for link, file in (("link", "old.csv"), ("dangling", "new.csv")):
        assert regsum(*SUM, "-o", link).stdout == ""
        assert Path(link).is_symlink()
        assert Path(file).read_text() == RESULT
    assert Path("old.csv").stat().st_mode & 0o777 == 0o640


def test_output_to_a_descriptor_appends():
    Path("log").write_text("before\n")
    with Path("log").open("a") as log:
        regsum(*SUM, "-o", "/dev/stdout", stdout=log)
        regsum(*SUM, "-o", f"/dev/fd/{log.fileno()}", pass_fds=[log.fileno()])
    assert Path("log").read_text() == "before\n" + 2 * RESULT


def test_output_to_a_named_pipe():
    os.mkfifo("pipe")
    with os.fdopen(os.open("pipe", os.O_RDONLY | os.O_NONBLOCK)) as reader:
        assert regsum(*SUM, "-o", "pipe").returncode == 0
        assert reader.read() == RESULT
    assert Path("pipe").is_fifo()


def test_a_failed_write_leaves_the_old_file_and_no_other():
    def fill_disk():  # LLVM's OpenMP runtime cannot start without a file of 1024 bytes
        resource.setrlimit(resource.RLIMIT_FSIZE, (1024, 1024))

    Path("out.csv").write_text("old")
    Path("pair.csv").write_text("x,q\n" + "".join(f"{x},1\n" for x in range(1000)))
    result = regsum(*SUM, "-o", "out.csv", preexec_fn=fill_disk)
    assert result.returncode == 1
    assert "cannot write out.csv: File too large" in result.stderr
    assert Path("out.csv").read_text() == "old"
    assert sorted(path.name for path in Path().iterdir()) == ["out.csv", "pair.csv"]


@pytest.mark.parametrize("arguments", [SUM, [*SUM, "-o", "/dev/stdout"], ["--help"]])
def test_a_full_disk_is_an_error(arguments):
    with Path("/dev/full").open("w") as full:
        result = regsum(*arguments, stdout=full)
    assert result.returncode == 1
    assert "No space left" in result.stderr


def test_a_terminal_gets_a_bar_with_the_time_left():
    ours, theirs = pty.openpty()
    endless = ["run", "pair.csv", "--dim=1", "--eps=1", "--coupling=-1", "--time=1", "--steps=1e12"]
    with subprocess.Popen([os.environ["REGSUM_PROGRAM"], *endless], stderr=theirs) as process:
        os.close(theirs)
        shown = b""
        try:
            while not re.search(rb"\d:\d\d left", shown):
                shown += os.read(ours, 1024)
        finally:
            process.kill()
            os.close(ours)
    assert re.match(rb"\r\[\.{24}\]   0% ", shown)


@pytest.mark.parametrize(
    ("given", "passed"),
    [(["a b.json"], ["report", "a b.json"]), (["compare", "a", "b"], ["compare", "a", "b"])],
)
def test_report_hands_its_arguments_to_python(given, passed):
    Path("python").write_text(f"#!{sys.executable}\nimport json, sys; print(json.dumps(sys.argv))")
    Path("python").chmod(0o755)
    result = regsum("report", *given, env={**os.environ, "REGSUM_PYTHON": "./python"})
    assert json.loads(result.stdout)[-len(passed) :] == passed


def test_report_ignores_a_plots_package_in_the_current_folder():
    Path("plots").mkdir()
    Path("plots/__init__.py").write_text("raise SystemExit(9)")
    result = regsum("report", "--help")
    assert result.returncode == 0
    assert "compare" in result.stdout


def test_report_without_python_says_what_it_needs():
    result = regsum("report", "--help", env={**os.environ, "REGSUM_PYTHON": "./absent"})
    assert result.returncode == 1
    assert "matplotlib" in result.stderr
