"""`regsum report run` on many particles, from the files that `regsum run` really writes."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

sys.path.insert(0, os.environ["REGSUM_SOURCE_DIR"])
from plots.run import main, plot

RNG = np.random.default_rng(0)


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(options, **columns):
    rows = np.column_stack(np.broadcast_arrays(*columns.values()))
    np.savetxt("in.csv", rows, "%.17g", ",", header=",".join(columns), comments="")
    words = f"run in.csv --eps 0.1 --coupling 0 --integrator leapfrog --time 1 --steps 2 {options}"
    subprocess.run([os.environ["REGSUM_PROGRAM"], *words.split()], check=True)


def panels(path):
    return [panel for panel in plot([Path(path)]).axes if panel.get_title()]


def count_and_centre(panel):
    (image,) = panel.images
    left, right, bottom, top = image.get_extent()
    counts = image.get_array() * (right - left) * (top - bottom) / image.get_array().size
    places = left + (right - left) * (np.arange(len(counts)) + 0.5) / len(counts)
    return counts.sum(), np.average(places, weights=counts.sum(axis=0))


@pytest.mark.parametrize(
    "output", ["-o a.csv", "-o a.npy", "-o a.xyz", "-o a.hdf5", "--trajectory a.tsv", "--xyz a.xyz"]
)
def test_each_type_has_its_own_density(output):
    kind = np.repeat([1, 4, 5], [3000, 2500, 2])
    x, y, z = RNG.uniform(-1, 1, (3, len(kind))) * np.where(kind == 1, 50, 1)
    x[0] = 1e9
    run(f"--dim 3 {output}", x=x, y=y, z=z, vx=7 * (kind == 4), type=kind)
    drawn = panels(output.split()[1])
    halo, stars, holes = drawn[2::3]
    assert [panel.get_title().split(", ")[1] for panel in (halo, stars, holes)] == [
        "type 1 (3,000)",
        "type 4 (2,500)",
        "type 5 (2)",
    ]
    assert count_and_centre(halo)[0] == pytest.approx(3000, abs=1.1)
    assert halo.get_xlim()[1] < 100
    assert count_and_centre(drawn[4]) == pytest.approx((2500, 7), abs=0.1)
    assert not holes.images and len(holes.lines[0].get_xdata()) == 2


@pytest.mark.parametrize("log", ["a.csv", "a.xyz"])
def test_a_periodic_line_is_drawn_in_phase_space_within_its_box(log, monkeypatch):
    monkeypatch.setattr("plots.density.MOST_DOTS", 50)
    run(f"--dim 1 --box 2 --trajectory {log}", x=np.arange(100) / 100, vx=np.linspace(20, 21, 100))
    drawn = panels(log)
    assert [panel.get_title()[-5:].split()[-1] for panel in drawn] == ["0", "0.5", "1"]
    assert (drawn[2].get_xlim(), drawn[2].get_ylabel()) == ((0, 2), "vx")
    assert count_and_centre(drawn[2]) == pytest.approx((100, 1), abs=0.05)


def test_the_rarest_of_many_types_share_a_row():
    kind = np.repeat(np.arange(1, 10), np.arange(1, 10))
    run("--dim 2 -o a.csv", x=RNG.random(45), y=RNG.random(45), type=kind)
    labels = [panel.get_title().split(", ")[1] for panel in panels("a.csv")]
    assert labels == [*(f"type {k} ({k})" for k in range(5, 10)), "other types (10)"]


@pytest.mark.parametrize("content", [b"\x89HDF\r\n", b"\x93NUMPY", b"\xff\xfe", b"2\nwater\n", b""])
def test_another_kind_of_file_is_refused_by_name(content, capsys):
    Path("odd").write_bytes(content)
    assert main(["odd"]) == 2
    assert "odd: " in capsys.readouterr().err and not Path("run.png").exists()
