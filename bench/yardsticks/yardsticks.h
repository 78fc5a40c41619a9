/* What the variants are measured against. Each is compiled once for each instruction set. */
#ifndef REGSUM_BENCH_YARDSTICKS_H
#define REGSUM_BENCH_YARDSTICKS_H

#include "kernels/request.h"
#include "kernels/series.h"

#define BENCH_COMPILER_LOOP_MAX_ORDER 10

typedef struct {
    const rs_series *series;
    rs_screened_sum screened; /* the gradient's, if the series has screening */
} bench_kernel;

/* The gradient by a plain loop that the compiler vectorizes. Needs eps > 0, no screening in 2D,
 * and room in `columns` for a copy of the sources' positions. */
typedef void bench_compiler_loop(const bench_kernel *kernel, const rs_request *request,
                                 double *columns, int threads);

/* Keeps the multiply pipes full for `rounds` rounds. Returns the double lanes multiplied. */
typedef double bench_fma_burst(long rounds);

bench_compiler_loop bench_compiler_loop_base, bench_compiler_loop_avx2, bench_compiler_loop_avx512;
bench_fma_burst bench_fma_burst_base, bench_fma_burst_avx2, bench_fma_burst_avx512;

#endif
