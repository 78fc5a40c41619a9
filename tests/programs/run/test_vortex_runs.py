"""`regsum run --vortex`: its files, its pictures, and the examples that the tutorials run."""

import importlib
import json
import math
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from dynamics_support import LOGS, PROGRAM, SOURCE, notes, regsum, summary, table, write

BLOBS = ["blobs.csv", "--vortex", "--dim=2", "--order=3", "--eps=0.4"]
RINGS = ["rings.csv", "--vortex", "--dim=3", "--order=1", "--eps=0.4"]
TURN = np.exp(2j * np.pi * np.arange(24) / 24)


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    """A heptagon with a tracer at its centre, and two rings with one between them."""
    monkeypatch.chdir(tmp_path)
    corners = np.append(np.exp(2j * np.pi * np.arange(7) / 7), 0)
    write("blobs.csv", x=corners.real, y=corners.imag, gamma=[1] * 7 + [0])
    nodes, ring = np.r_[TURN, TURN, 0], np.repeat([7, 3, 5], [24, 24, 1])
    write("rings.csv", x=nodes.real, y=nodes.imag, z=ring / 4, gamma=ring != 5, filament=ring)


@pytest.mark.parametrize("options", [[], ["--integrator=runge-kutta"], ["--tol=1e-6"]])
def test_a_polygon_turns_at_its_rate(options):
    state = regsum("run", *BLOBS, "--time=2", "--steps=100", *options).stdout.splitlines()
    angle = 2 * 0.477312041976314
    assert state[0] == "x,y,gamma"
    rows = np.loadtxt(state[1:], delimiter=",")
    assert rows[0] == pytest.approx([math.cos(angle), math.sin(angle), 1], abs=1e-8)
    assert rows[7] == pytest.approx([0, 0, 0], abs=1e-13)


@pytest.mark.parametrize("method", ["mixed", "tree"])
def test_the_iteration_settles_on_an_approximate_sum(method):
    variants = json.loads(regsum("info", "--json").stdout)["variants"]
    names = [v["name"] for v in variants if v["available"] and v["name"].endswith(method)]
    if not names:
        pytest.skip(f"this CPU has no {method} variant")
    x, y, gamma = np.random.default_rng(3).random((3, 1500))
    write("cloud.csv", x=x, y=y, gamma=gamma / 1500)
    run = ["cloud.csv", "--vortex", "--dim=2", "--eps=0.02", "--time=0.1", "--steps=2"]
    summary(*run, "-o", "exact.csv")
    summary(*run, "--tol=1e-4", f"--variant={names[0]}", "-o", "rough.csv")
    assert 0 < abs(table("rough.csv")["x"] - table("exact.csv")["x"]).max() < 1e-5


@pytest.mark.parametrize("run", [BLOBS, RINGS])
@pytest.mark.parametrize("integrator", ["gauss-legendre", "runge-kutta"])
def test_a_resumed_run_equals_the_unbroken_one(run, integrator):
    def outputs():
        return [Path(name).read_text() for name in ("t.csv", "t.xyz", "d.csv", "f.csv")]

    run = [*run, f"--integrator={integrator}", "--dt=0.125", *LOGS, "-o", "f.csv"]
    unbroken = summary(*run, "--time=1"), outputs()
    summary(*run, "--time=0.375", "--checkpoint=saved")
    assert (summary("--resume=saved", "--time=1"), outputs()) == unbroken


@pytest.mark.parametrize("run", [BLOBS, RINGS])
def test_every_state_that_is_written_reads_back(run):
    summary(*run, "--time=0.5", "--steps=4", *LOGS, "-o", "f.csv")
    summary(*run, "--time=0.5", "--steps=4", "-o", "f.npy")
    for source in (["f.csv"], ["f.npy"], ["t.csv", "--frame=-1"], ["t.xyz", "--frame=-1"]):
        again = regsum("run", *source, *run[1:], "--time=0", "--steps=0")
        assert again.stdout == Path("f.csv").read_text()


def test_filaments_have_impulse_and_energy_but_no_singular_energy():
    result = summary(*RINGS, "--time=0.5", "--steps=10", "--diagnostics=d.csv")
    assert table("d.csv")["pz"] == pytest.approx(2 * math.pi, rel=1e-7)
    x = np.array([[node.real, node.imag, z] for z in (1.75, 0.75) for node in TURN])
    strength = np.cross([0, 0, 2 * math.pi / 24], x)
    u = ((x[:, None] - x) ** 2).sum(axis=2) + 0.4**2
    kernel = (1 + 0.4**2 / (2 * u)) / (4 * math.pi * np.sqrt(u))
    energy = (strength @ strength.T * kernel).sum() / 2
    assert result["energy_initial"] == pytest.approx(energy, rel=1e-7)
    assert result["energy_singular"] is result["modelling_error"] is None


def test_nodes_that_do_not_resolve_eps_get_a_note():
    run = ["run", *RINGS, "--time=0", "--steps=0"]
    assert notes(regsum(*run)) == []
    assert "up to 0.261 apart" in regsum(*run, "--eps=0.2").stderr


