#include <math.h>

#include "kernels/reference.h"
#include "sum/plan.h"

regsum_status rs_plan_describe(const regsum_plan *plan, const rs_request *request,
                               rs_problem *problem) {
    for (size_t i = 0; i < request->sources * plan->kernel.dim; i++)
        if (!(fabs(request->x[i]) <= RS_MAX_LENGTH))
            return REGSUM_ERROR_POSITION;
    for (size_t i = 0; i < request->sources; i++)
        if (!(fabs(request->q[i]) <= RS_MAX_WEIGHT))
            return REGSUM_ERROR_WEIGHT;
    *problem = (rs_problem){plan->kernel,     plan->tolerance, request->sources,
                            request->targets, request->self,   2};
    return REGSUM_OK;
}

regsum_status rs_plan_run(regsum_plan *plan, const rs_request *request) {
    if (!plan)
        return REGSUM_ERROR_NULL;
    rs_problem problem;
    const regsum_status status = rs_plan_describe(plan, request, &problem);
    if (status != REGSUM_OK)
        return status;
    plan->last = (rs_choice){rs_variant_at(0), 1};
    rs_reference_sum(&plan->series, request);
    return REGSUM_OK;
}

regsum_status regsum_sum(regsum_plan *plan, size_t count, const double *x, const double *q,
                         double *gradient, double *potential) {
    return rs_plan_run(plan,
                       &(rs_request){count, x, q, count, x, true, false, gradient, potential});
}

regsum_status regsum_sum_at(regsum_plan *plan, size_t sources, const double *x, const double *q,
                            size_t targets, const double *at, double *gradient, double *potential) {
    return rs_plan_run(
        plan, &(rs_request){sources, x, q, targets, at, false, false, gradient, potential});
}

regsum_status regsum_sum_weighted(regsum_plan *plan, size_t count, const double *x,
                                  const double *weights, double *gradient, double *potential) {
    return rs_plan_run(plan,
                       &(rs_request){count, x, weights, count, x, true, true, gradient, potential});
}
