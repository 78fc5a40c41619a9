"""Kernel: its sums, the arrays that it takes, and its life among threads and processes."""

import copy
import multiprocessing
import pickle
import sys
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import regsum

KERNEL = regsum.Kernel(3, 4, 0.2)


def cloud(count, dim=3, seed=0):
    rng = np.random.default_rng(seed)
    return rng.uniform(-1, 1, (count, dim)), rng.uniform(0.5, 1.5, count)


@pytest.mark.parametrize(
    ("dim", "slope"), [(1, -0.499605984480475), (2, -0.529053349813516), (3, -0.878504132617259)]
)
def test_two_bodies_give_the_known_derivative(dim, slope):
    kernel = regsum.Kernel(dim, 4, 0.2)
    x = np.zeros((2, dim))
    x[0, 0] = 0.3
    assert_allclose(kernel.gradient(x, [3, 2])[:, 0], [2 * slope, -3 * slope], rtol=1e-14)
    value, derivative, laplacian = kernel.at(0.3)
    assert derivative == pytest.approx(slope, rel=1e-14)
    assert_allclose(kernel.potential(x, [3, 2]), [2 * value, 3 * value], rtol=1e-13)
    assert laplacian < 0


def test_targets_and_weights_agree_with_plummer_softening():
    (x, q), (targets, _) = cloud(70), cloud(33, seed=1)
    kernel = regsum.Kernel(3, 0, 0.1)
    apart = targets[:, None] - x
    u = (apart**2).sum(axis=2) + 0.01
    gradient = -np.einsum("k,jk,jkd->jd", q, u**-1.5, apart) / (4 * np.pi)
    potential = u**-0.5 @ q / (4 * np.pi)
    assert_allclose(kernel.gradient(x, q, targets), gradient, atol=1e-13)
    assert_allclose(kernel.potential(x, q, targets=targets), potential, rtol=1e-13)
    for got, expected in zip(kernel.field(x, q, targets), (gradient, potential), strict=True):
        assert_allclose(got, expected, atol=1e-12)
    weighted = kernel.weighted_field(x, np.tile(q, (70, 1)))
    for got, expected in zip(weighted, kernel.field(x, q), strict=True):
        assert_allclose(got, expected, atol=1e-12)


@pytest.mark.parametrize("dim", [1, 2, 3])
def test_a_batch_is_a_sum_for_each_system(dim):
    kernel = regsum.Kernel(dim, 4, 0.2)
    x, q = cloud(11 * 5, dim)
    x, q = x.reshape(11, 5, dim), q.reshape(11, 5)
    gradient, potential = kernel.field(x, q)
    assert_allclose(gradient, list(map(kernel.gradient, x, q)), atol=1e-13)
    assert_allclose(potential, list(map(kernel.potential, x, q)), atol=1e-12)
    assert_array_equal(kernel.gradient(x, q[0]), kernel.gradient(x, np.tile(q[0], (11, 1))))
    assert_array_equal(kernel.potential(x, 2), kernel.potential(x, np.full((11, 5), 2)))
    assert kernel.gradient(x[:0], q[:0]).shape == (0, 5, dim)


@pytest.mark.parametrize("targets", [None, cloud(7, seed=1)[0], np.empty((0, 3))])
@pytest.mark.parametrize("sets", [1, 3, 60])
def test_several_sets_are_a_sum_for_each(sets, targets):
    x, q = cloud(60)[0], np.random.default_rng(2).normal(size=(sets, 60))
    gradient, potential = KERNEL.field(x, q, targets)
    assert_allclose(gradient, [KERNEL.gradient(x, one, targets) for one in q], atol=1e-12)
    assert_allclose(potential, [KERNEL.potential(x, one, targets) for one in q], atol=1e-12)


def test_one_weight_stands_for_all():
    x, _ = cloud(20)
    assert_array_equal(KERNEL.gradient(x, 0.5), KERNEL.gradient(x, np.full(20, 0.5)))


def test_a_point_vortex_turns_anticlockwise():
    velocity = regsum.Kernel(2, 0, 0).velocity([[0, 0]], 2 * np.pi, [[2, 0], [0, 1]])
    assert_allclose(velocity, [[0, 0.5], [-1, 0]], rtol=1e-14)


