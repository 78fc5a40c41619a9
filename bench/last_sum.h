/* What a plan's last sum did. The plan's own header uses C11 atomics, which C++ cannot read. */
#ifndef REGSUM_BENCH_LAST_SUM_H
#define REGSUM_BENCH_LAST_SUM_H

#include "regsum.h"

int bench_last_threads(const regsum_plan *plan);
double bench_last_multiplies(const regsum_plan *plan);

#endif
