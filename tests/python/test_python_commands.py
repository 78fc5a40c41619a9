"""Runs, choices, tuning and the benchmark, beside the commands that they mirror."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import regsum

KERNEL = regsum.Kernel(3, 4, 0.1)
KERNEL_OPTIONS = "--dim 3 --order 4 --eps 0.1"
RNG = np.random.default_rng(7)
X, V, M = RNG.normal(size=(6, 3)), 0.3 * RNG.normal(size=(6, 3)), RNG.uniform(0.5, 1, 6)


def command(words, *paths):
    arguments = [sys.executable, "-m", "regsum", *words.split(), *paths]
    return subprocess.run(arguments, check=True, stdout=subprocess.PIPE, text=True).stdout


@pytest.fixture
def particles(tmp_path):
    path = tmp_path / "particles.csv"
    np.savetxt(path, np.column_stack([X, V, M]), header="x y z vx vy vz m")
    return path


@pytest.mark.parametrize(
    "options",
    [
        {"time": 0.5, "steps": 40, "gravity": 1},
        {"time": 0.3, "dt": 0.1},
        {"time": 1.0, "dt": 0.3, "integrator": "leapfrog"},
        {"time": -0.07, "dt": 0.01, "coupling": 2},
    ],
)
def test_integrate_gives_the_bits_of_the_command(particles, tmp_path, options):
    words = " ".join(f"--{name}={value}" for name, value in options.items())
    final = tmp_path / "final.csv"
    summary = json.loads(command(f"run {KERNEL_OPTIONS} {words} --json -o", final, particles))
    run = regsum.integrate(KERNEL, X, V, M, **options)
    assert_array_equal(
        np.hstack([run.x, run.v]), np.loadtxt(final, delimiter=",", skiprows=1)[:, :6]
    )
    for key in ("steps", "time", "variant", "energy_initial", "energy_final"):
        assert getattr(run, key) == summary[key]
    for key in ("modelling_error", "hamiltonian_error"):
        assert getattr(run, key) == pytest.approx(summary[key])


def test_a_trajectory_changes_nothing_and_holds_both_ends():
    plain = regsum.integrate(KERNEL, X, V, M, time=1, steps=100, gravity=1)
    path = regsum.integrate(KERNEL, X, V, M, time=1, steps=100, gravity=1, every=30).trajectory
    assert plain.trajectory is None
    assert_allclose(path.time, [0, 0.3, 0.6, 0.9, 1])
    assert_array_equal(path.x[[0, -1]], [X, plain.x])
    assert_array_equal(path.energy[[0, -1]], [plain.energy_initial, plain.energy_final])
    assert_allclose(path.momentum, [M @ V] * 5, atol=1e-13)
    assert_allclose(path.angular_momentum, [M @ np.cross(X, V)] * 5, atol=1e-13)


def test_weights_that_factor_are_charges():
    weighted = regsum.integrate(KERNEL, X, V, weights=np.outer(M, M), time=1, steps=10)
    assert_allclose(weighted.x, regsum.integrate(KERNEL, X, V, q=M, time=1, steps=10).x, rtol=1e-12)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"steps": None}, "either steps or dt"),
        ({"dt": 0.1}, "either steps or dt"),
        ({"steps": 0}, "steps"),
        ({"steps": None, "dt": 0}, "dt"),
        ({"steps": None, "dt": -0.1}, "negative"),
        ({"time": np.inf}, "time"),
        ({"every": 0}, "every"),
        ({"gravity": 1, "coupling": 1}, "not both"),
        ({"integrator": "euler"}, "integrator"),
        ({"m": -M}, "mass"),
        ({"v": V[:5]}, r"\(5, 3\).*\(6, 3\)"),
    ],
)
def test_a_bad_run_is_refused(options, cause):
    with pytest.raises(ValueError, match=cause):
        regsum.integrate(KERNEL, X, **{"time": 1, "steps": 1, **options})


def test_a_run_that_overflows_names_the_step():
    with pytest.raises(FloatingPointError, match="step 1:"):
        regsum.integrate(KERNEL, X, 1e100 * V, time=1e300, steps=10)


def test_a_run_that_blows_up_warns_and_a_sound_one_does_not(recwarn):
    pair = {"x": [[0, 0, 0], [1, 0, 0]], "m": 1, "gravity": 1, "time": 2, "steps": 100}
    with pytest.warns(RuntimeWarning, match=r"energy went from -1 to 34\d.*step") as caught:
        regsum.integrate(regsum.Kernel(3, 0, 0), **pair)
    assert caught[0].filename == __file__
    regsum.integrate(regsum.Kernel(3, 0, 0.5), **pair)
    assert not recwarn


@pytest.mark.parametrize("integrator", ["gauss-legendre", "runge-kutta"])
def test_two_vortices_circle_each_other(integrator):
    """Unit circulations a unit apart turn at 1 / pi."""
    x = np.array([[0.5, 0], [-0.5, 0]])
    options = {"time": np.pi**2 / 2, "steps": 200, "integrator": integrator, "every": 100}
    run = regsum.integrate_vortices(regsum.Kernel(2, 0, 0), x, 1, **options)
    assert_allclose(run.x, x[:, ::-1], atol=1e-8)
    assert_allclose(run.v, -x / np.pi, atol=1e-8)
    assert run.trajectory.x.shape == (3, 2, 2)


def test_vortices_move_to_the_bits_of_the_command(tmp_path):
    start, final = tmp_path / "start.csv", tmp_path / "final.csv"
    np.savetxt(start, np.column_stack([X[:, :2], M]), header="x y gamma")
    command("run --vortex --dim 2 --order 4 --eps 0.3 --time 0.5 --steps 20 -o", final, start)
    run = regsum.integrate_vortices(regsum.Kernel(2, 4, 0.3), X[:, :2], M, time=0.5, steps=20)
    assert_array_equal(run.x, np.loadtxt(final, delimiter=",", skiprows=1)[:, :2])


def test_filaments_far_apart_move_as_each_would_alone():
    angle = np.linspace(0, 2 * np.pi, 32, endpoint=False)
    ring = np.column_stack([np.cos(angle), np.sin(angle), 0 * angle])
    both, labels = np.vstack([ring, ring + 1000]), np.repeat([7, 3], 32)
    kernel = regsum.Kernel(3, 4, 0.5)
    alone = regsum.integrate_vortices(kernel, ring, 1, time=0.5, steps=5)
    run = regsum.integrate_vortices(kernel, both, 1, labels, time=0.5, steps=5)
    assert np.all(alone.x[:, 2] > 0.05) and np.isnan(alone.hamiltonian_error)
    assert_allclose(run.x, np.vstack([alone.x, alone.x + 1000]), atol=1e-8, rtol=0)
    with pytest.raises(ValueError, match="whole numbers"):
        regsum.integrate_vortices(kernel, both, 1, labels / 2, time=1, steps=1)
    with pytest.raises(ValueError, match="filament"):
        regsum.integrate_vortices(kernel, both, np.arange(64), labels, time=1, steps=1)


def test_a_vortex_step_that_is_too_long_is_named():
    with pytest.raises(FloatingPointError, match="step 1:"):
        regsum.integrate_vortices(regsum.Kernel(2, 0, 0), X[:, :2], M, time=1000, steps=1)


def test_eps_for_gives_what_the_command_prints(particles):
    smoothing = "eps --dim 2 --order 4 --smoothing-error 0.01"
    assert regsum.eps_for(2, 4, smoothing_error=0.01) == float(command(smoothing))
    assert regsum.eps_for(2, 4, smoothing_error=0.01, radius=0.1) == float(
        command(f"{smoothing} --radius 0.1")
    )
    eps = regsum.eps_for(3, 4, modelling_error=1e-6, x=X, v=V, m=M, gravity=1)
    assert eps == float(
        command("eps --dim 3 --order 4 --modelling-error 1e-6 --gravity 1", particles)
    )
    run = regsum.integrate(regsum.Kernel(3, 4, eps), X, V, M, time=0.1, steps=1, gravity=1)
    assert run.modelling_error == pytest.approx(1e-6, rel=1e-4)


@pytest.mark.parametrize(
    "options",
    [{}, {"modelling_error": 0.1}, {"smoothing_error": 0.1, "x": X}, {"smoothing_error": -1}],
)
def test_eps_for_needs_one_error_and_its_arguments(options):
    with pytest.raises(ValueError):
        regsum.eps_for(3, 4, **options)


def test_following_the_advice_meets_the_error():
    binary = {
        "x": [[0, 0, 0], [1, 0, 0]],
        "v": [[0, -0.6, 0], [0, 0.6, 0]],
        "gravity": 1,
        "time": 2,
    }
    advice = regsum.advise(3, **binary, error=1e-6, threads=1)
    assert advice.kernel == regsum.Kernel(3, advice.order, advice.eps, threads=1)
    assert advice.met and advice.coverage == 1 and advice.seconds > 0
    assert advice.order_0.order == 0
    for it in (advice, advice.order_0):
        run = regsum.integrate(it.kernel, **binary, steps=it.steps, integrator=it.integrator)
        assert run.hamiltonian_error <= 1e-6
    with pytest.raises(ValueError, match=r"1e-20: the best was \d"):
        regsum.advise(3, **binary, error=1e-20, budget=1)
    with pytest.raises(ValueError, match="positive error"):
        regsum.advise(3, **binary, error=-1)
    with pytest.raises(ZeroDivisionError):
        regsum.advise(3, RNG.normal(size=(2000, 3)), time=9, error=1e-9, progress=lambda *_: 1 / 0)


def test_bench_sweeps_its_own_clouds_or_the_users_particles(tmp_path, capsys):
    sweep = {"order": [0, 4], "threads": 1, "variant": ["portable-pairs", "reference"]}
    kept = tmp_path / "result.json"
    result = regsum.bench(dim=2, particles=48, eps=0.1, **sweep, output=kept)
    assert result == json.loads(kept.read_text())
    assert [(it["dim"], it["order"], it["particles"]) for it in result["verdicts"]] == [
        (2, 0, 48),
        (2, 4, 48),
    ]
    assert "portable-pairs" in capsys.readouterr().out

    own = regsum.bench(X, M, eps=0.123456789, **sweep, quiet=True)["verdicts"]
    assert [(it["dim"], it["particles"], it["eps"]) for it in own] == [(3, 6, 0.123456789)] * 2
    assert capsys.readouterr() == ("", "")
    with pytest.raises(ValueError, match="fastest"):
        regsum.bench(variant="fastest")


def test_python_and_the_command_share_the_profile(tmp_path, monkeypatch):
    profile = tmp_path / "profile"
    monkeypatch.setenv("REGSUM_PROFILE", str(profile))
    x, q = np.random.default_rng(1).uniform(-1, 1, (300, 3)), np.ones(300)
    kernel = regsum.Kernel(3, 4, 0.1)
    kernel.gradient(x, q)
    kernel.tune(x, q)
    which = json.loads(command(f"which {KERNEL_OPTIONS} --particles 300 --json"))
    assert which["source"] == "profile"
    kernel.gradient(x, q)
    assert kernel.last_variant == which["variant"]

    # No built-in rule picks the reference here, so a sum that runs it has read the profile.
    profile.write_text(profile.read_text().replace(which["variant"], "reference"))
    fresh = regsum.Kernel(3, 4, 0.1)
    fresh.gradient(x, q)
    assert fresh.last_variant == "reference"


def test_an_exception_in_the_progress_callback_cancels_tuning():
    def cancel(fraction, activity):
        assert 0 <= fraction <= 1 and isinstance(activity, str)
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        regsum.tune(quick=True, progress=cancel)
    assert not os.path.exists(os.environ["REGSUM_PROFILE"])


def test_the_command_has_the_version_and_the_exit_status_of_the_program():
    assert regsum.__version__ in command("--version")
    with pytest.raises(subprocess.CalledProcessError) as error:
        command("sum --no-such-option")
    assert error.value.returncode == 2
