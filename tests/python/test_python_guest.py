"""The package inside a program that has signals, thread limits, places and forks of its own."""

import json
import os
import subprocess
import sys

import pytest

CPUS = len(os.sched_getaffinity(0))
needs_two_cpus = pytest.mark.skipif(CPUS < 2, reason="there is one CPU")

PRELUDE = """
import os, signal, sys, threading
import numpy as np

def cloud(count):
    return np.random.default_rng(0).uniform(-1, 1, (count, 3))

def threads_started_by(work):
    '''On a new thread, which has no OpenMP workers yet.'''
    started = []
    def count():
        before = set(os.listdir("/proc/self/task"))
        work()
        started.append(len(set(os.listdir("/proc/self/task")) - before))
    thread = threading.Thread(target=count)
    thread.start()
    thread.join()
    return started[0]
"""


def python(*words, **variables):
    environment = {name: value for name, value in os.environ.items() if name != "OMP_NUM_THREADS"}
    environment |= {"OPENBLAS_NUM_THREADS": "1", **variables}
    done = subprocess.run(
        [sys.executable, *words], env=environment, capture_output=True, text=True, timeout=120
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def script(text, *words, **variables):
    return python("-c", PRELUDE + text, *words, **variables).split()


def test_ctrl_c_stops_whatever_would_take_hours():
    stopped = script("""
import regsum
signal.signal(signal.SIGINT, signal.default_int_handler)
kernel, x = regsum.Kernel(3, 64, 0.5, variant="portable-pairs"), cloud(600_000)
small = kernel.gradient(x[:500], 1)
for work in (
    lambda: kernel.gradient(x, 1),
    lambda: kernel.potential(x.reshape(2, -1, 3), 1),
    lambda: kernel.velocity(x, x),
    lambda: regsum.integrate(kernel, x, time=1, steps=1),
    lambda: regsum.integrate(regsum.Kernel(1, 0, 0.1), [0, 1], q=[1, -1], time=1e9, steps=10**12),
):
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    try:
        work()
    except KeyboardInterrupt:
        print(np.array_equal(kernel.gradient(x[:500], 1), small))
""")
    assert stopped == ["True"] * 5


@needs_two_cpus
def test_threadpoolctl_acts_on_a_kernel_that_exists():
    started = script("""
import regsum, threadpoolctl
x = cloud(2000)
with threadpoolctl.threadpool_limits(1, "openmp"):
    kernel = regsum.Kernel(3, 4, 0.1)

def limited(threads):
    with threadpoolctl.threadpool_limits(threads, "openmp"):
        kernel.gradient(x, 1)

print(*(threads_started_by(lambda: limited(threads)) for threads in (2, 1, 2)))
""")
    assert started == ["1", "0", "1"]


@needs_two_cpus
@pytest.mark.parametrize("setting", [{"OMP_PLACES": "threads"}, {"OMP_PROC_BIND": "true"}])
def test_openmp_places_pin_no_python_thread_worker_or_command(setting):
    cpus = script(
        """
import multiprocessing, regsum
def sum_and_look():
    regsum.Kernel(3, 4, 0.1).gradient(cloud(2000), 1)
    print(len(os.sched_getaffinity(0)))
sum_and_look()
assert threads_started_by(sum_and_look) > 0
with multiprocessing.get_context("spawn").Pool(1) as pool:
    print(len(pool.apply(os.sched_getaffinity, [0])))
""",
        **setting,
    )
    assert cpus == [str(CPUS)] * 3
    info = ("-m", "regsum", "info", "--json")
    assert json.loads(python(*info, **setting))["threads"] == json.loads(python(*info))["threads"]


@needs_two_cpus
@pytest.mark.parametrize(("parent", "threaded"), [("used OpenMP", "False"), ("did not", "True")])
def test_a_forked_worker_may_be_the_first_to_import(parent, threaded):
    """It has threads unless it inherited the runtime, whose workers stayed with the parent."""
    maps = "import regsum; print(*(m.split()[-1] for m in open('/proc/self/maps') if 'gomp' in m))"
    runtimes = script(maps)
    if not runtimes:
        pytest.skip("only GCC's runtime is lost in a fork")
    output = script(
        """
import ctypes
if sys.argv[1] == "used OpenMP":
    nothing = ctypes.CFUNCTYPE(None, ctypes.c_void_p)(lambda _: None)
    ctypes.CDLL(sys.argv[2]).GOMP_parallel(nothing, None, 2, 0)
if os.fork() == 0:
    signal.alarm(30)
    import regsum
    regsum.Kernel(3, 4, 0.1).gradient(cloud(2000), 1)
    print(len(os.listdir("/proc/self/task")) > 1, flush=True)
    os._exit(0)
sys.exit(os.wait()[1] != 0)
""",
        parent,
        runtimes[0],
    )
    assert output == [threaded]
