"""Boxes, screening, Hessians, a width for each particle, and choosing a tolerance."""

import dataclasses
import pickle
import pydoc

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import regsum

RNG = np.random.default_rng(3)
X, Q, EPS = RNG.uniform(-1, 1, (12, 3)), RNG.uniform(0.5, 1.5, 12), RNG.uniform(0.1, 0.5, 12)
PLUMMER = regsum.Kernel(3, 0, 0.3)


def plummer(x, q, eps, at=None, at_eps=None):
    """The gradient, the potential and the Hessian at order 0 in 3D."""
    pairs = q * (1 - np.eye(len(x)) if at is None else 1) / (4 * np.pi)
    at, at_eps = (x, eps) if at is None else (at, at_eps)
    apart = at[:, None] - x
    u = (apart**2).sum(axis=2) + (at_eps[:, None] ** 2 + eps**2) / 2
    hessian = np.einsum("jk,jka,jkb->jab", 3 * pairs * u**-2.5, apart, apart)
    hessian -= np.einsum("jk,ab->jab", pairs * u**-1.5, np.eye(3))
    return -np.einsum("jk,jka->ja", pairs * u**-1.5, apart), (pairs * u**-0.5).sum(axis=1), hessian


def assert_fields_equal(got, expected):
    for one, other in zip(got, expected, strict=True):
        assert one.shape == np.shape(other)
        assert_allclose(one, other, rtol=0, atol=1e-12)


@pytest.mark.parametrize(
    ("box", "screening", "gradient"),
    [
        ([1], 0, [-0.199606294971446]),
        ((1, 0), 0, [-0.31338863499539, -0.22127285661310]),
        ((1, 1.25, 1.5), 0, [-0.34143862349963, -0.14750700895317, -0.31664491696699]),
        (np.diag([1, 1.25, 1.5]), 2, [-0.30576657493100, -0.12691860479345, -0.26611893936475]),
    ],
)
def test_a_box_gives_the_check_values(box, screening, gradient):
    dim = len(box)
    kernel = regsum.Kernel(dim, 4, 0.2, box=box, screening=screening)
    for same in (
        kernel,
        pickle.loads(pickle.dumps(kernel)),
        dataclasses.replace(kernel, threads=1),
    ):
        got = same.gradient(np.zeros((1, dim)), 1, [[0.3, 0.1, 0.2][:dim]])
        assert_allclose(got, [gradient], rtol=0, atol=1e-13)


def test_one_period_stands_for_every_axis():
    kernel = regsum.Kernel(3, 0, 0, box=1)
    assert 4 * np.pi * kernel.potential([[7, 0, 0]], 1) == pytest.approx(-2.837297479480619, 1e-12)
    assert len({kernel, regsum.Kernel(3, 0, 0, box=np.ones(3))}) == 1
    assert regsum.Kernel(3, 0, 0, box=0) == regsum.Kernel(3, 0, 0)


@pytest.mark.parametrize(
    ("dim", "value", "slope"),
    [
        (1, 0.137185766189635, -0.274022267877740),
        (2, 0.123689032555273, -0.413277111835084),
        (3, 0.145373328166646, -0.770843390017647),
    ],
)
def test_screening_gives_the_check_values(dim, value, slope):
    kernel = regsum.Kernel(dim, 4, 0.2, screening=2)
    gradient, potential = kernel.field(0.3 * np.eye(2, dim) * [[1], [0]], 1)
    assert_allclose([potential[0], gradient[0, 0]], [value, slope], rtol=1e-13)
    assert_allclose(kernel.at(0.3)[:2], [value, slope], rtol=1e-13)


@pytest.mark.parametrize(
    ("dim", "second"), [(1, -0.009412004094392), (2, 1.729746693134256), (3, 5.729943165631012)]
)
def test_a_hessian_gives_the_check_value_and_the_laplacian(dim, second):
    kernel = regsum.Kernel(dim, 4, 0.2)
    hessian = kernel.hessian(0.3 * np.eye(2, dim) * [[1], [0]], [3, 1])
    assert hessian.shape == (2, dim, dim)
    assert_allclose(hessian[:, 0, 0], [second, 3 * second], rtol=1e-12)
    assert np.trace(hessian[0]) == pytest.approx(kernel.at(0.3)[2], abs=1e-12)


