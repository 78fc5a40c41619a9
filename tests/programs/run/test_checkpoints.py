"""A resumed run equals the unbroken one, and a bad checkpoint is refused."""

import resource
import shutil
import signal
import struct
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
from dynamics_support import LOGS, ORBIT, PROGRAM, regsum, summary, table, write_cloud

SAMPLE = Path(__file__).with_name("version1.checkpoint")
OUTPUTS = ["t.csv", "t.xyz", "d.csv", "final.csv"]
SAVED = [*LOGS, "-o", "final.csv", "--checkpoint=saved"]
STEP_OFFSET = 48


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def saved_step(path="saved"):
    return struct.unpack_from("<Q", Path(path).read_bytes(), STEP_OFFSET)[0]


def sealed(body):
    checksum = 0xCBF29CE484222325
    for byte in body:
        checksum = (checksum ^ byte) * 0x100000001B3 % 2**64
    return body + struct.pack("<Q", checksum)


def outputs(folder="."):
    return {name: Path(folder, name).read_bytes() for name in OUTPUTS}


def steps_of(count):
    """The options for that many steps of 2^-10."""
    return [f"--time={count / 1024}", f"--steps={count}"]


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_stopped_run_resumes_bit_for_bit(stop):
    """The first run is far too long to finish, so the resumed one is given an end in reach."""
    run = [*write_cloud(Path("cloud.csv").resolve(), 600), *SAVED, "--every=2"]
    Path("broken").mkdir()
    words = [PROGRAM, "run", *run, *steps_of(2**30), "--checkpoint-every=5", "--threads=1"]
    with subprocess.Popen(words, cwd="broken", stderr=subprocess.PIPE, text=True) as process:
        while not Path("broken/saved").exists() or saved_step("broken/saved") == 0:
            assert process.poll() is None
            time.sleep(0.01)
        process.send_signal(stop)
        message = process.communicate()[1]
    step = saved_step("broken/saved")
    if stop != signal.SIGKILL:
        assert process.returncode == 1
        assert f"interrupted at step {step} " in message
    with open("broken/t.csv", "a") as trajectory:
        trajectory.write("7,half a row")
    Path("broken").rename("moved")

    end = steps_of(step + 7)
    assert summary("--resume=moved/saved", end[0], "--threads=3") == summary(*run, *end)
    assert outputs("moved") == outputs()


def stop_once_it_has_saved(*arguments):
    """Sends SIGTERM as soon as the run has written its first checkpoint."""

    def identity():
        return Path("saved").exists() and Path("saved").stat().st_ino

    old = identity()
    words = [PROGRAM, "run", *arguments]
    with subprocess.Popen(words, stderr=subprocess.PIPE, text=True) as process:
        while identity() == old:
            assert process.poll() is None
            time.sleep(0.01)
        process.terminate()
        message = process.communicate()[1]
    assert process.returncode == 1
    return message


def test_a_signal_does_not_wait_for_the_end_of_a_step():
    slow = [*write_cloud("cloud.csv", 4000), "--variant=reference", "--integrator=kahan-li-8"]
    message = stop_once_it_has_saved(*slow, *steps_of(1), "--checkpoint=saved")
    assert "interrupted at step 0 of 1; go on with" in message
    assert saved_step() == 0


def test_a_frame_that_a_signal_cut_short_is_written_on_resuming():
    """Half of this run's sums are for frames. Only a checkpoint that owes one is of version 2."""
    cloud = write_cloud(Path("cloud.csv").resolve(), 500)
    run = [*cloud, "--variant=reference", "--integrator=leapfrog", *SAVED, "--every=1"]
    stop_once_it_has_saved(*run, *steps_of(2**30))
    while Path("saved").read_bytes()[8] != 2:
        assert saved_step() < 2000
        stop_once_it_has_saved("--resume=saved")
    assert table("d.csv")["step"].max() == saved_step() - 1

    end = steps_of(saved_step() + 2)
    summary("--resume=saved", end[0])
    Path("unbroken").mkdir()
    summary(*run, *end, cwd="unbroken")
    assert outputs() == outputs("unbroken")


def test_weights_and_the_integrator_are_saved():
    np.savetxt("w.txt", -0.1 * np.add.outer(range(5), range(5)))
    run = [*ORBIT[:-1], "--weights=w.txt", "--integrator=pefrl", *SAVED]
    unbroken = summary(*run, *steps_of(40)), outputs()
    summary(*run, *steps_of(15))
    Path("w.txt").unlink()
    assert (summary("--resume=saved", steps_of(40)[0]), outputs()) == unbroken


