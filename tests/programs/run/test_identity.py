"""A run carries ids, types, widths and the time to its outputs, which are what their names say."""

import csv
from pathlib import Path

import numpy as np
import pytest
from dynamics_support import ORBIT, notes, regsum, summary, table

IDS = [2**64 - 1, 2**53 + 1, 7, 2**63 + 3]
TYPES = [1, 1, 4, 4]
RUN = ["--dim=3", "--gravity=1", "--eps=1=0.5,4=0.25", "--dt=0.125"]


@pytest.fixture(autouse=True)
def stars(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_stars(IDS, TYPES)


def write_stars(ids, types):
    rows = [f"2.5,{ids[j]},{types[j]},{j},{j % 2},0,0,0,{j / 8},1" for j in range(4)]
    Path("stars.csv").write_text("\n".join(["time,id,type,x,y,z,vx,vy,vz,m", *rows, ""]))


@pytest.fixture
def h5py():
    if "without HDF5" in regsum("sum", "-", "--dim=1", "-o", "f.h5", input="", code=2).stderr:
        pytest.skip("built without HDF5")
    return pytest.importorskip("h5py")


def column(path, name, delimiter=","):
    lines = Path(path).read_text().splitlines()
    return [row[name] for row in csv.DictReader(lines, delimiter=delimiter)]


@pytest.mark.parametrize("ids", [IDS, [-(2**63), 2**63 - 1, -1, 0], [0, 1, 2, 3]])
def test_the_tables_have_them_exactly(ids):
    write_stars(ids, TYPES)
    logs = ["--trajectory=t.tsv", "--diagnostics=d.tsv"]
    result = summary("stars.csv", *RUN, "--time=0.25", *logs, "-o", "f.csv")
    assert (result["start_time"], result["time"], result["eps"]) == (2.5, 0.25, None)
    for name, values in {"id": ids, "type": TYPES, "eps": [0.5, 0.5, 0.25, 0.25]}.items():
        assert column("f.csv", name) == list(map(str, values))
        assert column("t.tsv", name, "\t") == 3 * list(map(str, values))
    assert column("f.csv", "time") == ["2.75"] * 4
    assert column("d.tsv", "time", "\t") == column("t.tsv", "time", "\t")[::4]
    assert column("d.tsv", "time", "\t") == ["2.5", "2.625", "2.75"]


@pytest.mark.parametrize("ending", ["csv", "tsv", "npy", "xyz", "hdf5"])
def test_a_final_state_starts_the_next_run(ending, request):
    if ending == "hdf5":
        request.getfixturevalue("h5py")
    summary("stars.csv", *RUN, "--time=0.5", "-o", "whole.csv")
    summary("stars.csv", *RUN, "--time=0.25", "-o", f"half.{ending}")
    summary(f"half.{ending}", *RUN, "--eps=file", "--time=0.25", "-o", "f.csv")
    for name in ("id", "type", "eps", "time"):
        assert column("f.csv", name) == column("whole.csv", name)
    assert table("f.csv")["vx"] == pytest.approx(table("whole.csv")["vx"], abs=1e-15)


def test_a_checkpoint_has_them():
    def outputs():
        return [Path(name).read_text() for name in ("t.csv", "t.xyz", "f.csv")]

    run = ["stars.csv", *RUN, "--trajectory=t.csv", "--xyz=t.xyz", "-o", "f.csv"]
    unbroken = summary(*run, "--time=1"), outputs()
    summary(*run, "--time=0.375", "--checkpoint=saved")
    Path("stars.csv").unlink()
    assert (summary("--resume=saved", "--time=1"), outputs()) == unbroken


def snapshots(folder="."):
    return {path.name: path.read_bytes() for path in Path(folder).glob("snap*")}


def test_a_trajectory_in_hdf5_is_a_series_of_snapshots(h5py):
    summary("stars.csv", *RUN, "--time=0.625", "--every=2", "--trajectory=snap.hdf5", "-o", "f.csv")
    assert sorted(snapshots()) == [f"snap_00{k}.hdf5" for k in range(4)]
    for name, time in zip(sorted(snapshots()), [2.5, 2.75, 3, 3.125], strict=True):
        with h5py.File(name) as snapshot:
            assert snapshot["Header"].attrs["Time"] == time
            assert snapshot["PartType1/ParticleIDs"][:].tolist() == IDS[:2]
            assert snapshot["PartType4/ParticleIDs"][:].tolist() == IDS[2:]
            x = snapshot["PartType4/Coordinates"][:, 0]
    assert x.tolist() == table("f.csv")["x"][2:].tolist()


@pytest.mark.usefixtures("h5py")
def test_a_resumed_run_goes_on_with_the_series():
    run = [Path("stars.csv").resolve(), *RUN, "--trajectory=snap.h5", "--every=2"]
    Path("unbroken").mkdir()
    summary(*run, "--time=1", cwd="unbroken")
    summary(*run, "--time=0.5", "--checkpoint=saved")
    summary("--resume=saved", "--time=1")
    assert snapshots() == snapshots("unbroken") != {}
    assert "snap_002.h5 and any later" in notes(regsum("run", *run, "--time=0.25"))[0]


@pytest.mark.usefixtures("h5py")
def test_no_snapshot_lands_on_the_input():
    summary("stars.csv", *RUN, "--time=0.25", "--trajectory=snap.hdf5")
    before = snapshots()
    again = ["snap_001.hdf5", *RUN, "--time=1", "--trajectory=./snap.hdf5"]
    assert "are the same file: snap_001.hdf5" in regsum("run", *again, code=2).stderr
    assert snapshots() == before


@pytest.mark.usefixtures("h5py")
@pytest.mark.parametrize("option", ["--output", "--trajectory"])
def test_a_type_that_no_snapshot_holds_is_refused_at_once(option):
    write_stars(IDS, [1, 1, 40, 1])
    run = ["stars.csv", "--dim=3", "--time=1", "--steps=1e15", f"{option}=snap.hdf5"]
    assert "particle 3 has type 40" in regsum("run", *run, code=2).stderr
    assert snapshots() == {}


@pytest.mark.parametrize(
    "output",
    [
        "--output=x.npz",
        "--output=x.csv.gz",
        "--trajectory=x.npy",
        "--xyz=x.csv",
        "--diagnostics=x.hdf5",
    ],
)
def test_a_format_that_is_not_written_is_refused_at_once(output):
    result = regsum("run", *ORBIT, "--time=1", "--steps=1e15", output, code=2)
    assert output.replace("=", " ") in result.stderr
    assert list(Path().glob("x*")) == []


def test_npy_keeps_the_ids_whole():
    summary("stars.csv", *RUN, "--time=0.25", "-o", "f.npy")
    assert np.load("f.npy")["id"].tolist() == IDS
