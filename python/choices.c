/* The kernel's values, and choosing its settings. */
#include "python/binding.h"

static PyObject *kernel_at(PyObject *Py_UNUSED(module), PyObject *args) {
    regsum_kernel kernel;
    double kappa, radius, value, derivative, laplacian;
    if (!PyArg_ParseTuple(args, "iiddd", &kernel.dim, &kernel.order, &kernel.eps, &kappa,
                          &radius) ||
        !succeeded(
            regsum_screened_kernel_at(kernel, kappa, radius, &value, &derivative, &laplacian)))
        return NULL;
    return Py_BuildValue("ddd", value, derivative, laplacian);
}

static PyObject *eps_for_smoothing_error(PyObject *Py_UNUSED(module), PyObject *args) {
    int dim, order;
    double kappa, error, radius, eps = 0;
    if (!PyArg_ParseTuple(args, "iiddd", &dim, &order, &kappa, &error, &radius))
        return NULL;
    const regsum_status status =
        regsum_eps_for_screened_smoothing_error(dim, order, kappa, error, radius, &eps);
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

/* One choice as the fields of regsum.Advice, or None if there was no time to find it. */
static PyObject *advised_run(const regsum_advice *advice, regsum_advice_choice choice) {
    regsum_kernel kernel;
    const char *integrator;
    size_t steps;
    double seconds, error, coverage;
    const regsum_status status =
        regsum_advice_settings(advice, choice, &kernel, &integrator, &steps);
    if (status == REGSUM_ERROR_BUDGET && choice != REGSUM_ADVICE_BEST)
        return Py_NewRef(Py_None);
    if (status != REGSUM_OK && status != REGSUM_ERROR_ACCURACY)
        return none_or_raise(status);
    regsum_advice_forecast(advice, choice, &seconds, &error, &coverage);
    return Py_BuildValue("idnsdddO", kernel.order, kernel.eps, (Py_ssize_t)steps, integrator,
                         seconds, error, coverage, status == REGSUM_OK ? Py_True : Py_False);
}

static PyObject *advise(PyObject *Py_UNUSED(module), PyObject *args) {
    regsum_system *system;
    double time, error, budget;
    PyObject *callback;
    if (!PyArg_ParseTuple(args, "O&dddO", as_system, &system, &time, &error, &budget, &callback))
        return NULL;
    regsum_advice *advice = NULL;
    regsum_status status = REGSUM_OK;
    WITHOUT_GIL(status,
                regsum_advise(&advice, system, time, error, budget, report_progress, callback));
    PyObject *best = succeeded(status) ? advised_run(advice, REGSUM_ADVICE_BEST) : NULL;
    PyObject *both =
        best ? Py_BuildValue("NN", best, advised_run(advice, REGSUM_ADVICE_ORDER_0)) : NULL;
    regsum_advice_destroy(advice);
    return both;
}

PyMethodDef choices_functions[] = {
    {"advise", advise, METH_VARARGS, NULL},
    {"kernel_at", kernel_at, METH_VARARGS, NULL},
    {"eps_for_smoothing_error", eps_for_smoothing_error, METH_VARARGS, NULL},
    {"eps_for_modelling_error", eps_for_modelling_error, METH_VARARGS, NULL},
    {NULL, NULL, 0, NULL},
};
