"""What is `regsum sum`'s own: vortices, the note on --order, Ctrl-C, and keeping the result."""

import math
import os
import pty
import re
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest
from test_command_line import RESULT, SUM, folder, regsum, table  # noqa: F401

NOBODY = 65534


def test_a_vortex_in_2d_turns_anticlockwise():
    header, values = table("sum", "-", "--dim=2", "--vortex", input="x,y,gamma\n0,0,3\n2,0,0\n")
    assert (header, values) == ("vx,vy", pytest.approx([0, 0, 0, 3 / (4 * math.pi)], rel=1e-14))


def test_vortices_in_3d_obey_biot_and_savart_at_targets():
    vortices, at = np.random.default_rng(1).random((20, 6)), np.array([2.0, -1, 3])
    np.savetxt("vortices", vortices, header="x y z gamma_x gamma_y gamma_z")
    np.savetxt("at", [at], header="x y z")
    apart = at - vortices[:, :3]
    terms = np.cross(vortices[:, 3:], apart) / np.linalg.norm(apart, axis=1, keepdims=True) ** 3
    result = table("sum", "vortices", "--dim=3", "--vortex", "--targets=at")
    assert result == ("vx,vy,vz", pytest.approx(terms.sum(axis=0) / (4 * math.pi), rel=1e-13))


@pytest.mark.parametrize(
    ("options", "header", "cause"),
    [
        (["--dim=1"], "x,y,z,gamma", "--dim 1"),
        (["--dim=2"], "x,y,z,q", "no column gamma,"),
        (["--dim=3"], "x,y,z,gamma", "no column gamma_x"),
        (["--dim=2", "--potential"], "x,y,z,gamma", "--potential"),
        (["--dim=2", "--weights=pair.csv"], "x,y,z,gamma", "--weights"),
    ],
)
def test_what_vortices_cannot_do_is_refused_by_name(options, header, cause):
    result = regsum("sum", "-", "--vortex", *options, input=f"{header}\n0,0,0,1\n")
    assert (result.returncode, result.stdout) == (2, "")
    assert cause in result.stderr


@pytest.mark.parametrize("command", [SUM, ["run", *SUM[1:], "--time=0", "--steps=0", "--json"]])
def test_an_order_without_a_width_gets_one_note(command):
    noted = regsum(*command, "--order=4")
    (note,) = noted.stderr.splitlines()
    assert "--order 4 with no --eps is the singular kernel" in note
    meant = regsum(*command, "--order=4", "--eps=0")
    assert (noted.returncode, noted.stdout, meant.stderr) == (0, meant.stdout, "")


def test_a_terminal_gets_a_bar_that_ctrl_c_takes_away():
    np.save("many.npy", np.random.default_rng(1).random((500_000, 3)))
    Path("out.csv").write_text("old")
    ours, theirs = pty.openpty()
    command = [os.environ["REGSUM_PROGRAM"], "sum", "many.npy", "--dim=3", "--threads=1"]
    with subprocess.Popen(
        [*command, "--columns=x,y,z", "-o", "out.csv"],
        stderr=theirs,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(theirs)
        try:
            shown = b""
            while not re.search(rb"\d:\d\d left", shown):
                shown += os.read(ours, 1024)
            process.send_signal(signal.SIGINT)
            assert process.wait(timeout=60) == -signal.SIGINT
            shown += os.read(ours, 1 << 16)
        finally:
            process.kill()
            os.close(ours)
    assert shown.endswith(b"\r\x1b[K")
    assert Path("out.csv").read_text() == "old"
    assert sorted(path.name for path in Path().iterdir()) == ["many.npy", "out.csv", "pair.csv"]


@pytest.mark.parametrize("old", ["", 100 * "old"])
@pytest.mark.parametrize("mode", [0o1777, 0o755], ids=["sticky", "read-only"])
def test_another_users_file_is_written_where_it_stands(mode, old):
    if os.geteuid() != 0:
        pytest.skip("only root can be two users")
    Path("out.csv").write_text(old)
    Path("out.csv").chmod(0o666)
    Path().chmod(mode)
    # By its descriptor, since the other user may not reach the build tree.
    with Path(os.environ["REGSUM_PROGRAM"]).open("rb") as program:
        descriptor = program.fileno()
        command = [f"/proc/self/fd/{descriptor}", *SUM, "-o", "out.csv"]
        subprocess.run(command, user=NOBODY, pass_fds=[descriptor], check=True, env={})
    assert (Path("out.csv").read_text(), Path("out.csv").stat().st_uid) == (RESULT, 0)
    assert sorted(path.name for path in Path().iterdir()) == ["out.csv", "pair.csv"]


def test_a_bind_mounted_file_is_written_where_it_stands():
    Path("real").write_text(100 * "old")
    Path("out.csv").touch()
    mounted = ["unshare", "-Urm", "sh", "-c", 'mount --bind real out.csv && "$@"', "sh"]
    if subprocess.run([*mounted, "true"], check=False).returncode != 0:
        pytest.skip("this system allows no private mount")
    subprocess.run([*mounted, os.environ["REGSUM_PROGRAM"], *SUM, "-o", "out.csv"], check=True)
    assert Path("real").read_text() == RESULT
    assert sorted(path.name for path in Path().iterdir()) == ["out.csv", "pair.csv", "real"]


@pytest.mark.parametrize("mishap", [Path("to/out.csv").mkdir, Path("to").rmdir])
def test_a_result_with_nowhere_to_go_is_kept_and_named(mishap):
    Path("to").mkdir()
    os.mkfifo("log")
    run = ["run", *SUM[1:], "--eps=1", "--time=1", "--steps=5000"]
    command = [
        os.environ["REGSUM_PROGRAM"],
        *run,
        "--trajectory=log",
        "--every=1",
        "-o",
        "to/out.csv",
    ]
    environment = {**os.environ, "TMPDIR": "."}
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, env=environment) as process:
        with Path("log").open() as log:  # the run waits for this to be read
            log.readlines(1000)
            for temporary in Path("to").iterdir():
                pytest.skip(f"this file system has no unnamed files, hence {temporary}")
            mishap()
            log.read()
        message = process.communicate()[1].splitlines()[-1]
    assert process.returncode == 1
    assert Path(message.split("the result is kept in ")[1]).read_text() == regsum(*run).stdout
