/* Which sums give a system its field. */
#include "dynamics/system.h"

static rs_request with_output(rs_request request, rs_field_kind kind, double *field) {
    *(kind == RS_FIELD_GRADIENT ? &request.gradient : &request.potential) = field;
    return request;
}

/* The sum of all the particles on each other. */
static rs_request whole_sum(const regsum_system *system, const double *widths, const double *q) {
    rs_request request =
        rs_request_self(system->count, system->x, system->weights ? system->weights : q);
    request.dense = system->weights != NULL;
    request.eps = widths;
    return request;
}

/* Uncharged particles are targets only. A swarm of tracers then costs O(sources x tracers), and
 * changes no bit of the sources' motion. */
typedef struct {
    rs_request at_sources, at_others;
} split_sum;

static split_sum split_by_charge(regsum_system *system, const double *widths, const double *q) {
    const size_t dim = system->dim, sources = system->sources;
    for (size_t i = 0; i < system->count; i++) {
        const size_t j = system->by_charge[i];
        system->sorted_q[i] = q[j];
        system->sorted_widths[i] = widths ? widths[j] : 0;
        for (size_t a = 0; a < dim; a++)
            system->sorted_x[i * dim + a] = system->x[j * dim + a];
    }
    split_sum split = {rs_request_self(sources, system->sorted_x, system->sorted_q),
                       rs_request_at(sources, system->sorted_x, system->sorted_q,
                                     system->count - sources, system->sorted_x + sources * dim)};
    if (widths) {
        split.at_sources.eps = split.at_others.eps = system->sorted_widths;
        split.at_others.target_eps = system->sorted_widths + sources;
    }
    return split;
}

static regsum_status run_split(regsum_system *system, regsum_plan *plan, split_sum split,
                               rs_field_kind kind, double *field) {
    const size_t size = kind == RS_FIELD_GRADIENT ? system->dim : 1;
    double *sorted = system->sorted_field;
    split.at_sources = with_output(split.at_sources, kind, sorted);
    split.at_others = with_output(split.at_others, kind, sorted + system->sources * size);
    regsum_status status = rs_plan_run(plan, &split.at_others);
    if (status == REGSUM_OK)
        status = rs_plan_run(plan, &split.at_sources);
    for (size_t i = 0; i < system->count && status == REGSUM_OK; i++)
        for (size_t a = 0; a < size; a++)
            field[system->by_charge[i] * size + a] = sorted[i * size + a];
    return status;
}

regsum_status rs_system_sum(regsum_system *system, rs_interaction interaction, rs_field_kind kind,
                            const double *q, double *field) {
    const rs_request whole = with_output(whole_sum(system, interaction.widths, q), kind, field);
    if (system->ranks)
        return system->ranks->sum(system->ranks->context, interaction.plan, &whole);
    if (rs_system_is_stopped(system))
        return REGSUM_ERROR_CANCELLED;
    if (!rs_system_splits_sums(system))
        return rs_plan_run(interaction.plan, &whole);
    return run_split(system, interaction.plan, split_by_charge(system, interaction.widths, q), kind,
                     field);
}

regsum_status rs_system_describe(regsum_system *system, size_t sets, const double *q,
                                 rs_problem *problem) {
    rs_request request = whole_sum(system, system->widths, q);
    request.sets = sets;
    if (rs_system_splits_sums(system)) {
        const split_sum split = split_by_charge(system, system->widths, q);
        request = split.at_others.targets > system->sources ? split.at_others : split.at_sources;
    }
    request.gradient = system->field;
    return system->ranks
               ? system->ranks->describe(system->ranks->context, system->plan, &request, problem)
               : rs_plan_describe(system->plan, &request, problem);
}