def test_a_sheet_that_outgrows_its_blobs_gets_a_warning_with_the_time():
    angle = np.pi * (np.arange(60) + 0.5) / 60
    write("wing.csv", x=-np.cos(angle), y=0, gamma=-np.cos(angle) * np.pi / 60)
    run = ["wing.csv", "--vortex", "--dim=2", "--eps=0.1", "--dt=0.03125"]
    assert notes(regsum("run", *run, "--time=0.25", "--checkpoint=early")) == []
    result = regsum("run", *run, "--time=4", "--trajectory=t.csv", "--checkpoint=late", "--json")
    frames = table("t.csv").reshape(-1, 60)
    gaps = abs(np.diff(frames["x"] + 1j * frames["y"])).max(axis=1)
    time = frames["time"][gaps > 0.1][0, 0]
    assert json.loads(result.stdout)["gap_time"] == time > 0.25
    assert f"warning: at time {time:g} a gap along a sheet passed eps" in notes(result)[0]
    for saved in ("early", "late"):
        assert summary(f"--resume={saved}", "--time=4.5")["gap_time"] == time


def test_a_step_that_is_too_long_is_named_and_writes_nothing():
    result = regsum("run", *BLOBS, "--time=100", "--steps=2", "-o", "f.csv", code=1)
    assert "step 1 of 2 is too long" in result.stderr
    assert not Path("f.csv").exists()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([*BLOBS, "--dim=1"], "--dim"),
        ([*BLOBS, "--gravity=1"], "--vortex takes no --gravity"),
        ([*BLOBS, "--integrator=leapfrog"], "leapfrog is not for --vortex"),
        (["blobs.csv", "--dim=2", "--integrator=runge-kutta"], "only for --vortex"),
        (["--resume=saved", "--vortex"], "leave those options out"),
    ],
)
def test_bad_usage_is_named(arguments, cause):
    assert cause in regsum("run", *arguments, "--time=1", "--steps=1", code=2).stderr


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"filament": [0] * 22 + [1] * 2}, "node 23, on filament 1: it has fewer than 3"),
        ({"filament": np.arange(24) // 8 % 2}, "node 17, on filament 0: its nodes are not adj"),
        ({"filament": 0.5}, "node 1: filament is 0.5"),
        ({"gamma": [1] * 5 + [2] * 19}, "node 6, on filament 0: its circulation changes"),
        ({"x": np.cos(a := np.linspace(0, 2 * np.pi, 24)), "y": np.sin(a)}, "repeats its first"),
    ],
)
def test_a_bad_filament_is_named(change, cause):
    write(
        "rings.csv", **{"x": TURN.real, "y": TURN.imag, "z": 0, "gamma": 1, "filament": 0} | change
    )
    assert cause in regsum("run", *RINGS, "--time=1", "--steps=1", code=2).stderr


@pytest.fixture
def curves(monkeypatch):
    """The solid lines that the report draws last in its last panel, as arrays of points."""
    monkeypatch.syspath_prepend(SOURCE)
    plot = importlib.import_module("plots.run").plot
    return lambda path: [
        line.get_xydata() for line in plot([Path(path)]).axes[-1].lines if line.get_ls() == "-"
    ]


@pytest.mark.parametrize("log", ["t.csv", "t.xyz"])
def test_filaments_are_drawn_closed(curves, log):
    summary(*RINGS, "--time=0.5", "--steps=4", *LOGS, "-o", "f.csv")
    drawn, final = curves(log), table("f.csv")
    assert {len(curve) for curve in drawn} == {25}
    assert drawn[-1][:, 1].tolist() == final["z"][[*range(24, 48), 24]].tolist()


def test_sheets_are_drawn_as_curves_and_scattered_blobs_are_not(curves):
    scattered = np.random.default_rng(4).random((40, 2)) @ [1, 1j] + 5j
    points = np.r_[np.linspace(2, 4, 12), TURN, scattered]
    write("blobs.csv", x=points.real, y=points.imag, gamma=0.01)
    summary(*BLOBS, "--time=1", "--steps=3", *LOGS, "-o", "f.csv")
    drawn = curves("t.csv")
    assert [len(curve) for curve in drawn] == [12, 12, 25, 25]
    assert drawn[1][:, 1].tolist() == table("f.csv")["y"][:12].tolist()


def example(name, *arguments):
    path = f"{Path(PROGRAM).parent}{os.pathsep}{os.environ['PATH']}"
    command = ["sh", SOURCE / f"examples/{name}.sh", *arguments]
    subprocess.run(command, env={**os.environ, "PATH": path}, check=True, timeout=300)
    assert Path(f"{name}.png").read_bytes().startswith(b"\x89PNG")


def test_the_wing_rolls_up_about_a_centroid_that_stays():
    example("wing", "100", "120")
    start, turns = table("wing.csv")[50:], {}
    centroid = np.average(start["x"], weights=start["gamma"])
    assert centroid == pytest.approx(math.pi / 4, rel=1e-4)
    for order in (0, 4):
        half = table(f"final-{order}.csv")[50:]
        assert np.average(half["x"], weights=half["gamma"]) == pytest.approx(centroid, abs=1e-10)
        heading = np.unwrap(np.angle(np.diff(half["x"] + 1j * half["y"])))
        turns[order] = heading.max() / (2 * math.pi)
    assert 2 < turns[0] < turns[4]


def test_the_rings_leapfrog():
    example("rings", "40", "80")
    x = table("rings.csv")["x"].reshape(-1, 80)
    assert np.count_nonzero(np.diff(x[:, 0] > x[:, 40])) == 3
