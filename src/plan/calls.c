/* The public sums. Each lays its arguments out as a request. */
#include "plan/plan.h"
#include "plan/vortex.h"

/* With `at` NULL it is a self sum. */
static rs_request request_for(size_t sources, const double *x, const double *q, size_t targets,
                              const double *at) {
    return at ? rs_request_at(sources, x, q, targets, at) : rs_request_self(sources, x, q);
}

static inline regsum_status run(regsum_plan *plan, rs_request *request, double *gradient,
                                double *potential) {
    request->gradient = gradient;
    request->potential = potential;
    return rs_plan_run(plan, request);
}

/* A call that holds no sums has nothing to write. */
static regsum_status no_sums(const regsum_plan *plan, const rs_request *request) {
    if (!plan)
        return REGSUM_ERROR_NULL;
    return request->sources > RS_MAX_PARTICLES || request->targets > RS_MAX_PARTICLES
               ? REGSUM_ERROR_COUNT
               : REGSUM_OK;
}

regsum_status regsum_sum(regsum_plan *plan, size_t count, const double *x, const double *q,
                         double *gradient, double *potential) {
    rs_request request = rs_request_self(count, x, q);
    return run(plan, &request, gradient, potential);
}

regsum_status regsum_sum_at(regsum_plan *plan, size_t sources, const double *x, const double *q,
                            size_t targets, const double *at, double *gradient, double *potential) {
    rs_request request = rs_request_at(sources, x, q, targets, at);
    return run(plan, &request, gradient, potential);
}

regsum_status regsum_sum_weighted(regsum_plan *plan, size_t count, const double *x,
                                  const double *weights, double *gradient, double *potential) {
    rs_request request = rs_request_self(count, x, weights);
    request.dense = true;
    return run(plan, &request, gradient, potential);
}

regsum_status regsum_sum_batch(regsum_plan *plan, size_t systems, size_t count, const double *x,
                               const double *q, double *gradient, double *potential) {
    rs_request request = rs_request_self(count, x, q);
    request.systems = systems;
    return systems ? run(plan, &request, gradient, potential) : no_sums(plan, &request);
}

regsum_status regsum_sum_many(regsum_plan *plan, size_t sources, const double *x, size_t sets,
                              const double *q, size_t targets, const double *at, double *gradient,
                              double *potential) {
    rs_request request = request_for(sources, x, q, targets, at);
    request.sets = sets;
    return sets ? run(plan, &request, gradient, potential) : no_sums(plan, &request);
}

regsum_status regsum_vortex_velocity(regsum_plan *plan, size_t sources, const double *x,
                                     const double *strength, size_t targets, const double *at,
                                     double *velocity) {
    rs_request request = request_for(sources, x, strength, targets, at);
    if (!plan || (sources && (!x || !strength)) || (request.targets && !velocity))
        return REGSUM_ERROR_NULL;
    const int dim = plan->physics.kernel.dim;
    request.sets = rs_vortex_sets(dim);
    if (dim == 3 && sources <= RS_MAX_PARTICLES) {
        double *q =
            rs_buffer_reserve(rs_plan_buffer(plan, RS_BUFFER_VORTEX), 3 * sources, sizeof *q);
        if (!q)
            return REGSUM_ERROR_MEMORY;
        rs_vortex_weights(dim, sources, strength, q);
        request.q = q;
    }
    return rs_plan_run_vortices(plan, &request, velocity);
}

regsum_status rs_request_take_outputs(rs_request *request, size_t count,
                                      const regsum_output *outputs, double **velocity) {
    rs_outputs summed = {{NULL}};
    *velocity = NULL;
    if (count && !outputs)
        return REGSUM_ERROR_NULL;
    for (const regsum_output *output = outputs; count > 0; count--, output++) {
        const unsigned quantity = output->quantity;
        if (quantity > REGSUM_VELOCITY)
            return REGSUM_ERROR_QUANTITY;
        double **place = quantity < RS_QUANTITIES ? &summed.of[quantity] : velocity;
        if (*place && output->values)
            return REGSUM_ERROR_QUANTITY;
        *place = output->values ? output->values : *place;
    }
    rs_request_set_outputs(request, summed);
    return REGSUM_OK;
}

regsum_status regsum_evaluate(regsum_plan *plan, size_t systems, size_t sets, size_t sources,
                              const double *x, const double *q, const double *eps, size_t targets,
                              const double *at, const double *target_eps, size_t output_count,
                              const regsum_output *outputs) {
    rs_request request = request_for(sources, x, q, targets, at);
    request.eps = eps;
    request.target_eps = at ? target_eps : NULL;
    request.sets = sets;
    request.systems = systems > 1 ? systems : 0;
    double *velocity = NULL;
    const regsum_status status =
        rs_request_take_outputs(&request, output_count, outputs, &velocity);
    if (status != REGSUM_OK)
        return status;
    if (!plan || !systems || !sets)
        return no_sums(plan, &request);
    return velocity ? rs_plan_run_vortices(plan, &request, velocity) : rs_plan_run(plan, &request);
}
