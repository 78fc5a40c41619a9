/* regsum._core: the C API as Python functions. regsum/_arrays.py prepares the arrays; here they are
 * only checked to be what the library will read. */
#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include <stdbool.h>
#include <string.h>

#include "regsum.h"

static const char plan_name[] = "regsum.plan";
static const char system_name[] = "regsum.system";

static PyObject *exception_for(regsum_status status) {
    switch (status) {
    case REGSUM_ERROR_MEMORY:
        return PyExc_MemoryError;
    case REGSUM_ERROR_DIVERGED:
        return PyExc_FloatingPointError;
    case REGSUM_ERROR_PROFILE:
        return PyExc_OSError;
    case REGSUM_ERROR_VALIDATION:
        return PyExc_RuntimeError;
    default:
        return PyExc_ValueError;
    }
}

/* Whether all is well. If not, an exception is set: one already raised, or the status's. */
static bool succeeded(regsum_status status) {
    if (status != REGSUM_OK && !PyErr_Occurred())
        PyErr_SetString(exception_for(status), regsum_strerror(status));
    return !PyErr_Occurred();
}

static PyObject *none_or_raise(regsum_status status) {
    return succeeded(status) ? Py_NewRef(Py_None) : NULL;
}

static PyObject *float_or_raise(regsum_status status, double value) {
    return succeeded(status) ? PyFloat_FromDouble(value) : NULL;
}

/* Stores a call's status, and lets other Python threads run meanwhile. Skipped after an error. */
#define WITHOUT_GIL(status, call)                                                                  \
    do {                                                                                           \
        if (!PyErr_Occurred()) {                                                                   \
            PyThreadState *thread_ = PyEval_SaveThread();                                          \
            (status) = (call);                                                                     \
            PyEval_RestoreThread(thread_);                                                         \
        }                                                                                          \
    } while (0)

/* ---- Arrays -------------------------------------------------------------------------------- */

/* The arrays that one call has borrowed. */
typedef struct {
    Py_buffer views[5];
    int count;
} loans;

/* The array's doubles, of which there must be `length`. NULL for None, and on an error. */
static double *borrow(loans *held, PyObject *array, Py_ssize_t length, int flags) {
    if (array == Py_None || PyErr_Occurred())
        return NULL;
    Py_buffer *view = &held->views[held->count];
    if (PyObject_GetBuffer(array, view, PyBUF_C_CONTIGUOUS | PyBUF_FORMAT | flags) != 0)
        return NULL;
    held->count++;
    if (strcmp(view->format, "d") != 0 || view->len / view->itemsize != length)
        PyErr_Format(PyExc_ValueError, "expected %zd contiguous doubles", length);
    return view->buf;
}

static const double *input(loans *held, PyObject *array, Py_ssize_t length) {
    return borrow(held, array, length, 0);
}

static double *output(loans *held, PyObject *array, Py_ssize_t length) {
    return borrow(held, array, length, PyBUF_WRITABLE);
}

static void give_back(loans *held) {
    while (held->count > 0)
        PyBuffer_Release(&held->views[--held->count]);
}

/* ---- Plans and sums ------------------------------------------------------------------------ */

static int as_plan(PyObject *capsule, void *plan) {
    return (*(regsum_plan **)plan = PyCapsule_GetPointer(capsule, plan_name)) != NULL;
}

static void plan_destroy(PyObject *capsule) {
    regsum_plan_destroy(PyCapsule_GetPointer(capsule, plan_name));
}

static PyObject *plan_create(PyObject *Py_UNUSED(module), PyObject *args) {
    regsum_kernel kernel;
    double tolerance;
    int threads;
    const char *variant;
    if (!PyArg_ParseTuple(args, "iiddis", &kernel.dim, &kernel.order, &kernel.eps, &tolerance,
                          &threads, &variant))
        return NULL;
    regsum_plan *plan;
    regsum_status status = regsum_plan_create(&plan, kernel);
    if (status == REGSUM_OK)
        status = regsum_plan_set_tolerance(plan, tolerance);
    if (status == REGSUM_OK)
        status = regsum_plan_set_threads(plan, threads);
    if (status == REGSUM_OK)
        status = regsum_plan_set_variant(plan, variant);
    PyObject *capsule = succeeded(status) ? PyCapsule_New(plan, plan_name, plan_destroy) : NULL;
    if (!capsule)
        regsum_plan_destroy(plan);
    return capsule;
}

static PyObject *plan_variant(PyObject *Py_UNUSED(module), PyObject *capsule) {
    regsum_plan *plan;
    return as_plan(capsule, &plan) ? PyUnicode_FromString(regsum_plan_variant(plan)) : NULL;
}

