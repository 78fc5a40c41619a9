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
    regsum_status status = regsum_plan_create(&plan, problem.kernel);
    if (status == REGSUM_OK)
        status = regsum_plan_set_tolerance(plan, problem.tolerance);
    while (status == REGSUM_OK) {
        rs_choice choice = {0};
        rs_chosen_by chosen_by;
        status = rs_plan_choose(plan, &problem, &choice, &chosen_by);
        *variant = choice.variant;
        if (status != REGSUM_OK || choice.variant->method != &rs_tree_method || problem.sources < 8)
            break;
        problem.sources -= problem.sources / 8;
        problem.targets -= problem.targets / 8;
    }
    regsum_plan_destroy(plan);
    return status;
}
