"""`regsum tune` and `regsum which`, and the other commands following the profile."""

import json
import math
import os
import random
import subprocess
from pathlib import Path

import pytest

KERNEL = ["--dim", "3", "--order", "4", "--eps", "0.05"]


def regsum(*arguments, code=0):
    command = [os.environ["REGSUM_PROGRAM"], *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, check=False, timeout=120)
    assert done.returncode == code, done.stderr
    return done.stderr if code else done.stdout


def which(*arguments):
    return json.loads(regsum("which", *KERNEL, "--json", *(arguments or ("--particles", 200))))


@pytest.fixture(autouse=True)
def profile(tmp_path, monkeypatch):
    path = tmp_path / "cache" / "profile"
    monkeypatch.setenv("REGSUM_PROFILE", str(path))
    return path


@pytest.fixture
def particles(tmp_path):
    draw = random.Random(1).uniform
    rows = [f"{draw(-1, 1)},{draw(-1, 1)},{draw(-1, 1)}\n" for _ in range(200)]
    path = tmp_path / "particles.csv"
    path.write_text("x,y,z\n" + "".join(rows))
    return path


@pytest.fixture
def reference_wins(profile):
    """A profile whose winner the built-in rule would never choose."""
    info = json.loads(regsum("info", "--json"))
    cpus = min(len(info["topology"]["pin_order"]), info["cpu_quota"] or 9999)
    profile.parent.mkdir()
    profile.write_text(
        f"regsum-profile 1\nmachine {info['cpu']}; {' '.join(info['instruction_sets'])}; "
        f"{cpus} cpus\nproblem 3 4 0.025 0 200 self reference 1 0\nend\n"
    )
    return profile


def test_tuning_a_file_ranks_the_variants_and_auto_follows(particles, profile):
    assert which(particles)["source"] == "default"
    assert not profile.parent.exists()
    tuned = json.loads(regsum("tune", particles, *KERNEL, "--json"))
    seconds = [row["seconds"] for row in tuned["ranking"] if row["state"] == "timed"]
    assert len(seconds) >= 2
    assert seconds == sorted(seconds)
    assert tuned["verdict"]["fastest"][0] == tuned["variant"]
    answer = which(particles)
    assert answer["source"] == "profile"
    assert (answer["variant"], answer["threads"]) == (tuned["variant"], tuned["threads"])


@pytest.mark.parametrize(
    ("variant", "shape", "method"),
    [
        ("portable-tiles", "--particles 4", "tiles"),
        ("portable-pairs", "--particles 4", "pairs"),
        ("small", "--particles 5000", "small"),
        ("portable-tiles", "--particles 5000 --targets 385", "tiles"),
        ("portable-tiles", "--particles 5000 --targets 384", "lopsided"),
    ],
)
def test_which_names_a_hand_over(variant, shape, method):
    answer = which("--variant", variant, *shape.split())
    assert (answer["variant"], answer["method"]) == (variant, method)
    assert ("hands" in answer["reason"]) == (method not in variant)


def test_the_tolerance_for_an_rms_error_keeps_it_and_saves_nothing(particles, profile, monkeypatch):
    monkeypatch.setenv("REGSUM_VARIANT", "tree")
    draw = random.Random(2).uniform
    particles.write_text("x\n" + "".join(f"{draw(-1, 1)}\n" for _ in range(6000)))
    problem = [particles, "--dim", 1, "--order", 4, "--eps", 0.05]
    tolerance = json.loads(regsum("tune", *problem, "--rms", 1e-7, "--json"))["tolerance"]
    assert f"--tol {tolerance:g}\n" in regsum("tune", *problem, "--rms", 1e-7)
    exact, loose = (
        [float(line) for line in regsum("sum", *problem, "--tol", tol).splitlines()[1:]]
        for tol in (0, tolerance)
    )
    assert 1e-10 < math.dist(exact, loose) / math.hypot(*exact) <= 1e-7 < tolerance
    assert not profile.parent.exists()


@pytest.mark.parametrize("kind", ["--box 2", "--screening 3", "--widths three", "--hessian"])
def test_each_kind_of_sum_is_tuned_apart_from_the_plain_one(kind):
    problem = ["--particles", 12, *kind.split()]
    tuned = json.loads(regsum("tune", *KERNEL, *problem, "--json"))
    assert all(row["state"] != "wrong" for row in tuned["ranking"])
    answer = which(*problem)
    assert (answer["source"], answer["variant"]) == ("profile", tuned["variant"])
    assert which("--particles", 12)["source"] == "default"


def test_a_files_own_widths_and_box_reach_tune_and_which(tmp_path):
    draw = random.Random(1).uniform
    path = tmp_path / "atoms.xyz"
    rows = [f"H {draw(0, 3)} {draw(0, 3)} {draw(0, 3)} {0.1 + i % 2 / 9}\n" for i in range(9)]
    path.write_text(
        '9\nLattice="3 0 0 0 3 0 0 0 3" Properties=species:S:1:pos:R:3:eps:R:1\n' + "".join(rows)
    )
    problem = [path, "--dim", 3, "--order", 2]
    own = ["--eps", "file", "--box", "file"]
    regsum("tune", *problem, *own)
    sources = [
        json.loads(regsum("which", *problem, *options, "--json"))["source"]
        for options in (own, own[:2], own[2:])
    ]
    assert sources == ["profile", "default", "default"]