static PyObject *sum(PyObject *Py_UNUSED(module), PyObject *args) {
    regsum_plan *plan;
    Py_ssize_t dim, sources, targets;
    int weighted;
    PyObject *x_array, *q_array, *at_array, *gradient_array, *potential_array;
    if (!PyArg_ParseTuple(args, "O&nnOOpnOOO", as_plan, &plan, &dim, &sources, &x_array, &q_array,
                          &weighted, &targets, &at_array, &gradient_array, &potential_array))
        return NULL;
    const bool self = weighted || at_array == Py_None;
    const Py_ssize_t rows = self ? sources : targets;
    loans held = {.count = 0};
    const double *x = input(&held, x_array, sources * dim);
    const double *q = input(&held, q_array, weighted ? sources * sources : sources);
    const double *at = input(&held, at_array, rows * dim);
    double *gradient = output(&held, gradient_array, rows * dim);
    double *potential = output(&held, potential_array, rows);
    regsum_status status = REGSUM_OK;
    if (weighted)
        WITHOUT_GIL(status, regsum_sum_weighted(plan, sources, x, q, gradient, potential));
    else if (self)
        WITHOUT_GIL(status, regsum_sum(plan, sources, x, q, gradient, potential));
    else
        WITHOUT_GIL(status, regsum_sum_at(plan, sources, x, q, targets, at, gradient, potential));
    give_back(&held);
    return none_or_raise(status);
}

/* ---- Tuning -------------------------------------------------------------------------------- */

static PyObject *plan_tune(PyObject *Py_UNUSED(module), PyObject *args) {
    regsum_plan *plan;
    Py_ssize_t dim, sources, targets;
    PyObject *x_array, *q_array, *at_array;
    if (!PyArg_ParseTuple(args, "O&nnOOnO", as_plan, &plan, &dim, &sources, &x_array, &q_array,
                          &targets, &at_array))
        return NULL;
    loans held = {.count = 0};
    const double *x = input(&held, x_array, sources * dim);
    const double *q = input(&held, q_array, sources);
    const double *at = input(&held, at_array, targets * dim);
    regsum_status status = REGSUM_OK;
    WITHOUT_GIL(status, regsum_plan_tune(plan, sources, x, q, targets, at));
    give_back(&held);
    return none_or_raise(status);
}

/* Cancels on Ctrl-C, or if the user's callback raises. */
static int report_progress(void *callback, double fraction, const char *activity) {
    const PyGILState_STATE gil = PyGILState_Ensure();
    if (!PyErr_Occurred() && PyErr_CheckSignals() == 0 && callback != Py_None)
        Py_XDECREF(PyObject_CallFunction(callback, "ds", fraction, activity));
    const bool cancel = PyErr_Occurred() != NULL;
    PyGILState_Release(gil);
    return cancel;
}

static PyObject *tune(PyObject *Py_UNUSED(module), PyObject *args) {
    int quick;
    PyObject *callback;
    if (!PyArg_ParseTuple(args, "pO", &quick, &callback))
        return NULL;
    regsum_status status = REGSUM_OK;
    WITHOUT_GIL(status, regsum_tune(quick, report_progress, callback));
    return none_or_raise(status);
}

/* ---- Dynamics ------------------------------------------------------------------------------ */

static int as_system(PyObject *capsule, void *system) {
    return (*(regsum_system **)system = PyCapsule_GetPointer(capsule, system_name)) != NULL;
}

/* The capsule's context is the plan's capsule, which so outlives the system. */
static void system_destroy(PyObject *capsule) {
    regsum_system_destroy(PyCapsule_GetPointer(capsule, system_name));
    Py_XDECREF(PyCapsule_GetContext(capsule));
}

static PyObject *system_create(PyObject *Py_UNUSED(module), PyObject *args) {
    PyObject *plan_capsule, *x_array, *v_array, *m_array, *q_array, *weights_array;
    regsum_plan *plan;
    Py_ssize_t dim, count;
    double coupling;
    const char *integrator;
    if (!PyArg_ParseTuple(args, "OnnOOOOOdz", &plan_capsule, &dim, &count, &x_array, &v_array,
                          &m_array, &q_array, &weights_array, &coupling, &integrator) ||
        !as_plan(plan_capsule, &plan))
        return NULL;
    loans held = {.count = 0};
    const double *x = input(&held, x_array, count * dim);
    const double *v = input(&held, v_array, count * dim);
    const double *m = input(&held, m_array, count);
    const double *q = input(&held, q_array, count);
    const double *weights = input(&held, weights_array, count * count);
    regsum_system *system = NULL;
    regsum_status status = REGSUM_OK;
    WITHOUT_GIL(status, regsum_system_create(&system, plan, count, x, v, m, q, coupling));
    if (status == REGSUM_OK && weights)
        WITHOUT_GIL(status, regsum_system_set_weights(system, weights));
    if (succeeded(status) && integrator)
        status = regsum_system_set_integrator(system, integrator);
    give_back(&held);
    PyObject *capsule =
        succeeded(status) ? PyCapsule_New(system, system_name, system_destroy) : NULL;
    if (capsule)
        PyCapsule_SetContext(capsule, Py_NewRef(plan_capsule));
    else
        regsum_system_destroy(system);
    return capsule;
}

static PyObject *system_advance(PyObject *Py_UNUSED(module), PyObject *args) {
    regsum_system *system;
    double dt;
    Py_ssize_t steps;
    if (!PyArg_ParseTuple(args, "O&dn", as_system, &system, &dt, &steps))
        return NULL;
    regsum_status status = REGSUM_OK;
    WITHOUT_GIL(status, regsum_system_advance(system, dt, steps));
    return none_or_raise(status);
}

