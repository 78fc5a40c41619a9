"""regsum-mpi against regsum. CTest sets the environment that keeps MPI on this machine."""

import io
import json
import os
import subprocess
import time

import numpy as np
import pytest

KERNEL = ["--dim", "3", "--order", "4", "--eps", "0.05"]
RUN = ["run", "bodies.csv", *KERNEL, "--gravity", "1", "--time", "0.02", "--steps", "10", "--json"]


def execute(*command, stdin=""):
    return subprocess.run(
        command, input=stdin, capture_output=True, text=True, timeout=120, check=False
    )


def serial(*arguments):
    result = execute(os.environ["REGSUM_PROGRAM"], *arguments)
    assert result.returncode == 0, result.stderr
    return result.stdout


def launch(*arguments, stdin=""):
    return execute(os.environ["REGSUM_MPIEXEC"], *arguments, stdin=stdin)


def parallel(ranks, *arguments, stdin=""):
    result = launch("-n", str(ranks), os.environ["REGSUM_MPI_PROGRAM"], *arguments, stdin=stdin)
    assert result.returncode == 0, result.stderr
    return result.stdout


def assert_same_table(text, expected):
    assert text.splitlines()[0] == expected.splitlines()[0]
    got, want = (np.loadtxt(io.StringIO(t), delimiter=",", skiprows=1) for t in (text, expected))
    np.testing.assert_allclose(got, want, rtol=0, atol=1e-13 * np.nanmax(np.abs(want)))


def assert_one_message(result, code, cause):
    messages = [line for line in result.stderr.splitlines() if line.startswith("regsum-mpi:")]
    assert result.returncode == code
    assert len(messages) == 1
    assert cause in messages[0]
    assert result.stdout == ""


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    random = np.random.default_rng(1)
    np.savetxt("bodies.csv", random.random((101, 7)) / 2, header="x y z vx vy vz m")
    np.savetxt("two.csv", random.random((2, 3)), header="x y z")
    np.savetxt("weights.csv", [[0, 2], [2, 0]])


@pytest.mark.parametrize("ranks", [1, 2, 3])
def test_sum_agrees_with_the_reference(ranks):
    command = ["sum", "bodies.csv", *KERNEL, "--potential"]
    assert_same_table(parallel(ranks, *command), serial(*command, "--variant", "reference"))


@pytest.mark.parametrize(
    "options",
    ["--dim=2 --columns=z=0,vz=0,gamma=m", "--dim=3 --columns=gamma_x=vx,gamma_y=vy,gamma_z=vz"],
)
def test_vortices_agree_with_the_reference(options):
    command = ["sum", "bodies.csv", "--vortex", "--eps=0.05", *options.split()]
    assert_same_table(parallel(2, *command), serial(*command, "--variant", "reference"))


@pytest.mark.parametrize("command", [["sum"], ["run", "--time=1e-4", "--steps=2", "-o", "-"]])
def test_the_tree_agrees_with_a_direct_sum(command):
    np.savetxt("many.csv", np.random.default_rng(2).normal(size=(3000, 2)), header="x y")
    command = [*command, "many.csv", "--dim=2", "--eps=0.01"]
    expected = serial(*command, "--variant=reference")
    assert_same_table(parallel(3, *command, "--variant=tree"), expected)


def test_targets_with_an_empty_rank_and_sources_from_standard_input(tmp_path):
    options = [*KERNEL, "--targets", "two.csv"]
    parallel(3, "sum", "-", *options, "-o", "out.csv", stdin=(tmp_path / "bodies.csv").read_text())
    assert_same_table((tmp_path / "out.csv").read_text(), serial("sum", "bodies.csv", *options))


@pytest.mark.parametrize("command", [["sum"], ["run", "--time", "1", "--steps", "3", "-o", "-"]])
def test_weights(command):
    command = [*command, "two.csv", *KERNEL, "--weights", "weights.csv"]
    assert_same_table(parallel(2, *command), serial(*command))


@pytest.mark.parametrize("ranks", [1, 2, 3])
def test_run_agrees_with_the_reference(ranks, tmp_path):
    got = json.loads(parallel(ranks, *RUN, "-o", "got.csv"))
    want = json.loads(serial(*RUN, "--variant", "reference", "-o", "want.csv"))
    for key in ("steps", "time", "energy_initial", "energy_final"):
        assert got[key] == pytest.approx(want[key], rel=1e-12)
    assert_same_table((tmp_path / "got.csv").read_text(), (tmp_path / "want.csv").read_text())


