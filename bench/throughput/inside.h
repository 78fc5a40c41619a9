/* What the benchmark needs from inside a plan, whose header uses C11 atomics that C++ cannot read.
 */
#ifndef REGSUM_BENCH_INSIDE_H
#define REGSUM_BENCH_INSIDE_H

#include "kernels/meter.h"
#include "tune/stages.h"

int bench_last_threads(const regsum_plan *plan);

/* That the method of the last sum keeps. */
size_t bench_last_bytes(const regsum_plan *plan);

regsum_status bench_create_plan(const rs_physics *physics, double tolerance, regsum_plan **plan);

/* Has later sums count their multiplies and time their phases, or with NULL stop. */
void bench_set_meter(regsum_plan *plan, rs_meter *meter);

regsum_status bench_describe(const regsum_plan *plan, const rs_request *request,
                             rs_problem *problem);

regsum_status bench_auto_stages(rs_problem like, rs_stages *stages);

/* What `auto` takes; or where that is the tree, the next best. */
regsum_status bench_direct_variant(rs_problem problem, const rs_variant **variant);

#endif
