"""Fast regularized N-body sums in 1D, 2D and 3D.

>>> import regsum
>>> kernel = regsum.Kernel(dim=1, order=0, eps=0.0)
>>> kernel.gradient([0, 1], [1, 1])
array([ 0.5, -0.5])
"""

from . import _core
from ._dynamics import Run, Trajectory, eps_for, gravity_coupling, integrate
from ._kernel import Kernel, tune

__all__ = ["Kernel", "Run", "Trajectory", "eps_for", "gravity_coupling", "integrate", "tune"]
__version__ = _core.version()