def test_which_does_not_call_an_undecided_race_won(reference_wins):
    assert "winning" in which()["reason"]
    reference_wins.write_text(reference_wins.read_text().replace("1 0\n", "1 0 undecided=1\n"))
    reason = which()["reason"].replace(str(reference_wins), "")
    assert "undecided" in reason and "winning" not in reason


def test_the_stages_are_where_the_choice_changes():
    def method(count):
        return which("--particles", count)["method"]

    stages = which()["stages"]
    methods = [method(stage["from"]) for stage in stages]
    assert len(set(methods)) == len(stages) >= 3 and methods[-1] == "tree"
    for stage, own in zip(stages[1:], methods[1:], strict=True):
        assert own in stage["variant"] and method(int(0.89 * stage["from"])) != own
    shown = regsum("which", *KERNEL, "--particles", 200)
    assert all(f"{stage['variant']} from N={stage['from']}\n" in shown for stage in stages)


def test_two_tuners_at_once_both_land(profile):
    shapes = [["--particles", "40"], ["--particles", "8", "--targets", "190"]]
    tuners = [
        subprocess.Popen(
            [os.environ["REGSUM_PROGRAM"], "tune", *KERNEL, *shape], stdout=subprocess.PIPE
        )
        for shape in shapes
    ]
    assert all(b"Saved in " in tuner.communicate()[0] for tuner in tuners)
    assert [which(*shape)["source"] for shape in shapes] == ["profile", "profile"]
    assert list(profile.parent.iterdir()) == [profile]


@pytest.mark.usefixtures("reference_wins")
def test_sum_and_run_follow_the_profile(particles, monkeypatch):
    run = ["run", particles, *KERNEL, "--time", 0.01, "--steps", 1, "--coupling", 1, "--json"]
    by_profile = regsum("sum", particles, *KERNEL)
    assert by_profile == regsum("sum", particles, *KERNEL, "--variant", "reference")
    assert json.loads(regsum(*run))["variant"] == "reference"
    monkeypatch.setenv("REGSUM_VARIANT", "portable-pairs")
    assert (which()["variant"], which()["source"]) == ("portable-pairs", "environment")
    assert json.loads(regsum(*run))["variant"] == "portable-pairs"
    assert regsum("sum", particles, *KERNEL) != by_profile
    monkeypatch.setenv("REGSUM_VARIANT", "warp")
    assert "REGSUM_VARIANT" in regsum("which", *KERNEL, "--particles", 200, code=2)


@pytest.mark.parametrize(
    ("damage", "reason"),
    [
        (lambda _: "", "is empty"),
        (lambda text: text[:-9], "is cut short"),
        (lambda text: text.replace("machine ", "machine Other "), "from another machine"),
        (lambda text: text.replace("reference", "warp"), "unknown variant"),
    ],
)
def test_a_damaged_profile_is_set_aside_and_which_says_why(
    reference_wins, particles, damage, reason
):
    assert which()["source"] == "profile"
    reference_wins.write_text(damage(reference_wins.read_text()))
    answer = which()
    assert answer["source"] == "default"
    assert reason in answer["reason"]
    assert reason in regsum("which", *KERNEL, "--particles", 200)
    assert len(regsum("sum", particles, *KERNEL).splitlines()) == 201


def test_the_default_place_is_the_xdg_cache(tmp_path, monkeypatch):
    monkeypatch.delenv("REGSUM_PROFILE")
    monkeypatch.setenv("HOME", str(tmp_path))
    for cache, folder in [(tmp_path / "xdg", "xdg"), ("relative", ".cache")]:
        monkeypatch.setenv("XDG_CACHE_HOME", str(cache))
        path = Path(json.loads(regsum("info", "--json"))["profile"]["path"])
        assert path.parent == tmp_path / folder / "regsum"


def test_a_place_that_cannot_hold_a_profile_is_refused_before_any_timing(profile, monkeypatch):
    profile.parent.mkdir()
    os.mkfifo(profile)
    assert "not a regular file" in which()["reason"]
    assert regsum("tune", code=1).endswith(f"{profile}: not a regular file\n")
    monkeypatch.setenv("REGSUM_PROFILE", str(profile / "below"))
    assert "Not a directory" in regsum("tune", code=1)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("tune --dim 3", "--particles"),
        ("tune --particles 100", "--dim"),
        ("tune --dim 3 --particles 0", "--particles"),
        ("tune --targets 5", "--targets"),
        ("tune --rms 1e-6", "particle file"),
        ("tune --dim 3 --particles 9 --rms 1", "--rms"),
        ("tune --dim 3 --particles 9 --rms 1e-6 --tol 1e-3", "--tol"),
        ("tune --box 2", "--particles"),
        ("tune --dim 3 --particles 9 --eps file", "particle file"),
        ("which --dim 3 --particles 9 --widths many", "--widths"),
        ("which --dim 3 --particles 9 --widths three --screening 1", "--screening"),
        ("which --particles 9 --box 1,1", "--box"),
        ("which --dim 3", "--particles"),
        ("which --dim 3 --particles 9 --extent 0", "--extent"),
    ],
)
def test_bad_usage_names_the_option(arguments, cause):
    assert cause in regsum(*arguments.split(), code=2)


@pytest.mark.usefixtures("reference_wins")
def test_the_check_of_auto_reports_each_problem():
    program = Path(os.environ["REGSUM_PROGRAM"]).with_name("regsum-checks")
    command = [program, "auto", "--problems", "4", "--particles", "100", "--seconds", "0.01"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == ("MISSED" in done.stdout), done.stderr
    assert sum(line[1:2] == "D" for line in done.stdout.splitlines()) == 4
    assert done.stdout.count("median") == 2