def test_run_with_an_empty_rank_writes_a_checkpoint_that_one_process_reads(tmp_path):
    command = ["run", "two.csv", *KERNEL, "--gravity", "1", "--time", "0.1", "--steps", "5"]
    parallel(3, *command, "--checkpoint", "saved")
    serial("run", "--resume", "saved", "-o", "got.csv")
    serial(*command, "-o", "want.csv")
    assert_same_table((tmp_path / "got.csv").read_text(), (tmp_path / "want.csv").read_text())


@pytest.mark.parametrize(("dim", "ranks"), [(2, 2), (3, 2), (3, 3)])
def test_vortices_agree_with_one_process_and_resume_on_it(dim, ranks, tmp_path):
    """Two bent rings and a tracer. The ranks' shares end in the middle of a ring."""
    angle = 2 * np.pi * np.r_[np.arange(31) / 31, np.arange(18) / 18, 0]
    ring = np.repeat([0, 1, 2], [31, 18, 1])
    points = [np.cos(angle) / (1 + ring), np.sin(angle) / (1 + ring), np.sin(2 * angle) / 9]
    columns, names = [*points[:dim], 2 - ring, ring], [*"xyz"[:dim], "gamma", "filament"]
    np.savetxt(
        "v.csv", np.column_stack(columns[: 2 * dim - 1]), header=" ".join(names[: 2 * dim - 1])
    )
    run = ["run", "v.csv", "--vortex", f"--dim={dim}", "--order=2", "--eps=0.4", "--dt=0.0078125"]
    parallel(ranks, *run, "--time=0.015625", "--checkpoint=saved", "--diagnostics=got.csv")
    resumed = serial("run", "--resume=saved", "--time=0.03125")
    assert_same_table(resumed, serial(*run, "--time=0.03125", "--diagnostics=want.csv"))
    assert_same_table((tmp_path / "got.csv").read_text(), (tmp_path / "want.csv").read_text())


@pytest.mark.parametrize(
    "kind",
    [
        ["--gravity=1", "--eps=file", "--external=nfw:4,2", "--external=uniform:0,0,-1"],
        ["--gravity=1", "--eps=0.3", "--box=1,1.25,0", "--screening=2"],
        ["--vortex", "--eps=file", "--box=1"],
    ],
)
def test_every_kind_of_run_agrees_with_one_process_and_resumes_on_ranks(kind, tmp_path):
    """The bodies or nodes make a ring, whose gaps are wider than the widths on the last rank."""
    ids = [2**63 + j for j in range(7)]
    rows = [
        f"{ids[j]},{j % 2},{np.cos(0.9 * j) / 4},{np.sin(0.9 * j) / 4},0,1,1,0,{0.4 - j / 25}"
        for j in range(7)
    ]
    (tmp_path / "ring.csv").write_text("\n".join(["id,type,x,y,z,m,gamma,filament,eps", *rows, ""]))
    run = ["run", "ring.csv", "--dim=3", *kind, "--dt=0.0078125", "--json"]
    parallel(2, *run, "--time=0.0078125", "--checkpoint=saved", "-o", "got.csv")
    got = json.loads(parallel(3, "run", "--resume=saved", "--time=0.015625", "--json"))
    want = json.loads(serial(*run, "--time=0.015625", "-o", "want.csv"))
    for key in ("energy_initial", "energy_final", "energy_singular", "gap_time"):
        assert got[key] == pytest.approx(want[key], rel=1e-12)
    tables = [
        np.genfromtxt(f"{name}.csv", None, delimiter=",", names=True) for name in ("got", "want")
    ]
    for name in tables[1].dtype.names:
        assert tables[0][name] == pytest.approx(tables[1][name], abs=1e-13)
    assert all(f",{number}," in (tmp_path / "got.csv").read_text() for number in ids)