def test_flat_arrays_in_1d_have_a_matrix_each():
    assert regsum.Kernel(1, 4, 0.2).hessian([0, 1, 3], 1).shape == (3, 1, 1)


def test_widths_replace_the_kernels_own():
    expected = plummer(X, Q, EPS)
    assert_fields_equal(PLUMMER.field(X, Q, eps=EPS, hessian=True), expected)
    sums = (PLUMMER.gradient, PLUMMER.potential, PLUMMER.hessian)
    assert_fields_equal([one(X, Q, eps=EPS) for one in sums], expected)


@pytest.mark.parametrize("eps", [None, 0.2, EPS])
@pytest.mark.parametrize("target_eps", [None, 0, EPS[:5]])
def test_a_side_without_widths_has_the_kernels(eps, target_eps):
    at = X[:5] + 0.1
    got = PLUMMER.field(X, Q, at, eps=eps, target_eps=target_eps, hessian=True)
    own = np.full(12, 0.3 if eps is None else eps)
    theirs = np.full(5, 0.3 if target_eps is None else target_eps)
    assert_fields_equal(got, plummer(X, Q, own, at, theirs))


def test_batches_sets_targets_and_widths_combine():
    x, q, eps = np.stack([X, 2 * X]), RNG.normal(size=(2, 3, 12)), np.stack([EPS, EPS[::-1]])
    at, at_eps = x[:, :5] + 0.1, eps[:, 5:10]
    got = PLUMMER.field(x, q, at, eps=eps, target_eps=at_eps, hessian=True)
    for system, one in np.ndindex(2, 3):
        expected = plummer(x[system], q[system, one], eps[system], at[system], at_eps[system])
        assert_fields_equal([array[system, one] for array in got], expected)


def test_vortices_take_core_sizes():
    strength = RNG.normal(size=(12, 3))
    parts = [np.cross(plummer(X, strength[:, a], EPS)[0], np.eye(3)[a]) for a in range(3)]
    assert_allclose(PLUMMER.velocity(X, strength, eps=EPS), sum(parts), atol=1e-13)
    pair, kernel = [[0.5, 0], [-0.5, 0]], regsum.Kernel(2, 0, 0)
    run = regsum.integrate_vortices(kernel, pair, 1, eps=[0.1, 0.7], time=1, steps=50)
    angle = 1 / (np.pi * (1 + 0.5**2))
    assert_allclose(run.x[0], [np.cos(angle) / 2, np.sin(angle) / 2], atol=1e-9)


def test_a_run_has_the_energy_of_its_widths():
    run = regsum.integrate(PLUMMER, X, q=Q, eps=EPS, time=0.5, steps=50)
    assert run.energy_initial == pytest.approx(Q @ plummer(X, Q, EPS)[1] / 2, 1e-13)
    assert run.energy_final == pytest.approx(run.energy_initial, 1e-8)


@pytest.mark.parametrize("physics", [{"box": (3, 0, 4)}, {"screening": 2}])
def test_runs_and_choices_keep_the_box_and_screening(physics):
    def energy(kernel):
        return Q[:4] @ kernel.potential(X[:4], Q[:4]) / 2

    particles = {"x": X[:4], "q": Q[:4]}
    eps = regsum.eps_for(3, 2, modelling_error=1e-4, **particles, **physics)
    kernel = regsum.Kernel(3, 2, eps, **physics)
    singular = energy(dataclasses.replace(kernel, eps=0))
    assert abs(energy(kernel) / singular - 1) == pytest.approx(1e-4, 1e-3)
    run = regsum.integrate(kernel, **particles, time=0.1, steps=2)
    assert run.energy_initial == pytest.approx(energy(kernel), 1e-12)


