"""Each tutorial, with fewer particles, against what theory says that it must show."""

import os
import re
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import i0, i1, k0, k1

FOLDER = Path(os.environ["REGSUM_SOURCE_DIR"], "examples/tutorials")


@pytest.fixture
def tutorial(tmp_path, monkeypatch):
    """Runs one in a new folder, which becomes the current one, and returns what it printed."""
    monkeypatch.chdir(tmp_path)

    def run(name, particles):
        command = [sys.executable, "-B", FOLDER / f"{name}.py", str(particles)]
        done = subprocess.run(command, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        assert Path(f"{name}.png").read_bytes().startswith(b"\x89PNG")
        return done.stdout

    return run


def numbers_after(words, text):
    return [float(number) for number in re.findall(rf"(?i){words} (\d+\.\d+)", text)]


def table(path):
    return np.genfromtxt(path, delimiter=",", names=True)


def test_two_streams_grow_at_the_plasma_frequency_over_root_8(tutorial):
    assert_allclose(numbers_after("growth rate", tutorial("two_stream", 200)), [8**-0.5], rtol=5e-3)
    beam = table("final.csv")["vx"][::2]
    assert beam.min() < -0.5 and beam.max() > 0.5


def test_the_sheet_grows_at_its_kernels_rates_and_rolls_up(tutorial):
    rates = numbers_after("growth rate", tutorial("vortex_sheet", 100))
    assert_allclose(rates, [2.487218, 2.938815], rtol=0, atol=2e-6)
    turns = {}
    for order in (0, 4):
        sheet = table(f"final-{order}.csv")
        turns[order] = np.ptp(np.unwrap(np.angle(np.diff(sheet["x"] + 1j * sheet["y"]))))
    assert turns[0] > np.pi / 2  # it has overturned
    assert turns[4] > 2 * np.pi


def test_screened_charges_come_to_rest_and_breathe_faster(tutorial):
    frequencies = numbers_after("breathing frequency", tutorial("trap", 20))
    assert frequencies[0] == pytest.approx(3**0.5, 2e-3)
    assert frequencies[0] + 0.1 < frequencies[1] < frequencies[2] - 0.1
    for kappa in (0, 1, 3):
        crystal = table(f"crystal-{kappa}.csv")
        z = crystal["x"] + 1j * crystal["y"]
        apart = z[:, None] - z
        r = abs(apart) + np.eye(len(z))
        push = (apart * (1 + kappa * r) * np.exp(-kappa * r) / r**3).sum(axis=1)
        assert np.linalg.norm(push - z) < 0.02 * np.linalg.norm(z)


def test_the_galaxy_has_its_models_curve_and_keeps_its_identity(tutorial):
    tutorial("galaxy", 20000)
    gravity, curve = 43009.1, table("rotation.csv")[11::4]
    r, y = curve["radius"], curve["radius"] / 6
    assert_allclose(curve["halo"], np.sqrt(gravity * 60 * r) / (r + 18), rtol=0.04)  # Hernquist
    freeman = 2 * gravity * 4 / 3 * y**2 * (i0(y) * k0(y) - i1(y) * k1(y))
    assert_allclose(curve["disc"], np.sqrt(freeman), rtol=0.06)

    tides = table("tides.csv")[2:]
    omega = np.interp(tides["radius"], r, curve["both"]) / tides["radius"]
    assert np.mean(tides["azimuthal"] / omega**2) == pytest.approx(-1, abs=0.15)
    assert (tides["vertical"] < tides["azimuthal"]).all()

    assert Path("density.png").read_bytes().startswith(b"\x89PNG")
    with h5py.File("galaxy.hdf5") as before, h5py.File("later.hdf5") as after:
        assert after["Header"].attrs["Time"] == 0.05
        for group in ("PartType1", "PartType2"):
            assert_array_equal(after[group]["ParticleIDs"], before[group]["ParticleIDs"])
            radii = [np.linalg.norm(file[group]["Coordinates"], axis=1) for file in (before, after)]
            assert np.median(radii[1]) == pytest.approx(np.median(radii[0]), 0.1)