def test_the_launchers_sigterm_saves_in_the_middle_of_a_step(tmp_path):
    """Open MPI's launcher kills a second after it passes the signal on, and this step is longer."""
    np.savetxt("many.csv", np.random.default_rng(2).random((10000, 3)), header="x y z")
    run = ["run", "many.csv", *KERNEL, "--variant=reference", "--integrator=kahan-li-8"]
    command = [os.environ["REGSUM_MPIEXEC"], "-n", "2", os.environ["REGSUM_MPI_PROGRAM"], *run]
    command += ["--time=1e-6", "--steps=1", "--checkpoint=saved"]
    usual = {**os.environ, "OMPI_MCA_odls_base_sigkill_timeout": "1"}
    saved = tmp_path / "saved"
    with subprocess.Popen(command, env=usual, stdin=subprocess.DEVNULL) as process:
        while not saved.exists():
            assert process.poll() is None
            time.sleep(0.01)
        os.link(saved, "first")
        process.terminate()
    assert not saved.samefile("first")
    assert saved.read_bytes() == (tmp_path / "first").read_bytes()


@pytest.mark.parametrize("command", [["sum", "bodies.csv", *KERNEL], RUN])
def test_a_bad_file_ends_every_rank_with_one_message(command, tmp_path):
    with (tmp_path / "bodies.csv").open("a") as file:
        file.write("1 2 3 0 0 0 1.2.3\n")
    result = launch("-n", "3", os.environ["REGSUM_MPI_PROGRAM"], *command)
    assert_one_message(result, 2, "line 103")


@pytest.mark.parametrize("command", [["sum", "bodies.csv", *KERNEL], RUN])
def test_a_fault_on_another_rank_ends_every_rank_with_one_message(command):
    program = [os.environ["REGSUM_MPI_PROGRAM"], *command]
    result = launch("-n", "2", *program, ":", "-n", "1", "env", "REGSUM_VARIANT=none", *program)
    assert_one_message(result, 2, "REGSUM_VARIANT")


def test_help_and_usage_errors_are_printed_once():
    assert parallel(2, "run", "--help").count("Usage: regsum-mpi run") == 1
    assert_one_message(launch("-n", "2", os.environ["REGSUM_MPI_PROGRAM"], "tune"), 2, "'tune'")


def test_bench_checks_what_it_times():
    row = json.loads(parallel(2, "bench", *KERNEL, "--particles", "500", "--json"))
    assert (row["ranks"], row["particles"]) == (2, 500)
    assert 0 < row["error"] <= row["bound"] == 48 * 2.0**-52
    assert row["interactions_per_second"] == pytest.approx(500 * 499 / row["seconds"])
    # Half of the particles visit the other rank, 32 bytes out and 24 back.
    assert row["counts"]["bytes_sent"] == {"total": 500 * 56, "most": 250 * 56}


def counts(ranks, particles, cloud):
    options = ["--dim=2", "--eps=1e-4", "--tol=1e-6", "--repeats=1", f"--cloud={cloud}", "--json"]
    row = json.loads(parallel(ranks, "bench", *options, f"--particles={particles}"))
    assert row["variant"] == "tree"
    return row["counts"]


@pytest.mark.parametrize("cloud", ["uniform", "plummer", "clustered"])
def test_eight_ranks_share_the_work_of_one_tree(cloud):
    alone, shared = (counts(ranks, 100_000, cloud)["multiplies"] for ranks in (1, 8))
    assert shared["total"] <= 1.3 * alone["total"]
    assert shared["most"] <= 1.25 * shared["total"] / 8


def test_memory_follows_the_share_and_not_the_total():
    few, many = (counts(ranks, 25_000 * ranks, "uniform")["memory"]["most"] for ranks in (4, 16))
    assert many <= 1.1 * few


def test_bench_refuses_an_unknown_cloud():
    result = launch("-n", "2", os.environ["REGSUM_MPI_PROGRAM"], "bench", *KERNEL, "--cloud=cirrus")
    assert_one_message(result, 2, "'cirrus'")


@pytest.mark.parametrize(
    "options",
    [
        "--eps file --gravity 2 --potential --hessian --targets widths.csv --target-columns eps=1",
        "--eps file --vortex --hessian",
        "--eps 0.05 --box 1,0,2 --screening 3 --potential",
    ],
)
def test_a_sum_with_widths_hessians_a_box_or_screening(options):
    table = np.random.default_rng(2).random((11, 8))
    np.savetxt("widths.csv", table, header="x y z m eps gamma_x gamma_y gamma_z")
    arguments = ["sum", "widths.csv", "--dim", "3", "--order", "2", *options.split()]
    assert_same_table(parallel(3, *arguments), serial(*arguments))
