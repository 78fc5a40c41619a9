"""What NumPy would drop in silence: units, and masks."""

from collections import deque

import numpy as np
import pytest
from astropy import units
from astropy.table import Column, MaskedColumn
from astropy.utils.masked import Masked
from numpy.testing import assert_array_equal

import regsum

KERNEL = regsum.Kernel(3, 4, 0.2)
X, Q = np.eye(2, 3), np.array([1.0, 2.0])
RUN = {"time": 1, "steps": 1}


def objects(*values):
    array = np.empty(len(values), object)
    for index, value in enumerate(values):
        array[index] = value
    return array


class PintLike(float):
    """pint and unyt say `units`, and unyt's numbers turn into floats without complaint."""

    units = "kpc"


WITH_UNITS = {
    "x": lambda: KERNEL.gradient(X * units.pc, Q),
    "targets": lambda: KERNEL.potential(X, Q, X * units.kpc),
    "x, as rows": lambda: KERNEL.gradient(list(X * units.pc), Q),
    "x, in one entry": lambda: KERNEL.gradient([(0, 0, 1 * units.pc), (1, 0, 0)], Q),
    "x, in a batch": lambda: KERNEL.gradient([X, deque(X * units.pc)], Q),
    "x, as a ratio": lambda: KERNEL.gradient(X * units.pc / units.kpc, Q),
    "q": lambda: KERNEL.gradient(X, 1 * units.Msun),
    "q, as a column": lambda: KERNEL.gradient(X, Column(Q, unit="Msun")),
    "q, as objects": lambda: KERNEL.gradient(X, objects(1.0, 2 * units.kg)),
    "strength": lambda: KERNEL.velocity(X, X * units.m),
    "weights": lambda: KERNEL.weighted_field(X, np.eye(2) * units.kg),
    "eps": lambda: regsum.Kernel(3, 4, 10 * units.pc),
    "radius": lambda: KERNEL.at(PintLike(1)),
    "v": lambda: regsum.integrate(KERNEL, X, X * units.km / units.s, **RUN),
    "time": lambda: regsum.integrate(KERNEL, X, time=1 * units.Myr, steps=1),
    "dt": lambda: regsum.integrate(KERNEL, X, time=1, dt=PintLike(1)),
    "gravity": lambda: regsum.integrate(KERNEL, X, gravity=PintLike(1), **RUN),
    "circulation": lambda: regsum.integrate_vortices(KERNEL, X, PintLike(1), **RUN),
}


@pytest.mark.parametrize("case", WITH_UNITS)
def test_a_unit_is_refused_by_name(case):
    with pytest.raises(TypeError, match=f"^{case.split(',')[0]} carries a unit"):
        WITH_UNITS[case]()


@pytest.mark.parametrize(
    ("x", "q"),
    [
        (list(np.ma.masked_equal(X, 1)), Q),
        (X, [1.0, np.ma.masked]),
        (X, objects(1.0, np.ma.masked)),
        (X, [np.ma.masked_equal(Q, 1)]),
        (X, MaskedColumn(Q, mask=[False, True])),
        (X, Masked(Q, mask=[False, True])),
    ],
)
def test_a_hidden_mask_is_refused(x, q):
    with pytest.raises(ValueError, match="masked"):
        KERNEL.gradient(x, q)


@pytest.mark.parametrize("q", [Column(Q), Q * units.one, np.ma.array(Q), [np.float32(1), 2]])
def test_what_loses_nothing_is_taken(q):
    assert_array_equal(KERNEL.gradient(X, q), KERNEL.gradient(X, Q))
