/* Which sums give a system its field. */
#include "dynamics/system.h"

/* Uncharged particles are targets only. A swarm of tracers then costs O(sources x tracers), and
 * changes no bit of the sources' motion. */
static regsum_status field_of_sources(regsum_system *system, regsum_plan *plan, rs_field_kind kind,
                                      const double *unsorted_q, double *unsorted_field) {
    const size_t dim = plan->physics.kernel.dim, count = system->count, sources = system->sources;
    const size_t width = kind == RS_FIELD_GRADIENT ? dim : 1;
    double *x = system->sorted_x, *q = system->sorted_q, *field = system->sorted_field;
    for (size_t i = 0; i < count; i++) {
        q[i] = unsorted_q[system->by_charge[i]];
        for (size_t a = 0; a < dim; a++)
            x[i * dim + a] = system->x[system->by_charge[i] * dim + a];
    }

    const double *at = x + sources * dim;
    double *field_at = field + sources * width;
    const bool gradient = kind == RS_FIELD_GRADIENT;
    regsum_status status = regsum_sum_at(plan, sources, x, q, count - sources, at,
                                         gradient ? field_at : NULL, gradient ? NULL : field_at);
    if (status == REGSUM_OK)
        status = regsum_sum(plan, sources, x, q, gradient ? field : NULL, gradient ? NULL : field);
    if (status != REGSUM_OK)
        return status;

    for (size_t i = 0; i < count; i++)
        for (size_t a = 0; a < width; a++)
            unsorted_field[system->by_charge[i] * width + a] = field[i * width + a];
    return REGSUM_OK;
}

regsum_status rs_system_sum(regsum_system *system, regsum_plan *plan, rs_field_kind kind,
                            const double *q, double *field) {
    double *gradient = kind == RS_FIELD_GRADIENT ? field : NULL;
    double *potential = kind == RS_FIELD_POTENTIAL ? field : NULL;
    if (system->ranks)
        return system->ranks->sum(system->ranks->context, plan, system->count, system->x, q,
                                  gradient, potential);
    if (rs_system_is_stopped(system))
        return REGSUM_ERROR_CANCELLED;
    if (system->weights)
        return regsum_sum_weighted(plan, system->count, system->x, system->weights, gradient,
                                   potential);
    if (system->by_charge)
        return field_of_sources(system, plan, kind, q, field);
    return regsum_sum(plan, system->count, system->x, q, gradient, potential);
}

regsum_status rs_system_describe(regsum_system *system, rs_problem *problem) {
    const rs_request request = {.sources = system->count,
                                .x = system->x,
                                .q = system->q,
                                .targets = system->count,
                                .at = system->x,
                                .self = true,
                                .gradient = system->field};
    const regsum_status status = rs_plan_describe(system->plan, &request, problem);
    if (status == REGSUM_OK && system->weights) {
        problem->tolerance = 0;
    } else if (status == REGSUM_OK && !system->ranks) {
        const size_t others = system->count - system->sources;
        problem->self = system->sources >= others;
        problem->sources = system->sources;
        problem->targets = problem->self ? system->sources : others;
    }
    return status;
}
