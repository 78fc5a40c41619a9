"""`--box`, `--screening` and a width for each particle, in run, eps and advise."""

import json
import math
import shlex
from pathlib import Path

import numpy as np
import pytest
from dynamics_support import LOGS, notes, regsum, summary, table, write

CHARGES = ["charges.csv", "--dim=3", "--order=2"]
KINDS = [
    ["--eps=0.4", "--box=1,1.25,1.5"],
    ["--eps=0.4", "--screening=2"],
    ["--eps=0.4", "--screening=2", "--box=1,0,0"],
    ["--eps=file"],
    ["--eps=1=0.3,4=0.5", "--box=0,1,1"],
]


@pytest.fixture(autouse=True)
def charges(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    x, y, z, vx, vy, vz = np.random.default_rng(5).random((6, 4))
    state = {"x": x, "y": y, "z": z, "vx": 8 * vx, "vy": vy, "vz": vz, "q": [1, -1, 2, -0.5]}
    write("charges.csv", **state, type=[1, 4, 4, 1], eps=[0.3, 0.35, 0.4, 0.45])


@pytest.mark.parametrize("kind", KINDS)
def test_the_energy_is_that_of_the_sum_and_is_conserved(kind):
    summary(*CHARGES, *kind, "--time=0.125", "--steps=50", "--diagnostics=d.csv")
    regsum("sum", *CHARGES, *kind, "--potential", "-o", "field.csv")
    log, pairs = table("d.csv"), table("charges.csv")["q"] @ table("field.csv")["potential"] / 2
    assert log["potential"][0] == pytest.approx(pairs, rel=1e-13)
    assert np.ptp(log["energy"]) < 1e-5 * np.ptp(log["kinetic"])
    assert np.ptp(log["px"]) < 1e-13


@pytest.mark.parametrize("kind", KINDS)
def test_a_resumed_run_equals_the_unbroken_one(kind):
    def outputs():
        return [Path(name).read_text() for name in ("t.csv", "t.xyz", "d.csv", "f.csv")]

    run = [*CHARGES, *kind, "--dt=0.015625", *LOGS, "-o", "f.csv"]
    unbroken = summary(*run, "--time=0.125"), outputs()
    summary(*run, "--time=0.046875", "--checkpoint=saved")
    Path("charges.csv").unlink()
    assert (summary("--resume=saved", "--time=0.125"), outputs()) == unbroken


@pytest.mark.parametrize("source", [["f.xyz"], ["t.xyz", "--frame=-1"], ["t.csv", "--frame=-1"]])
def test_a_charge_leaves_the_box_which_its_files_carry(source):
    write("one.csv", x=0.5, y=0, z=0, vx=3, vy=0, vz=0, q=1)
    run = ["--dim=3", "--time=2", "--steps=2"]
    result = regsum("run", "one.csv", *run, "--box=1", *LOGS, "-o", "f.xyz")
    assert notes(result) == []
    assert table("d.csv")["period_z"].tolist() == [1, 1, 1]
    again = summary(*source, *run, "--box=file", "-o", "f.csv")
    assert (again["box"], again["start_time"]) == ([1, 1, 1], 2)
    assert again["energy_final"] == pytest.approx(4.5 - 2.837297479480619 / (8 * math.pi))
    assert table("f.csv")["x"] == pytest.approx(12.5)


def test_a_field_that_does_not_repeat_with_the_box_gets_a_note():
    run = ["run", *CHARGES, "--eps=0.4", "--box=1,1,0", "--time=0", "--steps=0"]
    assert "does not repeat" not in regsum(*run, "--external=harmonic:0,0,1").stderr
    assert "harmonic:1 does not repeat" in regsum(*run, "--external=harmonic:1").stderr


def test_a_periodic_sheet_grows_at_the_rate_of_its_kernel():
    along = np.arange(32) / 32
    write("sheet.csv", x=along, y=1e-7 * np.sin(2 * np.pi * along), gamma=1 / 32)
    run = ["sheet.csv", "--vortex", "--dim=2", "--eps=0.2", "--box=1,0", "--integrator=runge-kutta"]
    assert summary(*run, "--time=1", "--steps=20", "-o", "f.csv")["gap_time"] is None
    k, decay = 2 * math.pi, math.exp(-2 * math.pi * 0.2)
    rate = math.sqrt(k * decay * (1 - decay) / 0.2) / 2
    assert table("f.csv")["y"].max() == pytest.approx(1e-7 * math.cosh(rate), rel=1e-5)


def test_two_blobs_turn_by_the_mean_square_of_their_cores():
    write("pair.csv", x=[-0.5, 0.5], y=0, gamma=1, eps=[0.1, 0.7])
    summary(
        "pair.csv", "--vortex", "--dim=2", "--eps=file", "--time=1", "--steps=50", "-o", "f.csv"
    )
    assert table("f.csv")["y"][1] == pytest.approx(math.sin(1 / (math.pi * 1.25)) / 2, rel=1e-9)
    assert table("f.csv")["eps"].tolist() == [0.1, 0.7]


@pytest.mark.parametrize("kind", [kind[1:] for kind in KINDS[:3]])
def test_eps_gives_the_modelling_error_that_run_reports(kind):
    eps = regsum("eps", *CHARGES, *kind, "--modelling-error=1e-6").stdout.strip()
    result = summary(*CHARGES, *kind, f"--eps={eps}", "--time=0", "--steps=0")
    assert result["modelling_error"] == pytest.approx(1e-6, rel=1e-6)


def test_eps_for_a_screened_smoothing_error():
    """In 1D the error over all space is G(0) - G_eps(0), doubled: (1 - exp(-kappa eps)) / kappa."""
    goal = ["eps", "--dim=1", "--screening=2", "--smoothing-error=0.1", "--radius=inf"]
    assert float(regsum(*goal).stdout) == pytest.approx(-math.log(0.8) / 2, rel=1e-12)
    assert "--box goes with" in regsum(*goal, "--box=1", code=2).stderr


@pytest.mark.parametrize(
    "command", [["eps", "--modelling-error=1e-3"], ["advise", "--time=1", "--error=1e-3"]]
)
def test_an_answer_in_text_is_not_given_a_name_of_another_format(command):
    assert "x.npy" in regsum(*command, "charges.csv", "--dim=3", "-o", "x.npy", code=2).stderr


@pytest.mark.parametrize("dim", [1, 2, 3])
def test_a_tolerance_does_not_change_eps(dim):
    np.savetxt(
        "cloud.csv", np.random.default_rng(dim).random((1500, dim)), header=" ".join("xyz"[:dim])
    )
    goal = [
        "eps",
        "cloud.csv",
        f"--dim={dim}",
        "--order=4",
        "--gravity=1",
        "--modelling-error=1e-3",
    ]
    exact = float(regsum(*goal).stdout)
    for tol in (1e-15, 1e-6):
        found = float(regsum(*goal, f"--tol={tol}").stdout)
        assert found == pytest.approx(exact, rel=max(1e3 * tol, 1e-10))


@pytest.mark.parametrize(("option", "value"), [("box", [2]), ("screening", 2)])
def test_advice_holds(option, value):
    write("pair.csv", x=[-0.3, 0.2], vx=0, q=[1, -1])
    goal = ["--dim=1", f"--{option}=2", "--time=3", "--error=1e-3", "--budget=10"]
    advice = json.loads(regsum("advise", "pair.csv", *goal, "--json").stdout)
    result = summary(*shlex.split(advice["command"])[2:])
    assert result[option] == value
    assert result["hamiltonian_error"] <= advice["error"] <= 1e-3


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([*CHARGES, "--box=file"], "--box"),
        ([*CHARGES, "--eps=file", "--screening=1"], "--screening"),
        ([*CHARGES, "--vortex", "--screening=1"], "--vortex takes no"),
        ([*CHARGES, "--weights=w.txt", "--box=1"], "--weights takes no"),
        ([*CHARGES, "--weights=w.txt", "--screening=1"], "--weights takes no"),
        ([*CHARGES, "--weights=w.txt", "--eps=file"], "--weights takes no"),
        (["--resume=saved", "--box=1"], "leave those options out"),
        (["--resume=saved", "--screening=1"], "leave those options out"),
    ],
)
def test_what_is_not_offered_is_refused_by_name(arguments, cause):
    np.savetxt("w.txt", np.ones((4, 4)))
    assert cause in regsum("run", *arguments, "--time=1", "--steps=1", "-o", "f", code=2).stderr
    assert not Path("f").exists()