def test_vortex_elements_follow_biot_and_savart():
    x, strength = cloud(40)[0], cloud(40, seed=1)[0]
    apart = x[:, None] - x
    u = (apart**2).sum(axis=2, keepdims=True) + 0.01
    expected = (np.cross(strength, apart) * u**-1.5).sum(axis=1) / (4 * np.pi)
    assert_allclose(regsum.Kernel(3, 0, 0.1).velocity(x, strength), expected, atol=1e-13)
    with pytest.raises(ValueError, match=r"strength has shape \(40,\).*needs \(40, 3\)"):
        KERNEL.velocity(x, strength[:, 0])
    with pytest.raises(ValueError, match="dim 2 or 3"):
        regsum.Kernel(1, 0, 0.1).velocity([0, 1], [1, 1])


def misaligned(array):
    return np.frombuffer(b"\0" + array.tobytes(), offset=1).reshape(array.shape)


FORMS = {
    "list": np.ndarray.tolist,
    "integers": lambda a: a.astype(np.int32),
    "float32": lambda a: a.astype(np.float32),
    "big-endian": lambda a: a.astype(">f8"),
    "strided": lambda a: np.repeat(a, 2, axis=-1)[..., ::2],
    "reversed": lambda a: a[::-1].copy()[::-1],
    "fortran": np.asfortranarray,
    "misaligned": misaligned,
    "read-only": lambda a: np.frombuffer(a.tobytes()).reshape(a.shape),
    "unpickled": lambda a: pickle.loads(pickle.dumps(a)),
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_any_form_of_array_gives_the_same_bits(form):
    x, q, targets = (np.round(100 * a) for a in (*cloud(50), cloud(9, seed=1)[0]))
    assert_array_equal(KERNEL.gradient(form(x), form(q)), KERNEL.gradient(x, q))
    assert_array_equal(
        KERNEL.potential(form(x), form(q), form(targets)), KERNEL.potential(x, q, targets)
    )


def test_integers_past_64_bits_are_weights():
    assert_array_equal(
        KERNEL.gradient(np.eye(2, 3), [2 * 10**30, 1]), KERNEL.gradient(np.eye(2, 3), [2e30, 1])
    )


def test_clean_arrays_are_not_copied():
    x, q = cloud(100_000)

    def peak_bytes(positions):
        tracemalloc.start()
        KERNEL.gradient(positions, q, x[:1])
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak

    assert peak_bytes(x) < q.nbytes / 10
    assert peak_bytes(np.asfortranarray(x)) >= x.nbytes


def test_a_flat_array_works_in_1d():
    x, q = cloud(20, dim=1)
    kernel = regsum.Kernel(1, 2, 0.1)
    assert_array_equal(kernel.gradient(x[:, 0], q), kernel.gradient(x, q)[:, 0])
    assert kernel.gradient(x[:, 0], q).shape == (20,)
    assert kernel.gradient(x, q, [0.0, 2.0]).shape == (2,)
    assert [a.shape for a in kernel.field(x[:, 0], [q, q, q])] == [(3, 20), (3, 20)]


def test_no_particles_give_no_field():
    x, q = cloud(0)
    assert KERNEL.gradient(x, q).shape == (0, 3)
    assert_array_equal(KERNEL.potential(x, q, np.ones((2, 3))), [0, 0])
    assert KERNEL.potential(*cloud(4), x).shape == (0,)


@pytest.mark.parametrize(
    ("x", "q", "targets", "shapes"),
    [
        ((5, 2), (5,), (1, 3), ["(5, 2)", "(5, 3)"]),
        ((15,), (5,), (1, 3), ["(15,)", "(N, 3)"]),
        ((5, 3), (4,), (1, 3), ["(4,)", "(5, 3)", "(5,)"]),
        ((5, 3), (5, 1), (1, 3), ["(5, 1)", "(5,)", "(sets, 5)"]),
        ((5, 3), (2, 2, 5), (1, 3), ["(2, 2, 5)", "(5,)"]),
        ((3, 200), (200,), (1, 3), ["(3, 200)", "(200, 3)", "transpose it, as x.T"]),
        ((5, 3), (5,), (3, 7), ["(3, 7)", "(7, 3)", "targets.T"]),
        ((4, 5, 2), (4, 5), None, ["(4, 5, 2)", "(systems, N, 3)"]),
        ((4, 5, 3), (5, 4), None, ["(5, 4)", "(4, 5)", "transpose"]),
        ((4, 5, 3), (4, 5), (1, 3), ["(4, 5, 3)", "no targets"]),
        ((5, 3), (5,), (7, 2), ["(7, 2)", "(7, 3)"]),
    ],
)
def test_a_wrong_shape_is_named_beside_the_right_one(x, q, targets, shapes):
    with pytest.raises(ValueError) as error:
        KERNEL.gradient(np.ones(x), np.ones(q), targets and np.ones(targets))
    assert all(shape in str(error.value) for shape in shapes)


@pytest.mark.parametrize(
    ("x", "q", "exception", "cause"),
    [
        ([[0, 0, np.nan]], [1], ValueError, "position"),
        ([[0, 0, 0]], [np.inf], ValueError, "weight"),
        ([[0, 0, 0]], np.ma.array([1.0], mask=[True]), ValueError, "masked"),
        ([[0, 0, 1j]], [1], TypeError, "real numbers"),
        ([[0, 0, 0]], ["1"], TypeError, "real numbers"),
    ],
)
def test_bad_values_are_refused(x, q, exception, cause):
    with pytest.raises(exception, match=cause):
        KERNEL.gradient(x, q)


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ({"dim": 4}, "dimension"),
        ({"order": 65}, "order"),
        ({"eps": -1}, "eps"),
        ({"tol": 2}, "tolerance"),
        ({"threads": -1}, "thread"),
        ({"variant": "fastest"}, "variant"),
    ],
)
def test_bad_settings_are_refused_at_once(setting, cause):
    with pytest.raises(ValueError, match=cause):
        regsum.Kernel(**{"dim": 3, "order": 0, "eps": 0.1, **setting})


