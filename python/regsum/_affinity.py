"""Under OMP_PLACES or OMP_PROC_BIND, the OpenMP runtime pins the thread that loads it to one core.

Every thread, worker and command that Python started afterwards would inherit that core.
"""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def kept_affinity() -> Iterator[None]:
    """Gives this thread back the CPUs that it had on entry."""
    if sys.platform != "linux":
        yield
        return
    cpus = os.sched_getaffinity(0)
    try:
        yield
    finally:
        if os.sched_getaffinity(0) != cpus:
            os.sched_setaffinity(0, cpus)
