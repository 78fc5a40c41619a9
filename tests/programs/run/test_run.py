"""`regsum run` and `regsum eps`: steps, outputs and bad input."""

import math
import os
import pty
import subprocess
from pathlib import Path

import numpy as np
import pytest
from dynamics_support import FIVE_BODY, LOGS, ORBIT, PROGRAM, regsum, summary, table, write_cloud


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_default_converges_at_fourth_order():
    def final(steps):
        summary(*ORBIT, "--time=0.1", f"--steps={steps}", "-o", "final.csv")
        return table("final.csv")["x"]

    coarse, fine, finest = final(200), final(400), final(800)
    ratio = np.linalg.norm(coarse - fine) / np.linalg.norm(fine - finest)
    assert math.log2(ratio) == pytest.approx(4, abs=0.05)


@pytest.mark.parametrize(
    ("time", "dt", "steps"),
    [(0.3, 0.1, 3), (2.1, 0.3, 7), (-0.3, 0.1, 3), (-0.3, -0.1, 3), (1, 0.3, 4), (0, 1, 0)],
)
def test_dt_gives_whole_steps_that_end_on_time(time, dt, steps):
    result = summary(*ORBIT, f"--time={time}", f"--dt={dt}")
    assert (result["steps"], result["time"]) == (steps, time)


def test_the_final_state_runs_back_to_the_start():
    regsum("run", *ORBIT, "--time=0.2", "--steps=200", "-o", "there.csv")
    back = regsum("run", "there.csv", *ORBIT[1:], "--time=-0.2", "--steps=200").stdout
    assert back.startswith("x,y,z,vx,vy,vz,m,q\n")
    start = np.loadtxt(FIVE_BODY, delimiter=",", skiprows=3)
    assert np.loadtxt(back.splitlines()[1:], delimiter=",")[:, :7] == pytest.approx(
        start, abs=1e-11
    )


def test_neither_output_nor_threads_change_a_bit():
    run = ["run", *write_cloud("cloud.csv", 700), "--time=0.01", "--steps=5"]
    plain = regsum(*run, "--threads=1").stdout
    assert regsum(*run, "--threads=3", *LOGS, "--every=2", "--checkpoint=saved").stdout == plain


def test_the_logs_agree_with_each_other_and_the_summary():
    result = summary(*ORBIT, "--time=0.01", "--steps=10", "--every=4", *LOGS, "-o", "final.csv")
    trajectory, diagnostics, final = table("t.csv"), table("d.csv"), table("final.csv")
    assert diagnostics["step"].tolist() == [0, 4, 8, 10]
    assert diagnostics["time"].tolist() == [0, 0.004, 0.008, 0.01]
    assert trajectory["id"].tolist() == [0, 1, 2, 3, 4] * 4
    assert trajectory["vx"][-5:].tolist() == final["vx"].tolist()
    assert diagnostics["energy"][0] == result["energy_initial"]
    last = diagnostics[-1]
    assert last["energy"] == result["energy_final"]
    assert last["hamiltonian_error"] == result["hamiltonian_error"]
    assert last["kinetic"] == pytest.approx(0.1 * sum(final["vx"] ** 2 + final["vy"] ** 2))
    assert last["px"] == pytest.approx(0.2 * sum(final["vx"]), abs=1e-15)

    lines = Path("t.xyz").read_text().splitlines()
    assert lines[::7] == ["5"] * 4
    assert lines[-6].startswith("Properties=species:S:1:pos:R:3:")
    assert lines[-6].endswith("step=10 Time=0.01")
    assert np.loadtxt(lines[-5:], usecols=range(1, 9)).tolist() == [list(row) for row in final]


def test_a_tracer_circles_a_mass_that_stays_put():
    Path("p.csv").write_text("x,y,z,vy,m\n0,0,0,0,1\n1,0,0,1,0\n")
    run = ["p.csv", "--dim=3", "--gravity=1", f"--time={math.pi}", "--steps=50", "-o", "f.csv"]
    result = summary(*run, "--integrator=kahan-li-8")
    assert table("f.csv")["x"] == pytest.approx([0, -1], abs=1e-12)
    assert result["energy_final"] == 0
    assert result["hamiltonian_error"] is None


def test_weights_take_the_place_of_the_charges():
    np.savetxt("w.txt", np.full((5, 5), -4 * math.pi * 0.2**2))
    steps = ["--time=0.1", "--steps=100"]
    gravity = summary(*ORBIT, *steps, "-o", "gravity.csv")
    weighted = summary(*ORBIT[:-1], *steps, "--weights=w.txt", "-o", "weighted.csv")
    assert weighted["energy_final"] == pytest.approx(gravity["energy_final"], rel=1e-13)
    assert table("weighted.csv")["x"] == pytest.approx(table("gravity.csv")["x"], abs=1e-13)


