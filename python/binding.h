/* regsum._core: the C API as Python functions. regsum/_arrays.py prepares the arrays; here they are
 * only checked to be what the library will read. This is what the functions share. */
#ifndef REGSUM_PYTHON_BINDING_H
#define REGSUM_PYTHON_BINDING_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include <stdbool.h>

#include "regsum.h"

/* The module's functions, from the files of these names. */
extern PyMethodDef plans_functions[], systems_functions[], choices_functions[];

/* Converters from capsules, for PyArg_ParseTuple's "O&". */
int as_plan(PyObject *capsule, void *plan);
int as_system(PyObject *capsule, void *system);

/* ---- Errors -------------------------------------------------------------------------------- */

/* Whether all is well. If not, an exception is set: one already raised, or the status's. */
bool succeeded(regsum_status status);

/* The class of the exception that a status raises. */
PyObject *exception_for(regsum_status status);

PyObject *none_or_raise(regsum_status status);
PyObject *float_or_raise(regsum_status status, double value);

/* ---- Long calls ---------------------------------------------------------------------------- */

/* Learns which thread Python runs signal handlers on. False with an exception set. */
bool find_signal_thread(void);

/* A regsum_progress that cancels on Ctrl-C, or if `callback`, which may be None, raises. */
int report_progress(void *callback, double fraction, const char *activity);

PyThreadState *release_gil(void);

/* Stores a call's status, and lets other Python threads run meanwhile. Skipped after an error. */
#define WITHOUT_GIL(status, call)                                                                  \
    do {                                                                                           \
        if (!PyErr_Occurred()) {                                                                   \
            PyThreadState *thread_ = release_gil();                                                \
            (status) = (call);                                                                     \
            PyEval_RestoreThread(thread_);                                                         \
        }                                                                                          \
    } while (0)

/* ---- Arrays -------------------------------------------------------------------------------- */

/* The arrays that one call has borrowed. */
typedef struct {
    Py_buffer views[9];
    int count;
} loans;

/* The array's numbers, of which there must be `length`. NULL for None, and on an error. */
const double *input(loans *held, PyObject *array, Py_ssize_t length);
const int *input_labels(loans *held, PyObject *array, Py_ssize_t length);
double *output(loans *held, PyObject *array, Py_ssize_t length);

void give_back(loans *held);

#endif
