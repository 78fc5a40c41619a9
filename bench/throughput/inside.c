#include "bench/throughput/inside.h"

#include "plan/plan.h"

int bench_last_threads(const regsum_plan *plan) {
    return plan->last.threads;
}

size_t bench_last_bytes(const regsum_plan *plan) {
    const rs_buffer *kept = plan->memory[rs_method_number(plan->last.variant->method)];
    size_t bytes = 0;
    for (size_t i = 0; i < RS_METHOD_BUFFERS; i++)
        bytes += kept[i].bytes;
    return bytes;
}

void bench_set_meter(regsum_plan *plan, rs_meter *meter) {
    plan->meter = meter;
}

regsum_status bench_describe(const regsum_plan *plan, const rs_request *request,
                             rs_problem *problem) {
    return rs_plan_describe(plan, request, problem);
}

regsum_status bench_create_plan(const rs_physics *physics, double tolerance, regsum_plan **plan) {
    const regsum_status status = rs_plan_create_for(plan, physics);
    return status == REGSUM_OK ? regsum_plan_set_tolerance(*plan, tolerance) : status;
}

regsum_status bench_auto_stages(rs_problem like, rs_stages *stages) {
    regsum_plan *plan;
    regsum_status status = bench_create_plan(&like.physics, like.tolerance, &plan);
    if (status == REGSUM_OK)
        status = rs_stages_of(plan, like, stages);
    regsum_plan_destroy(plan);
    return status;
}

regsum_status bench_direct_variant(rs_problem problem, const rs_variant **variant) {
    regsum_plan *plan;
    regsum_status status = bench_create_plan(&problem.physics, problem.tolerance, &plan);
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
