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
    double periods[3], kappa, tolerance;
    int threads;
    const char *variant;
    if (!PyArg_ParseTuple(args, "iid(ddd)ddis", &kernel.dim, &kernel.order, &kernel.eps,
                          &periods[0], &periods[1], &periods[2], &kappa, &tolerance, &threads,
                          &variant))
        return NULL;
    regsum_plan *plan;
    regsum_status status = regsum_plan_create(&plan, kernel);
    if (status == REGSUM_OK)
        status = regsum_plan_set_box(plan, periods);
    if (status == REGSUM_OK)
        status = regsum_plan_set_screening(plan, kappa);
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

/* The inputs of regsum_evaluate. */
typedef struct {
    int is_batch;
    Py_ssize_t dim, systems, sets, sources, targets;
    const double *x, *q, *eps, *at, *target_eps;
} problem;

/* From a regsum._problem.Problem. False with an exception set. */
static bool borrow_problem(loans *held, PyObject *tuple, problem *p) {
    PyObject *x, *q, *eps, *at, *target_eps;
    if (!PyArg_ParseTuple(tuple, "npnnnnOOOOO", &p->dim, &p->is_batch, &p->systems, &p->sets,
                          &p->sources, &p->targets, &x, &q, &eps, &at, &target_eps))
        return false;
    if (at == Py_None)
        p->targets = p->sources;
    p->x = input(held, x, p->systems * p->sources * p->dim);
    p->q = input(held, q, p->systems * p->sets * p->sources);
    p->eps = input(held, eps, p->systems * p->sources);
    p->at = input(held, at, p->systems * p->targets * p->dim);
    p->target_eps = input(held, target_eps, p->systems * p->targets);
    return !PyErr_Occurred();
}

static regsum_status run_sum(regsum_plan *plan, const problem *p, double *gradient,
                             double *potential, double *hessian, double *velocity) {
    /* regsum_evaluate would take a batch of one for a plain sum, whose rounding differs. */
    if (p->is_batch && p->sets == 1 && !p->eps && !p->at && !hessian && !velocity)
        return regsum_sum_batch(plan, p->systems, p->sources, p->x, p->q, gradient, potential);
    const regsum_output outputs[] = {{REGSUM_GRADIENT, gradient},
                                     {REGSUM_POTENTIAL, potential},
                                     {REGSUM_HESSIAN, hessian},
                                     {REGSUM_VELOCITY, velocity}};
    return regsum_evaluate(plan, p->systems, p->sets, p->sources, p->x, p->q, p->eps, p->targets,
                           p->at, p->target_eps, sizeof outputs / sizeof *outputs, outputs);
}

static PyObject *evaluate(PyObject *Py_UNUSED(module), PyObject *args) {
    regsum_plan *plan;
    PyObject *tuple, *arrays[4];
    if (!PyArg_ParseTuple(args, "O&O!OOOO", as_plan, &plan, &PyTuple_Type, &tuple, &arrays[0],
                          &arrays[1], &arrays[2], &arrays[3]))
        return NULL;
    loans held = {.count = 0};
    problem p;
    regsum_status status = REGSUM_OK;
    if (borrow_problem(&held, tuple, &p)) {
        const Py_ssize_t points = p.systems * p.targets;
        double *gradient = output(&held, arrays[0], p.sets * points * p.dim);
        double *potential = output(&held, arrays[1], p.sets * points);
        double *hessian = output(&held, arrays[2], p.sets * points * p.dim * p.dim);
        double *velocity = output(&held, arrays[3], points * p.dim);
        WITHOUT_GIL(status, run_sum(plan, &p, gradient, potential, hessian, velocity));
    }
    give_back(&held);
    return none_or_raise(status);
}

static PyObject *sum_weighted(PyObject *Py_UNUSED(module), PyObject *args) {
    regsum_plan *plan;
    Py_ssize_t dim, count;
    PyObject *x_array, *weights_array, *gradient_array, *potential_array;
    if (!PyArg_ParseTuple(args, "O&nnOOOO", as_plan, &plan, &dim, &count, &x_array, &weights_array,
                          &gradient_array, &potential_array))
        return NULL;
    loans held = {.count = 0};
    const double *x = input(&held, x_array, count * dim);
    const double *weights = input(&held, weights_array, count * count);
    double *gradient = output(&held, gradient_array, count * dim);
    double *potential = output(&held, potential_array, count);
    regsum_status status = REGSUM_OK;
    WITHOUT_GIL(status, regsum_sum_weighted(plan, count, x, weights, gradient, potential));
    give_back(&held);
    return none_or_raise(status);
}

/* ---- Tuning -------------------------------------------------------------------------------- */

static PyObject *plan_tune(PyObject *Py_UNUSED(module), PyObject *args) {
    regsum_plan *plan;
    PyObject *tuple;
    if (!PyArg_ParseTuple(args, "O&O!", as_plan, &plan, &PyTuple_Type, &tuple))
        return NULL;
    loans held = {.count = 0};
    problem p;
    regsum_status status = REGSUM_OK;
    if (borrow_problem(&held, tuple, &p))
        WITHOUT_GIL(status, regsum_plan_tune(plan, p.sources, p.x, p.q, p.targets, p.at));
    give_back(&held);
    return none_or_raise(status);
}

static PyObject *tolerance_for_rms(PyObject *Py_UNUSED(module), PyObject *args) {
    regsum_plan *plan;
    PyObject *tuple;
    double rms, tolerance = 0;
    if (!PyArg_ParseTuple(args, "O&O!d", as_plan, &plan, &PyTuple_Type, &tuple, &rms))
        return NULL;
    loans held = {.count = 0};
    problem p;
    regsum_status status = REGSUM_OK;
    if (borrow_problem(&held, tuple, &p))
        WITHOUT_GIL(status, regsum_tolerance_for_rms(plan, p.sources, p.x, p.q, p.eps, p.targets,
                                                     p.at, p.target_eps, rms, &tolerance));
    give_back(&held);
    return float_or_raise(status, tolerance);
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
    {"evaluate", evaluate, METH_VARARGS, NULL},
    {"sum_weighted", sum_weighted, METH_VARARGS, NULL},
    {"tolerance_for_rms", tolerance_for_rms, METH_VARARGS, NULL},
    {"plan_tune", plan_tune, METH_VARARGS, NULL},
    {"tune", tune, METH_VARARGS, NULL},
    {NULL, NULL, 0, NULL},
};