def test_an_array_for_eps_gets_a_sentence():
    with pytest.raises(TypeError, match=r"eps must be one number.*shape \(5,\)"):
        regsum.Kernel(3, 0, np.full(5, 0.1))


def test_a_kernel_pickles_and_cannot_change():
    kernel = regsum.Kernel(2, 3, 0.1, tol=1e-6, threads=1, variant="reference")
    x, q = cloud(30, dim=2)
    expected = kernel.gradient(x, q)
    for twin in (pickle.loads(pickle.dumps(kernel)), copy.deepcopy(kernel)):
        assert twin == kernel and hash(twin) == hash(kernel)
        assert_array_equal(twin.gradient(x, q), expected)
        assert twin.last_variant == "reference"
    with pytest.raises(AttributeError):
        kernel.eps = 1


def test_threads_share_a_kernel():
    clouds = [cloud(100 + 37 * seed, seed=seed) for seed in range(12)] * 4
    expected = [KERNEL.gradient(x, q) for x, q in clouds]
    with ThreadPoolExecutor(4) as pool:
        results = pool.map(lambda particles: KERNEL.gradient(*particles), clouds)
    for got, wanted in zip(results, expected, strict=True):
        assert_array_equal(got, wanted)


def test_a_sum_releases_the_gil():
    """With forced switches off, the other thread can run only while this one is in a sum."""
    x, q = cloud(300)
    go, ran = threading.Event(), threading.Event()
    other = threading.Thread(target=lambda: go.wait() and ran.set())
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        other.start()
        go.set()
        for _ in range(20_000):
            KERNEL.gradient(x, q)
            if ran.is_set():
                break
        assert ran.is_set()
    finally:
        sys.setswitchinterval(interval)
        other.join()


@pytest.mark.filterwarnings("ignore:.*multi-threaded:DeprecationWarning")
def test_forked_workers_sum_after_a_threaded_sum():
    x, q = cloud(3000)
    kernel = regsum.Kernel(3, 4, 0.2, variant="portable-pairs")
    expected = kernel.gradient(x, q)
    with multiprocessing.get_context("fork").Pool(2) as pool:
        for got in pool.starmap_async(kernel.gradient, [(x, q)] * 2).get(timeout=120):
            assert_array_equal(got, expected)