@pytest.mark.parametrize("options", [[], ["--trajectory=t.csv"]])
def test_a_full_disk_leaves_the_last_good_files(options):
    def fill_disk():  # LLVM's OpenMP runtime cannot start without a file of 1024 bytes
        resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000))

    particles = ORBIT if options else write_cloud("cloud.csv", 120)
    run = [*particles, *options, "--checkpoint=saved", "--checkpoint-every=1"]
    unbroken = summary(*run, *steps_of(40))
    summary(*run, *steps_of(2))
    failed = regsum("run", "--resume=saved", steps_of(40)[0], preexec_fn=fill_disk, code=1)
    assert f"cannot write {Path('t.csv').resolve() if options else 'saved'}" in failed.stderr
    if options:
        assert len(table("t.csv")) == 5 * (saved_step() + 1)
    assert summary("--resume=saved", steps_of(40)[0]) == unbroken


def test_another_file_under_a_logs_name_is_left_alone():
    summary(*ORBIT, *steps_of(4), *SAVED)
    Path("d.csv").write_text("notes\n" * 1000)
    before = outputs()
    assert "d.csv is not as" in regsum("run", "--resume=saved", code=2).stderr
    assert outputs() == before
    Path("d.csv").unlink()
    assert "starts anew at step 4" in regsum("run", "--resume=saved", steps_of(6)[0]).stderr
    assert table("d.csv")["step"].tolist() == [4, 5, 6]


def test_version_1_still_resumes():
    """The sample is ORBIT on the reference variant, after 16 steps."""
    shutil.copy(SAMPLE, "saved")
    resumed = summary("--resume=saved", steps_of(32)[0], "-o", "resumed.csv")
    unbroken = summary(*ORBIT, "--variant=reference", *steps_of(32), "-o", "final.csv")
    assert resumed == pytest.approx(unbroken, abs=1e-14)
    assert table("resumed.csv")["vx"] == pytest.approx(table("final.csv")["vx"], abs=1e-13)


def test_version_3_has_the_layout_of_the_docs():
    """The sample is this run. Its last particle and the checksum end the file."""
    Path("in.csv").write_text("time,id,type,x,m,eps\n2.5,-7,1,0,1,0.5\n2.5,9,4,0.25,2,0.125\n")
    run = ["in.csv", "--dim=1", "--gravity=1", "--eps=file", "--box=3", "--external=uniform:1"]
    summary(*run, "--variant=reference", *steps_of(4), "--checkpoint=saved")
    shutil.copy(SAMPLE.with_name("version3.checkpoint"), "sample")
    results = []
    for name in ("saved", "sample"):
        data = Path(name).read_bytes()
        assert struct.unpack_from("<6Q5d", data, 26 * 8) == (1, 1, 1, 2, 0, 1, 0, 3, 0, 0, 2.5)
        assert data[37 * 8 :].startswith(b"reference\0forest-ruth\0uniform:1\0")
        assert struct.unpack("<3d2Q", data[-48:-8]) == (2, 2, 0.125, 9, 4)
        results.append(summary(f"--resume={name}", steps_of(8)[0])["energy_final"])
    assert results[0] == pytest.approx(results[1], rel=1e-13)


def test_a_variant_that_is_not_here_gives_a_note():
    Path("saved").write_bytes(sealed(SAMPLE.read_bytes()[:-8].replace(b"reference", b"other-cpu")))
    result = regsum("run", "--resume=saved", steps_of(32)[0], "-o", "resumed.csv")
    assert "other-cpu is not available" in result.stderr
    summary(*ORBIT, *steps_of(32), "-o", "final.csv")
    assert table("resumed.csv")["x"] == pytest.approx(table("final.csv")["x"], abs=1e-14)


def test_damage_is_refused_by_name():
    good = SAMPLE.read_bytes()
    places = range(0, len(good), 61)
    flipped = [good[:i] + bytes([good[i] ^ 1]) + good[i + 1 :] for i in places]
    count = sealed(good[:32] + struct.pack("<Q", 2**31) + good[40:-8])
    for damaged in [*flipped, *(good[:i] for i in places), good + b"\0", count]:
        Path("broken.ck").write_bytes(damaged)
        message = regsum("run", "--resume=broken.ck", code=2).stderr
        assert "broken.ck" in message
        assert "damaged" in message
        assert Path("broken.ck").read_bytes() == damaged


def test_a_later_version_is_refused():
    good = SAMPLE.read_bytes()
    Path("saved").write_bytes(sealed(good[:8] + struct.pack("<Q", 4) + good[16:-8]))
    assert "has version 4" in regsum("run", "--resume=saved", code=2).stderr
