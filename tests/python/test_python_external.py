"""Outside fields, as texts and as functions."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import regsum

KERNEL = regsum.Kernel(3, 4, 0.1)
RNG = np.random.default_rng(5)
X, V, M = RNG.normal(size=(5, 3)), RNG.normal(size=(5, 3)), RNG.uniform(0.5, 1, 5)


def run_in(external, **options):
    return regsum.integrate(
        KERNEL, X, V, M, external=external, **{"time": 1, "steps": 50} | options
    )


def trap(t, x):
    return -4 * x, 2 * (x**2).sum(axis=1)


def test_a_text_gives_the_oscillator():
    run = run_in("harmonic:1,2,3", coupling=0, integrator="kahan-li-8")
    w = np.array([1, 2, 3])
    assert_allclose(run.x, X * np.cos(w) + V / w * np.sin(w), atol=1e-12)
    assert run.energy_final == pytest.approx(M @ (V**2 + (w * X) ** 2).sum(axis=1) / 2, 1e-12)


@pytest.mark.parametrize(
    "external",
    [trap, [f"harmonic:{3**0.5}", lambda x: (-x, (x**2).sum(axis=1) / 2)], ["harmonic:1"] * 4],
)
def test_fields_add_up_and_count_in_the_energy(external):
    run, expected = run_in(external), run_in("harmonic:2")
    assert_allclose(run.x, expected.x, atol=1e-13)
    assert run.energy_final == pytest.approx(expected.energy_final, 1e-13)
    assert run.hamiltonian_error == pytest.approx(expected.hamiltonian_error, abs=1e-13)


def test_a_field_with_no_potential_has_no_energy_errors():
    run = run_in(lambda x: -4 * x)
    assert_allclose(run.x, run_in(trap).x, atol=1e-13)
    assert np.isnan([run.modelling_error, run.hamiltonian_error]).all()
    with pytest.raises(ValueError, match="must return a potential"):
        regsum.advise(3, X, time=1, error=1e-3, external=lambda x: -x)


@pytest.mark.parametrize(
    "push",
    [
        lambda t, x: np.full_like(x, 6 * t),
        lambda x, t: np.full_like(x, 6 * t),
        lambda x, *, time: [6 * time] * 3,
        lambda now, where, rate=6: np.full_like(where, rate * now),
        lambda *both: np.full_like(both[1], 6 * both[0]),
    ],
)
def test_a_field_may_depend_on_time(push):
    run = run_in(push, coupling=0, start=1, every=25)
    assert_allclose(run.x, X + V + 4, atol=1e-12)
    assert_allclose(run.trajectory.time, [1, 1.5, 2])


def test_a_function_may_keep_or_change_its_argument():
    def careless(t, x):
        kept.append(x)
        x *= -4
        return x

    kept = []
    assert_array_equal(run_in(careless).x, run_in(lambda x: -4 * x).x)
    assert_array_equal(kept[0], -4 * X)


def test_flat_arrays_in_1d_stay_flat():
    kernel = regsum.Kernel(1, 0, 0.1)
    runs = [
        regsum.integrate(kernel, [1, 2], time=1, steps=9, external=external)
        for external in (lambda x: -x, lambda x: (-x, x**2 / 2), "harmonic:1")
    ]
    assert_allclose([run.x for run in runs], [runs[2].x] * 3, atol=1e-14)


@pytest.mark.parametrize("kind", [LookupError, KeyboardInterrupt])
def test_an_exception_stops_the_run_at_the_last_whole_step(kind):
    def failing(t, x):
        if t > 0.55:
            raise kind("no table for this time")
        return trap(t, x)

    with pytest.raises(kind, match="no table") as caught:
        run_in(failing, steps=8)
    state, half = caught.value.state, run_in(trap, time=0.5, steps=4)
    assert (state.steps, state.time) == (4, 0.5)
    assert_array_equal([state.x, state.v], [half.x, half.v])


@pytest.mark.parametrize(
    ("external", "kind", "cause"),
    [
        ("quartic:1", ValueError, "quartic:1.*harmonic"),
        ("uniform:1,2", ValueError, "uniform:1,2"),
        (2.5, TypeError, "not float"),
        (lambda x, v: -x, TypeError, "no velocities"),
        (lambda t, x: None, TypeError, "returned None"),
        (lambda t, x: x.T, ValueError, r"acceleration .* shape \(3, 5\)"),
        (lambda t, x: (x, x), ValueError, r"potential .* shape \(5, 3\)"),
        (lambda t, x: np.nan * x, FloatingPointError, "step 1"),
    ],
)
def test_a_bad_field_is_named(external, kind, cause):
    with pytest.raises(kind, match=cause):
        run_in(external)


def test_a_sheet_that_outgrows_its_blobs_warns():
    sheet = np.column_stack([0.09 * np.arange(20), np.zeros(20)])
    with pytest.warns(RuntimeWarning, match=r"at time 1\.\d+, a gap") as caught:
        regsum.integrate_vortices(regsum.Kernel(2, 0, 0.1), sheet, 0.1, time=2, steps=100)
    assert [warning.filename for warning in caught] == [__file__]
