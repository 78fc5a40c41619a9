#include "bench/throughput/inside.h"

#include "plan/plan.h"

int bench_last_threads(const regsum_plan *plan) {
    return plan->last.threads;
}

void bench_set_meter(regsum_plan *plan, rs_meter *meter) {
    plan->meter = meter;
}

regsum_status bench_describe(const regsum_plan *plan, const rs_request *request,
                             rs_problem *problem) {
    return rs_plan_describe(plan, request, problem);
}

regsum_status bench_direct_variant(rs_problem problem, const rs_variant **variant) {
    regsum_plan *plan;
    regsum_status status = regsum_plan_create(&plan, problem.physics.kernel);
    if (status == REGSUM_OK)
        status = regsum_plan_set_tolerance(plan, problem.tolerance);
    rs_choice choice = {0};
    rs_chosen_by chosen_by;
    if (status == REGSUM_OK)
        status = rs_plan_choose(plan, &problem, &choice, &chosen_by);
    if (status == REGSUM_OK)
        *variant = choice.variant->method->is_hierarchical
                       ? rs_fastest(plan->profile, &problem, true)
                       : choice.variant;
    regsum_plan_destroy(plan);
    return status;
}
