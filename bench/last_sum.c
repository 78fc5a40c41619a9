#include "bench/last_sum.h"

#include "sum/plan.h"

int bench_last_threads(const regsum_plan *plan) {
    return plan->last.threads;
}

double bench_last_multiplies(const regsum_plan *plan) {
    return plan->last_multiplies;
}
