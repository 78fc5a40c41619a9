"""Fast regularized N-body sums in 1D, 2D and 3D.

>>> import regsum
>>> kernel = regsum.Kernel(dim=1, order=0, eps=0.0)
>>> kernel.gradient([0, 1], [1, 1])
array([ 0.5, -0.5])
"""

from ._affinity import kept_affinity

with kept_affinity():
    from . import _core

from ._advice import Advice, advise
from ._bench import bench
from ._dynamics import Run, State, Trajectory, eps_for, integrate, integrate_vortices
from ._help import plain_signatures
from ._kernel import Kernel, tune
from ._system import gravity_coupling

__all__ = [
    "Advice",
    "Kernel",
    "Run",
    "State",
    "Trajectory",
    "advise",
    "bench",
    "eps_for",
    "gravity_coupling",
    "integrate",
    "integrate_vortices",
    "tune",
]
__version__ = _core.version

plain_signatures(globals()[name] for name in __all__)
