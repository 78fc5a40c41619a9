/* Calls that hold several sums. */
#include <string.h>

#include "plan/plan.h"

/* `count` sums in a row, whose points are `x_stride` apart. The results are held back until all
 * have succeeded. */
static regsum_status run_each(regsum_plan *plan, const rs_request *all, size_t count,
                              size_t x_stride) {
    const size_t gradients = all->gradient ? all->targets * plan->kernel.dim : 0;
    const size_t potentials = all->potential ? all->targets : 0;
    double *held = rs_buffer_reserve(rs_plan_buffer(plan, RS_BUFFER_RESULTS),
                                     count * (gradients + potentials), sizeof *held);
    if (!held)
        return REGSUM_ERROR_MEMORY;
    for (size_t i = 0; i < count; i++) {
        rs_request one = *all;
        one.x += i * x_stride;
        one.at += i * x_stride;
        one.q += i * all->sources;
        one.gradient = gradients ? held + i * gradients : NULL;
        one.potential = potentials ? held + count * gradients + i * potentials : NULL;
        const regsum_status status = rs_plan_run(plan, &one);
        if (status != REGSUM_OK)
            return status;
    }
    if (gradients)
        memcpy(all->gradient, held, count * gradients * sizeof *held);
    if (potentials)
        memcpy(all->potential, held + count * gradients, count * potentials * sizeof *held);
    return REGSUM_OK;
}

static regsum_status check(const regsum_plan *plan, const rs_request *all, size_t count) {
    if (!plan || (count && all->sources && (!all->x || !all->q)))
        return REGSUM_ERROR_NULL;
    return count > RS_MAX_PARTICLES || all->sources > RS_MAX_PARTICLES ||
                   all->targets > RS_MAX_PARTICLES || count * all->targets > (size_t)1 << 48
               ? REGSUM_ERROR_COUNT
               : REGSUM_OK;
}

regsum_status regsum_sum_batch(regsum_plan *plan, size_t systems, size_t count, const double *x,
                               const double *q, double *gradient, double *potential) {
    const rs_request all = {count, x, q, count, x, true, false, gradient, potential};
    const regsum_status status = check(plan, &all, systems);
    return status == REGSUM_OK ? run_each(plan, &all, systems, count * plan->kernel.dim) : status;
}

regsum_status regsum_sum_many(regsum_plan *plan, size_t sources, const double *x, size_t sets,
                              const double *q, size_t targets, const double *at, double *gradient,
                              double *potential) {
    const rs_request all = {sources, x,        q,        at ? targets : sources, at ? at : x, !at,
                            false,   gradient, potential};
    const regsum_status status = check(plan, &all, sets);
    return status == REGSUM_OK ? run_each(plan, &all, sets, 0) : status;
}
