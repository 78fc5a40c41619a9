"""Which sum the shapes of the arguments ask for."""

from numpy.typing import ArrayLike

from ._arrays import Array, as_doubles, as_each, as_points, as_systems, as_widths

# The inputs of regsum_evaluate, as python/plans.c reads them: dim, is_batch; the numbers of
# systems, sets, sources and targets; and x, q, eps, at and target_eps. A named tuple would take a
# fifth of the time of a tiny sum.
Problem = tuple[
    int, bool, int, int, int, int, Array, Array, Array | None, Array | None, Array | None
]
Shape = tuple[int, ...]


def _weights(q: Array, x: Array) -> Array:
    """Of the shape of the points, or with an axis for the sets before the last."""
    shape = x.shape[:-1] or x.shape
    if q.ndim <= len(shape):
        return as_each("q", q, x)
    if q.shape[:-2] + q.shape[-1:] != shape:
        with_sets = ", ".join(map(str, [*shape[:-1], "sets", shape[-1]]))
        raise ValueError(
            f"q has shape {q.shape}, but x of shape {x.shape} needs {shape}, or ({with_sets})"
        )
    return q


def _targets(targets: ArrayLike, x: Array, dim: int) -> Array:
    at = as_systems("targets", targets, dim)
    if at.shape[:-2] == x.shape[:-2]:
        return at
    if x.ndim == 3:
        raise ValueError(
            f"x of shape {x.shape} is a batch, which takes no targets of shape {at.shape}:"
            f" give each system its own, as ({len(x)}, M, {dim})"
        )
    raise ValueError(
        f"targets has shape {at.shape}, but x of shape {x.shape} needs (M, {dim}):"
        f" flatten a grid, as targets.reshape(-1, {dim})"
    )


def describe(
    dim: int,
    x: ArrayLike,
    q: ArrayLike,
    targets: ArrayLike | None,
    eps: ArrayLike | None,
    target_eps: ArrayLike | None,
) -> tuple[Problem, Shape, Shape]:
    """The problem, the shape of its potential, and that of one gradient: () for flat 1D arrays."""
    x, q = as_doubles("x", x), as_doubles("q", q)
    if q.ndim != 1 or x.shape != (len(q), dim):
        x = as_systems("x", x, dim)
        q = _weights(q, x)
    if eps is not None:
        eps = as_widths("eps", eps, x)
    at = None if targets is None else _targets(targets, x, dim)
    if target_eps is not None:
        if at is None:
            raise ValueError("target_eps needs targets: the particles' own widths are eps")
        target_eps = as_widths("target_eps", target_eps, at, "targets")

    is_batch, shape = x.ndim == 3, q.shape
    points = (x if at is None else at).shape
    count = points[is_batch]
    systems = shape[0] if is_batch else 1
    sets = shape[-2] if len(shape) > 1 + is_batch else 1
    problem = (dim, is_batch, systems, sets, shape[-1], count, x, q, eps, at, target_eps)
    return problem, (*shape[:-1], count), points[1 + is_batch :]


def describe_one(
    dim: int,
    x: ArrayLike,
    q: ArrayLike,
    targets: ArrayLike | None,
    eps: ArrayLike | None = None,
    target_eps: ArrayLike | None = None,
) -> Problem:
    """For the calls that take one system, with one set of weights."""
    x = as_points("x", x, dim)
    return describe(dim, x, as_each("q", q, x), targets, eps, target_eps)[0]