def test_a_screened_smoothing_error_is_the_integral_of_the_gradients_loss():
    eps = regsum.eps_for(3, 2, smoothing_error=0.1, radius=1, screening=3)
    soft, singular = (regsum.Kernel(3, 2, width, screening=3) for width in (eps, 0))
    radii = (np.arange(500) + 0.5) / 500
    losses = [4 * np.pi * r**2 * abs(soft.at(r)[1] - singular.at(r)[1]) for r in radii]
    assert np.mean(losses) == pytest.approx(0.1, 1e-4)


def test_advice_keeps_the_screening():
    problem = {"x": X[:4], "q": Q[:4], "time": 0.2, "external": "harmonic:1"}
    advice = regsum.advise(3, **problem, error=1e-5, screening=2)
    assert advice.kernel.screening == 2
    run = regsum.integrate(
        advice.kernel, **problem, steps=advice.steps, integrator=advice.integrator
    )
    assert run.hamiltonian_error <= 1e-5


def test_a_tolerance_for_an_rms_error_meets_it():
    x, q = RNG.uniform(-1, 1, (4000, 2)), RNG.uniform(0.5, 1.5, 4000)
    kernel = regsum.Kernel(2, 4, 0.01, variant="tree")
    exact = kernel.gradient(x, q)
    loose, tight = (kernel.tol_for(x, q, rms=rms) for rms in (1e-4, 1e-8))
    assert loose > 1e-4 > tight > 1e-8
    for tol, rms in ((loose, 1e-4), (tight, 1e-8)):
        got = dataclasses.replace(kernel, tol=tol).gradient(x, q)
        assert np.linalg.norm(got - exact) <= rms * np.linalg.norm(exact)
    assert_array_equal(kernel.gradient(x, q), exact)


SCREENED, PERIODIC = regsum.Kernel(3, 0, 0.1, screening=1), regsum.Kernel(3, 0, 0.1, box=3)
BAD = np.where(np.arange(12) == 7, np.nan, EPS)
MISTAKES = [
    (lambda: regsum.Kernel(3, 0, 0, box=-1), "period"),
    (lambda: regsum.Kernel(3, 0, 0, box=[1, np.inf, 1]), "period"),
    (lambda: regsum.Kernel(3, 0, 0, box=[1, 1]), r"box has shape \(2,\)"),
    (lambda: regsum.Kernel(2, 0, 0, box=[[1, 0.5], [0, 1]]), "tilted"),
    (lambda: regsum.Kernel(3, 0, 0, screening=-1), "screening"),
    (lambda: regsum.Kernel(3, 0, 0, screening=np.nan), "screening"),
    (lambda: PLUMMER.gradient(X, Q, eps=BAD), "eps is nan in row 7"),
    (lambda: PLUMMER.gradient([X, X], Q, eps=[EPS, -EPS]), "row 0 of system 1"),
    (lambda: PLUMMER.gradient(X, Q, X, target_eps=BAD), "target_eps is nan in row 7"),
    (lambda: PLUMMER.gradient(X, Q, target_eps=EPS), "needs targets"),
    (lambda: PLUMMER.gradient(X, Q, eps=EPS[:5]), r"eps has shape \(5,\)"),
    (lambda: regsum.integrate(PLUMMER, X, eps=BAD, time=1, steps=1), "row 7"),
    (lambda: SCREENED.gradient(X, Q, eps=EPS), "screening"),
    (lambda: SCREENED.velocity(X, X), "screening"),
    (lambda: regsum.integrate(SCREENED, X, eps=EPS, time=1, steps=1), "screening"),
    (lambda: PERIODIC.weighted_field(X, np.eye(12)), "box"),
    (lambda: PERIODIC.at(1), "box"),
    (lambda: PLUMMER.tol_for(X, Q, rms=0), "rms"),
]


@pytest.mark.parametrize(("call", "cause"), MISTAKES)
def test_a_mistake_is_named(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


@pytest.mark.parametrize("name", regsum.__all__)
def test_help_shows_no_typing_internals(name):
    text = pydoc.render_doc(getattr(regsum, name), renderer=pydoc.plaintext)
    assert "_SupportsArray" not in text and "_NestedSequence" not in text
    assert text.index(getattr(regsum, name).__doc__.splitlines()[0]) < 500
