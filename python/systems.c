/* Particles and vortices in motion. */
#include "python/binding.h"

#include <math.h>
#include <string.h>

#include "dynamics/built_in_fields.h"

static const char system_name[] = "regsum.system";

int as_system(PyObject *capsule, void *system) {
    return (*(regsum_system **)system = PyCapsule_GetPointer(capsule, system_name)) != NULL;
}

/* The capsule's context is the plan's capsule, which so outlives the system. */
static void system_destroy(PyObject *capsule) {
    regsum_system_destroy(PyCapsule_GetPointer(capsule, system_name));
    Py_XDECREF(PyCapsule_GetContext(capsule));
}

/* Finishes a system whose creation gave `status`, or destroys it and raises. */
static PyObject *wrap(regsum_status status, regsum_system *system, PyObject *plan_capsule,
                      const char *integrator) {
    if (succeeded(status) && integrator)
        status = regsum_system_set_integrator(system, integrator);
    PyObject *capsule =
        succeeded(status) ? PyCapsule_New(system, system_name, system_destroy) : NULL;
    if (capsule)
        PyCapsule_SetContext(capsule, Py_NewRef(plan_capsule));
    else
        regsum_system_destroy(system);
    return capsule;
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
    give_back(&held);
    return wrap(status, system, plan_capsule, integrator);
}

static PyObject *system_create_vortices(PyObject *Py_UNUSED(module), PyObject *args) {
    PyObject *plan_capsule, *x_array, *circulation_array, *filament_array;
    regsum_plan *plan;
    Py_ssize_t dim, count;
    const char *integrator;
    if (!PyArg_ParseTuple(args, "OnnOOOz", &plan_capsule, &dim, &count, &x_array,
                          &circulation_array, &filament_array, &integrator) ||
        !as_plan(plan_capsule, &plan))
        return NULL;
    loans held = {.count = 0};
    const double *x = input(&held, x_array, count * dim);
    const double *circulation = input(&held, circulation_array, count);
    const int *filament = input_labels(&held, filament_array, count);
    regsum_system *system = NULL;
    regsum_status status = REGSUM_OK;
    WITHOUT_GIL(status,
                regsum_system_create_vortices(&system, plan, count, x, circulation, filament));
    give_back(&held);
    return wrap(status, system, plan_capsule, integrator);
}

static PyObject *system_set_widths(PyObject *Py_UNUSED(module), PyObject *args) {
    regsum_system *system;
    Py_ssize_t count;
    PyObject *eps_array;
    if (!PyArg_ParseTuple(args, "O&nO", as_system, &system, &count, &eps_array))
        return NULL;
    loans held = {.count = 0};
    const double *eps = input(&held, eps_array, count);
    regsum_status status = REGSUM_OK;
    WITHOUT_GIL(status, regsum_system_set_widths(system, eps));
    give_back(&held);
    return none_or_raise(status);
}

static PyObject *system_set_time(PyObject *Py_UNUSED(module), PyObject *args) {
    regsum_system *system;
    double time;
    if (!PyArg_ParseTuple(args, "O&d", as_system, &system, &time))
        return NULL;
    return none_or_raise(regsum_system_set_time(system, time));
}

/* ---- Outside fields ------------------------------------------------------------------------ */

static PyObject *system_add_external(PyObject *Py_UNUSED(module), PyObject *args) {
    regsum_system *system;
    int dim;
    const char *text;
    if (!PyArg_ParseTuple(args, "O&is", as_system, &system, &dim, &text))
        return NULL;
    rs_built_in_field field;
    const char *fault = rs_built_in_field_parse(text, dim, &field);
    return fault ? PyErr_Format(PyExc_ValueError, "external='%s': %s", text, fault)
                 : none_or_raise(regsum_system_add_external(system, text));
}

/* `field` is the tuple (function, dim). The function gets a copy of the positions, since a view of
 * them could outlive the system. */
static void call_field(PyObject *field, double time, Py_ssize_t count, const double *x,
                       double *acceleration, double *potential) {
    PyObject *function;
    Py_ssize_t dim;
    if (!PyArg_ParseTuple(field, "On", &function, &dim))
        return;
    PyObject *result =
        PyObject_CallFunction(function, "dy#O", time, (const char *)x,
                              count * dim * (Py_ssize_t)sizeof *x, potential ? Py_True : Py_False);
    if (!result)
        return;
    loans held = {.count = 0};
    const Py_ssize_t length = potential ? count : count * dim;
    const double *values = input(&held, result, length);
    if (values && !PyErr_Occurred())
        memcpy(potential ? potential : acceleration, values, length * sizeof *values);
    give_back(&held);
    Py_DECREF(result);
}

