#include "python/binding.h"

#include <omp.h>
#include <pthread.h>
#include <string.h>

#include "machine/cpus.h"

/* ---- Errors -------------------------------------------------------------------------------- */

PyObject *exception_for(regsum_status status) {
    switch (status) {
    case REGSUM_ERROR_MEMORY:
        return PyExc_MemoryError;
    case REGSUM_ERROR_DIVERGED:
    case REGSUM_ERROR_CONVERGENCE:
    case REGSUM_ERROR_CALLBACK:
        return PyExc_FloatingPointError;
    case REGSUM_ERROR_PROFILE:
        return PyExc_OSError;
    case REGSUM_ERROR_BUDGET:
        return PyExc_TimeoutError;
    case REGSUM_ERROR_VALIDATION:
        return PyExc_RuntimeError;
    default:
        return PyExc_ValueError;
    }
}

bool succeeded(regsum_status status) {
    if (status != REGSUM_OK && !PyErr_Occurred())
        PyErr_SetString(exception_for(status), regsum_strerror(status));
    return !PyErr_Occurred();
}

PyObject *none_or_raise(regsum_status status) {
    return succeeded(status) ? Py_NewRef(Py_None) : NULL;
}

PyObject *float_or_raise(regsum_status status, double value) {
    return succeeded(status) ? PyFloat_FromDouble(value) : NULL;
}

/* ---- Long calls ---------------------------------------------------------------------------- */

static unsigned long signal_thread;

/* In a child, the thread that forked becomes the main one. */
static void adopt_signals(void) {
    signal_thread = PyThread_get_thread_ident();
}

bool find_signal_thread(void) {
    PyObject *threading = PyImport_ImportModule("threading");
    PyObject *thread = threading ? PyObject_CallMethod(threading, "main_thread", NULL) : NULL;
    PyObject *ident = thread ? PyObject_GetAttrString(thread, "ident") : NULL;
    if (ident)
        signal_thread = PyLong_AsUnsignedLong(ident);
    Py_XDECREF(ident);
    Py_XDECREF(thread);
    Py_XDECREF(threading);
    pthread_atfork(NULL, NULL, adopt_signals);
    return !PyErr_Occurred();
}

int report_progress(void *callback, double fraction, const char *activity) {
    /* Other threads see no signals, so their sums do not wait for the GIL. */
    if (callback == Py_None && PyThread_get_thread_ident() != signal_thread)
        return false;
    const PyGILState_STATE gil = PyGILState_Ensure();
    if (!PyErr_Occurred() && PyErr_CheckSignals() == 0 && callback != Py_None)
        Py_XDECREF(PyObject_CallFunction(callback, "ds", fraction, activity));
    const bool cancel = PyErr_Occurred() != NULL;
    PyGILState_Release(gil);
    return cancel;
}

/* Under OMP_PLACES, libgomp pins each thread that starts a team to the first place, once. All of a
 * thread pool would share one core, so have that done now, and undo it. */
static void take_a_place_unpinned(void) {
    rs_cpus own;
    rs_cpus_of_thread(&own);
    if (omp_get_place_num() >= 0)
        rs_cpus_bind_thread(&own);
}

PyThreadState *release_gil(void) {
    static _Thread_local bool placed;
    if (!placed)
        take_a_place_unpinned();
    placed = true;
    return PyEval_SaveThread();
}

/* ---- Arrays -------------------------------------------------------------------------------- */

static void *borrow(loans *held, PyObject *array, const char *format, Py_ssize_t length,
                    int flags) {
    if (array == Py_None || PyErr_Occurred())
        return NULL;
    Py_buffer *view = &held->views[held->count];
    if (PyObject_GetBuffer(array, view, PyBUF_C_CONTIGUOUS | PyBUF_FORMAT | flags) != 0)
        return NULL;
    held->count++;
    /* NumPy may spell out the byte order even when it is the machine's. */
    const char native = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? '<' : '>';
    const char *type = view->format + (*view->format == native);
    if (strcmp(type, format) != 0 || view->len / view->itemsize != length)
        PyErr_Format(PyExc_ValueError, "expected %zd contiguous items of format %s", length,
                     format);
    return view->buf;
}

const double *input(loans *held, PyObject *array, Py_ssize_t length) {
    return borrow(held, array, "d", length, 0);
}

const int *input_labels(loans *held, PyObject *array, Py_ssize_t length) {
    return borrow(held, array, "i", length, 0);
}

double *output(loans *held, PyObject *array, Py_ssize_t length) {
    return borrow(held, array, "d", length, PyBUF_WRITABLE);
}

void give_back(loans *held) {
    while (held->count > 0)
        PyBuffer_Release(&held->views[--held->count]);
}
