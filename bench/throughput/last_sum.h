/* What a plan's last sum did. The plan's own header uses C11 atomics, which C++ cannot read. */
#ifndef REGSUM_BENCH_LAST_SUM_H
#define REGSUM_BENCH_LAST_SUM_H

#include "kernels/meter.h"
#include "regsum.h"

int bench_last_threads(const regsum_plan *plan);

/* Has later sums count their multiplies, or with NULL stop. */
void bench_set_meter(regsum_plan *plan, rs_meter *meter);

#endif