def test_divergence_names_the_step_and_keeps_the_old_output():
    Path("p.csv").write_text("x,vx\n0,1e99\n")
    Path("f.csv").write_text("old")
    result = regsum("run", "p.csv", "--dim=1", "--time=30", "--dt=3", "-o", "f.csv", code=1)
    assert "step 4 of 10" in result.stderr
    assert Path("f.csv").read_text() == "old"


def test_only_a_terminal_gets_a_progress_bar():
    run = ["run", *ORBIT, "--time=1", "--steps=1e12"]
    screen, terminal = pty.openpty()
    with subprocess.Popen([PROGRAM, *run], stderr=terminal) as process:
        os.close(terminal)
        shown = os.read(screen, 200)
        process.kill()
    os.close(screen)
    assert b" left" in shown
    assert " left" not in regsum(*run[:-1], "--steps=1e6").stderr


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--steps=1", "--time is required"),
        ("--time=1", "one of --steps and --dt"),
        ("--time=1 --steps=1 --dt=1", "one of --steps and --dt"),
        ("--time=1 --steps=0", "--steps must be at least 1"),
        ("--time=1 --dt=0", "--dt must not be 0"),
        ("--time=1 --dt=-1", "nor negative"),
        ("--time=1 --dt=1e-300", "2^53"),
        ("--time=1 --steps=1 --coupling=1", "not both"),
        ("--time=1 --steps=1 --integrator=euler", "--integrator euler"),
        ("--time=1 --steps=1 --checkpoint-every=2", "needs --checkpoint"),
        ("--time=1 --steps=1 --checkpoint=missing/saved", "missing/saved"),
        ("--time=1 --steps=1 --xyz=new.xyz --diagnostics=missing/d.csv", "missing/d.csv"),
        ("--time=1 --steps=1 --diagnostics=./t.csv", "same file"),
        ("--time=1 --steps=1 --checkpoint=p.csv", "same file"),
        ("--time=1 --steps=1 --json --diagnostics=-", "same file"),
        ("--resume=saved", "leave those options out"),
    ],
)
def test_bad_usage_names_its_cause_and_touches_nothing(options, cause):
    files = {"p.csv": "x,y,z\n0,0,0\n", "t.csv": "old"}
    for name, text in files.items():
        Path(name).write_text(text)
    run = ["run", "p.csv", *ORBIT[1:], "--trajectory=t.csv", *options.split()]
    assert cause in regsum(*run, code=2).stderr
    assert {path.name: path.read_text() for path in Path().iterdir()} == files


def test_a_charge_without_mass_is_refused():
    result = regsum(
        "run", "-", "--dim=1", "--time=1", "--dt=1", input="x,m,q\n0,1,1\n1,0,1\n", code=2
    )
    assert "particle 2 has a charge but no mass" in result.stderr


@pytest.mark.parametrize("order", [0, 10, 64])
def test_eps_gives_the_modelling_error_that_run_reports(order):
    model = [*write_cloud("cloud.csv", 60), f"--order={order}"]
    model.remove("--eps=0.05")
    eps = regsum("eps", *model, "--modelling-error=1e-7").stdout.strip()
    result = summary(*model, f"--eps={eps}", "--time=0", "--steps=0")
    assert result["modelling_error"] == pytest.approx(1e-7, rel=1e-6)


def test_eps_over_all_space():
    eps = regsum("eps", "--dim=3", "--smoothing-error=0.5", "--radius=inf").stdout
    assert float(eps) == pytest.approx(0.25, rel=1e-14)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ([], "exactly one"),
        (["--smoothing-error=0"], "must be positive"),
        (["--smoothing-error=2"], "--radius must be larger"),
        (["--modelling-error=0.1"], "needs a particle file"),
        ([FIVE_BODY, "--gravity=1", "--modelling-error=50"], "no eps gives"),
        ([FIVE_BODY, "--gravity=1", "--modelling-error=1e-25"], "no eps gives"),
    ],
)
def test_eps_refuses_what_has_no_answer(options, cause):
    assert cause in regsum("eps", "--dim=3", *options, code=2).stderr


@pytest.mark.parametrize("trajectory", ["t.csv", "t.xyz"])
def test_one_command_plots_a_run(trajectory):
    summary(*ORBIT, "--time=0.1", "--steps=20", *LOGS)
    with open(trajectory, "a") as unfinished:
        unfinished.write("2")
    regsum("report", "run", trajectory, "d.csv", "-o", "run.svg")
    assert all(label in Path("run.svg").read_text() for label in ("Paths", "angular momentum"))
    assert "not a trajectory" in regsum("report", "run", FIVE_BODY, code=2).stderr