/* A regsum_external. An exception stays set, and the call that asked then raises it. */
static int relay_field(void *field, double time, size_t count, const double *x,
                       double *acceleration, double *potential) {
    const PyGILState_STATE gil = PyGILState_Ensure();
    if (!PyErr_Occurred())
        call_field(field, time, (Py_ssize_t)count, x, acceleration, potential);
    const bool failed = PyErr_Occurred() != NULL;
    PyGILState_Release(gil);
    return failed;
}

/* The caller keeps the tuple alive for as long as the system. */
static PyObject *system_set_external(PyObject *Py_UNUSED(module), PyObject *args) {
    regsum_system *system;
    PyObject *field;
    if (!PyArg_ParseTuple(args, "O&O!", as_system, &system, &PyTuple_Type, &field))
        return NULL;
    return none_or_raise(regsum_system_set_external(system, relay_field, field));
}

/* ---- Stepping and reading ------------------------------------------------------------------ */

static PyObject *system_advance(PyObject *Py_UNUSED(module), PyObject *args) {
    regsum_system *system;
    double dt;
    Py_ssize_t steps;
    if (!PyArg_ParseTuple(args, "O&dn", as_system, &system, &dt, &steps))
        return NULL;
    regsum_status status = REGSUM_OK;
    WITHOUT_GIL(status, regsum_system_advance(system, dt, steps));
    if (status != REGSUM_OK && !PyErr_Occurred())
        return PyErr_Format(exception_for(status), "step %zu: %s", regsum_system_steps(system) + 1,
                            regsum_strerror(status));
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

static PyObject *system_time(PyObject *Py_UNUSED(module), PyObject *capsule) {
    regsum_system *system;
    return as_system(capsule, &system) ? PyFloat_FromDouble(regsum_system_time(system)) : NULL;
}

/* Filaments have no singular energy, and give NaN. */
static PyObject *system_energy(PyObject *Py_UNUSED(module), PyObject *args) {
    regsum_system *system;
    int singular;
    if (!PyArg_ParseTuple(args, "O&p", as_system, &system, &singular))
        return NULL;
    double energy = 0;
    regsum_status status = REGSUM_OK;
    WITHOUT_GIL(status, singular ? regsum_system_singular_energy(system, &energy)
                                 : regsum_system_energy(system, &energy));
    return status == REGSUM_ERROR_VORTICES ? PyFloat_FromDouble(NAN)
                                           : float_or_raise(status, energy);
}

/* What to tell the user if the run has blown up, else None. */
static PyObject *system_check_energy(PyObject *Py_UNUSED(module), PyObject *args) {
    regsum_system *system;
    double initial;
    if (!PyArg_ParseTuple(args, "O&d", as_system, &system, &initial))
        return NULL;
    regsum_status status = REGSUM_OK;
    WITHOUT_GIL(status, regsum_system_check_energy(system, initial));
    return status == REGSUM_ERROR_BLOWN_UP ? PyUnicode_FromString(regsum_strerror(status))
                                           : none_or_raise(status);
}

/* When a gap first passed eps and what to tell the user, else None. */
static PyObject *system_check_gaps(PyObject *Py_UNUSED(module), PyObject *capsule) {
    regsum_system *system;
    if (!as_system(capsule, &system))
        return NULL;
    double time = 0;
    const regsum_status status = regsum_system_check_gaps(system, &time);
    return status == REGSUM_ERROR_GAP ? Py_BuildValue("ds", time, regsum_strerror(status))
                                      : none_or_raise(status);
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

PyMethodDef systems_functions[] = {
    {"system_create", system_create, METH_VARARGS, NULL},
    {"system_create_vortices", system_create_vortices, METH_VARARGS, NULL},
    {"system_set_widths", system_set_widths, METH_VARARGS, NULL},
    {"system_set_time", system_set_time, METH_VARARGS, NULL},
    {"system_add_external", system_add_external, METH_VARARGS, NULL},
    {"system_set_external", system_set_external, METH_VARARGS, NULL},
    {"system_advance", system_advance, METH_VARARGS, NULL},
    {"system_state", system_state, METH_VARARGS, NULL},
    {"system_steps", system_steps, METH_O, NULL},
    {"system_time", system_time, METH_O, NULL},
    {"system_energy", system_energy, METH_VARARGS, NULL},
    {"system_check_energy", system_check_energy, METH_VARARGS, NULL},
    {"system_check_gaps", system_check_gaps, METH_O, NULL},
    {"system_momenta", system_momenta, METH_O, NULL},
    {"gravity_coupling", gravity_coupling, METH_VARARGS, NULL},
    {NULL, NULL, 0, NULL},
};
