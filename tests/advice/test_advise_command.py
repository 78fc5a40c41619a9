"""`regsum advise`, the tutorial and the comparison with brute force."""

import json
import os
import subprocess
from pathlib import Path

import pytest

PROGRAM = Path(os.environ["REGSUM_PROGRAM"])
SOURCE = Path(os.environ["REGSUM_SOURCE_DIR"])
EXAMPLES = SOURCE / "examples"
OSCILLATOR = [EXAMPLES / "oscillator_1d.csv", "--dim=1", "--time=8"]


@pytest.fixture(autouse=True)
def like_a_user(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(PROGRAM.parent), prepend=os.pathsep)


def call(*words, code=0):
    result = subprocess.run(list(map(str, words)), capture_output=True, text=True, timeout=300)
    assert result.returncode == code, result.stdout + result.stderr
    return result


def advise(*arguments):
    return json.loads(call(PROGRAM, "advise", "--json", *arguments).stdout)


def paste(command):
    return json.loads(call("sh", "-c", command + " --json").stdout)


def test_both_commands_do_what_the_json_says():
    advice = advise(*OSCILLATOR, "--error=1e-5")
    assert advice["order_0"]["order"] == 0
    for choice in advice, advice["order_0"]:
        run = paste(choice["command"])
        assert all(run[key] == choice[key] for key in ("order", "eps", "steps", "integrator"))
        assert run["hamiltonian_error"] <= choice["error"] <= 1e-5
        assert choice["met"] and choice["coverage"] == 1 and choice["seconds"] > 0


def test_the_text_ends_with_the_command():
    five = [EXAMPLES / "five_body.csv", "--dim=3", "--gravity=1", "--time=1.2566370614359172"]
    text = call(PROGRAM, "advise", *five, "--error=1e-6").stdout
    assert "\norder 0 " in text and "covered the whole time span" in text
    assert paste(text.splitlines()[-1])["hamiltonian_error"] <= 1e-6


def test_the_command_keeps_every_option_and_quotes_names():
    particles, weights = "-it's $HOME; `a` *.csv", "two words.txt"
    Path(particles).write_text("7 -0.125 0.1\n7 0.125 0\n")
    Path(weights).write_text("0 -1\n-1 0\n")
    options = ["--dim=1", "--time=-2", "--columns=_,x,vx", "--coupling=3", f"--weights={weights}"]
    options += ["--tol=1e-09", "--variant=reference", "--threads=1"]
    advice = advise(*options, "--error=1e-4", "--", particles)
    assert "--threads 1 " in advice["command"]
    run = paste(advice["command"])
    assert (run["time"], run["coupling"], run["tolerance"]) == (-2, 3, 1e-9)
    assert run["variant"] == "reference" and run["hamiltonian_error"] <= 1e-4


def test_a_span_too_long_to_pilot_gets_a_warning():
    endless = [*OSCILLATOR[:2], "--time=1e9", "--error=1e-4", "--budget=1"]
    text = call(PROGRAM, "advise", *endless).stdout
    assert "covered the first" in text and "later close pass" in text


def test_an_error_out_of_reach_names_one_within_it():
    five = [EXAMPLES / "five_body.csv", "--dim=3", "--gravity=1", "--time=0.1"]
    result = call(PROGRAM, "advise", *five, "--error=1e-20", "-o", "advice.txt", code=2)
    assert "--error 1e-20 cannot be reached" in result.stderr and not Path("advice.txt").exists()
    best, command = result.stderr.strip().split("the best found is ")[1].split(", by: ")
    assert paste(command)["hamiltonian_error"] <= float(best) < 1e-13
    assert advise(*five, f"--error={best}")["met"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (OSCILLATOR, "--error is required"),
        ([*OSCILLATOR[:2], "--error=1"], "--time is required"),
        ([OSCILLATOR[0], "--time=1", "--error=1"], "--dim is required"),
        ([*OSCILLATOR, "--error=0"], "--error must be positive"),
        ([*OSCILLATOR, "--error=1", "--time=0"], "--time must not be 0"),
        ([*OSCILLATOR, "--error=1", "--time=1e300"], "every pilot diverged"),
        ([*OSCILLATOR, "--error=1", "--budget=-1"], "--budget must be positive"),
        ([*OSCILLATOR, "--error=1", "--budget=1e-12"], "--budget 1e-12: the budget ran out"),
        ([*OSCILLATOR, "--error=1", "--order=4"], "'--order=4'"),
        ([*OSCILLATOR, "--error=1", "--gravity=1", "--coupling=1"], "not both"),
        (["missing.csv", *OSCILLATOR[1:], "--error=1"], "missing.csv"),
    ],
)
def test_bad_usage_is_named(arguments, message):
    result = call(PROGRAM, "advise", *arguments, code=2)
    assert message in result.stderr and not result.stdout


def test_the_tutorial_ends_in_a_picture():
    script = EXAMPLES / "cluster.sh"
    commands = script.read_text().split("set -e\n")[1]
    assert commands in (SOURCE / "docs/advice.md").read_text()
    call(script, 8)
    assert Path("cluster.png").read_bytes().startswith(b"\x89PNG")
    header, *_, last = (line.split(",") for line in Path("energy.csv").read_text().splitlines())
    assert float(last[header.index("time")]) == 3
    assert float(last[header.index("hamiltonian_error")]) <= 1e-5


@pytest.mark.parametrize(
    "problems", [["--only=_", "--budget=1"], ["--only=cluster", "--time=0.01"]]
)
def test_advice_costs_at_most_twice_the_brute_force(problems):
    table = call("regsum-checks", "advice", "--counted", "--threads=1", *problems).stdout
    assert table.count("100%") in (3, 12) and table.endswith(": met\n")


def test_the_comparison_fails_against_lucky_runs():
    options = ["--counted", "--only=2d", "--budget=0.5", "--witnesses=0"]
    assert call("regsum-checks", "advice", *options, code=1).stdout.endswith(": MISSED\n")
