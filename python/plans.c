/* Plans, their sums, and tuning. */
#include "python/binding.h"

static const char plan_name[] = "regsum.plan";

int as_plan(PyObject *capsule, void *plan) {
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
    if (status == REGSUM_OK)
        status = regsum_plan_set_progress(plan, report_progress, Py_None);
    PyObject *capsule = succeeded(status) ? PyCapsule_New(plan, plan_name, plan_destroy) : NULL;
    if (!capsule)
        regsum_plan_destroy(plan);
    return capsule;
}

static PyObject *plan_variant(PyObject *Py_UNUSED(module), PyObject *capsule) {
    regsum_plan *plan;
    return as_plan(capsule, &plan) ? PyUnicode_FromString(regsum_plan_variant(plan)) : NULL;
}

/* ---- Sums ---------------------------------------------------------------------------------- */

/* As in regsum/_kernel.py. A batch has `layers` systems, and SETS has that many sets of weights. */
typedef enum { PLAIN, WEIGHTED, BATCH, SETS, VORTICES } sum_kind;

typedef struct {
    int kind;
    Py_ssize_t layers, sources, targets;
    const double *x, *q, *at;
    double *gradient, *potential;
} sum_call;

static regsum_status run_sum(regsum_plan *plan, const sum_call *c) {
    switch (c->kind) {
    case WEIGHTED:
        return regsum_sum_weighted(plan, c->sources, c->x, c->q, c->gradient, c->potential);
    case BATCH:
        return regsum_sum_batch(plan, c->layers, c->sources, c->x, c->q, c->gradient, c->potential);
    case SETS:
        return regsum_sum_many(plan, c->sources, c->x, c->layers, c->q, c->targets, c->at,
                               c->gradient, c->potential);
    case VORTICES:
        return regsum_vortex_velocity(plan, c->sources, c->x, c->q, c->targets, c->at, c->gradient);
    default:
        return c->at ? regsum_sum_at(plan, c->sources, c->x, c->q, c->targets, c->at, c->gradient,
                                     c->potential)
                     : regsum_sum(plan, c->sources, c->x, c->q, c->gradient, c->potential);
    }
}

static Py_ssize_t weights_per_source(const sum_call *call, Py_ssize_t dim) {
    if (call->kind == VORTICES)
        return dim == 3 ? 3 : 1;
    return call->kind == WEIGHTED ? call->sources : call->layers;
}

static PyObject *sum(PyObject *Py_UNUSED(module), PyObject *args) {
    regsum_plan *plan;
    sum_call call;
    Py_ssize_t dim;
    PyObject *x, *q, *at, *gradient, *potential;
    if (!PyArg_ParseTuple(args, "O&ninnnOOOOO", as_plan, &plan, &dim, &call.kind, &call.layers,
                          &call.sources, &call.targets, &x, &q, &at, &gradient, &potential))
        return NULL;
    if (call.kind != BATCH && call.kind != SETS)
        call.layers = 1;
    if (at == Py_None || call.kind == BATCH || call.kind == WEIGHTED)
        call.targets = call.sources;
    loans held = {.count = 0};
    call.x = input(&held, x, (call.kind == BATCH ? call.layers : 1) * call.sources * dim);
    call.q = input(&held, q, call.sources * weights_per_source(&call, dim));
    call.at = input(&held, at, call.targets * dim);
    call.gradient = output(&held, gradient, call.layers * call.targets * dim);
    call.potential = output(&held, potential, call.layers * call.targets);
    regsum_status status = REGSUM_OK;
    WITHOUT_GIL(status, run_sum(plan, &call));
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

static PyObject *tune(PyObject *Py_UNUSED(module), PyObject *args) {
    int quick;
    PyObject *callback;
    if (!PyArg_ParseTuple(args, "pO", &quick, &callback))
        return NULL;
    regsum_status status = REGSUM_OK;
    WITHOUT_GIL(status, regsum_tune(quick, report_progress, callback));
    return none_or_raise(status);
}

PyMethodDef plans_functions[] = {
    {"plan_create", plan_create, METH_VARARGS, NULL},
    {"plan_variant", plan_variant, METH_O, NULL},
    {"sum", sum, METH_VARARGS, NULL},
    {"plan_tune", plan_tune, METH_VARARGS, NULL},
    {"tune", tune, METH_VARARGS, NULL},
    {NULL, NULL, 0, NULL},
};
