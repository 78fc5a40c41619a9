#include "bench/throughput/last_sum.h"

#include "plan/plan.h"

int bench_last_threads(const regsum_plan *plan) {
    return plan->last.threads;
}

void bench_set_meter(regsum_plan *plan, rs_meter *meter) {
    plan->meter = meter;
}