static PyObject *system_state(PyObject *Py_UNUSED(module), PyObject *args) {
    regsum_system *system;
    Py_ssize_t length;
    PyObject *x_array, *v_array;
    if (!PyArg_ParseTuple(args, "O&nOO", as_system, &system, &length, &x_array, &v_array))
        return NULL;
    loans held = {.count = 0};
    double *x = output(&held, x_array, length);
    double *v = output(&held, v_array, length);
    const regsum_status status = PyErr_Occurred() ? REGSUM_OK : regsum_system_state(system, x, v);
    give_back(&held);
    return none_or_raise(status);
}

static PyObject *system_steps(PyObject *Py_UNUSED(module), PyObject *capsule) {
    regsum_system *system;
    return as_system(capsule, &system) ? PyLong_FromSize_t(regsum_system_steps(system)) : NULL;
}

static PyObject *system_energy(PyObject *Py_UNUSED(module), PyObject *args) {
    regsum_system *system;
    int singular;
    if (!PyArg_ParseTuple(args, "O&p", as_system, &system, &singular))
        return NULL;
    double energy = 0;
    regsum_status status = REGSUM_OK;
    WITHOUT_GIL(status, singular ? regsum_system_singular_energy(system, &energy)
                                 : regsum_system_energy(system, &energy));
    return float_or_raise(status, energy);
}

static PyObject *system_momenta(PyObject *Py_UNUSED(module), PyObject *capsule) {
    regsum_system *system;
    double p[3], l[3];
    if (!as_system(capsule, &system) || !succeeded(regsum_system_momenta(system, p, l)))
        return NULL;
    return Py_BuildValue("(ddd)(ddd)", p[0], p[1], p[2], l[0], l[1], l[2]);
}

static PyObject *gravity_coupling(PyObject *Py_UNUSED(module), PyObject *args) {
    int dim;
    double newton;
    if (!PyArg_ParseTuple(args, "id", &dim, &newton))
        return NULL;
    return PyFloat_FromDouble(regsum_gravity_coupling(dim, newton));
}

/* ---- The kernel, and choosing eps ---------------------------------------------------------- */

static PyObject *kernel_at(PyObject *Py_UNUSED(module), PyObject *args) {
    regsum_kernel kernel;
    double radius, value, derivative, laplacian;
    if (!PyArg_ParseTuple(args, "iidd", &kernel.dim, &kernel.order, &kernel.eps, &radius) ||
        !succeeded(regsum_kernel_at(kernel, radius, &value, &derivative, &laplacian)))
        return NULL;
    return Py_BuildValue("ddd", value, derivative, laplacian);
}

static PyObject *eps_for_smoothing_error(PyObject *Py_UNUSED(module), PyObject *args) {
    int dim, order;
    double error, radius, eps = 0;
    if (!PyArg_ParseTuple(args, "iidd", &dim, &order, &error, &radius))
        return NULL;
    const regsum_status status = regsum_eps_for_smoothing_error(dim, order, error, radius, &eps);
    return float_or_raise(status, eps);
}

static PyObject *eps_for_modelling_error(PyObject *Py_UNUSED(module), PyObject *args) {
    regsum_system *system;
    double error, eps = 0;
    if (!PyArg_ParseTuple(args, "O&d", as_system, &system, &error))
        return NULL;
    regsum_status status = REGSUM_OK;
    WITHOUT_GIL(status, regsum_eps_for_modelling_error(system, error, &eps));
    return float_or_raise(status, eps);
}

static PyObject *version(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(args)) {
    return PyUnicode_FromString(regsum_version());
}

static PyMethodDef functions[] = {
    {"plan_create", plan_create, METH_VARARGS, NULL},
    {"plan_variant", plan_variant, METH_O, NULL},
    {"sum", sum, METH_VARARGS, NULL},
    {"plan_tune", plan_tune, METH_VARARGS, NULL},
    {"tune", tune, METH_VARARGS, NULL},
    {"system_create", system_create, METH_VARARGS, NULL},
    {"system_advance", system_advance, METH_VARARGS, NULL},
    {"system_state", system_state, METH_VARARGS, NULL},
    {"system_steps", system_steps, METH_O, NULL},
    {"system_energy", system_energy, METH_VARARGS, NULL},
    {"system_momenta", system_momenta, METH_O, NULL},
    {"gravity_coupling", gravity_coupling, METH_VARARGS, NULL},
    {"kernel_at", kernel_at, METH_VARARGS, NULL},
    {"eps_for_smoothing_error", eps_for_smoothing_error, METH_VARARGS, NULL},
    {"eps_for_modelling_error", eps_for_modelling_error, METH_VARARGS, NULL},
    {"version", version, METH_NOARGS, NULL},
    {NULL, NULL, 0, NULL},
};

PyMODINIT_FUNC PyInit__core(void) {
    static PyModuleDef module = {
        .m_base = PyModuleDef_HEAD_INIT, .m_name = "regsum._core", .m_methods = functions};
    return PyModuleDef_Init(&module);
}
