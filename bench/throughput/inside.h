/* What the benchmark needs from inside a plan, whose header uses C11 atomics that C++ cannot read.
 */
#ifndef REGSUM_BENCH_INSIDE_H
#define REGSUM_BENCH_INSIDE_H

#include "kernels/meter.h"
#include "variants/variants.h"

int bench_last_threads(const regsum_plan *plan);

/* Has later sums count their multiplies, or with NULL stop. */
void bench_set_meter(regsum_plan *plan, rs_meter *meter);

regsum_status bench_describe(const regsum_plan *plan, const rs_request *request,
                             rs_problem *problem);

/* What `auto` takes; or where that is the tree, the next best. */
regsum_status bench_direct_variant(rs_problem problem, const rs_variant **variant);

#endif
