/* The loop that a careful user would write, as fast as the compiler makes it: fast math, the widest
 * vectors, unit-stride sources, and the dimension and order as constants. */
#include <math.h>

#include "bench/yardsticks/yardsticks.h"

#define INLINE static inline __attribute__((always_inline))

/* grad G = -x u^(-d/2) / S * sum_l c_l z^l. A particle's own term is 0, so it needs no branch. */
INLINE void gradient_at(const int dim, const int order, const rs_series *series,
                        const rs_request *request, const double *columns, size_t j) {
    const size_t count = request->sources;
    const double *x = columns, *y = dim > 1 ? x + count : x, *z = dim > 2 ? y + count : x;
    const double *at = request->at + j * dim, *q = request->q, *c = series->gradient;
    const double at_x = at[0], at_y = dim > 1 ? at[1] : 0, at_z = dim > 2 ? at[2] : 0;
    const double eps2 = series->eps * series->eps;
    double gx = 0, gy = 0, gz = 0;
#pragma omp simd reduction(+ : gx, gy, gz)
    for (size_t k = 0; k < count; k++) {
        const double dx = at_x - x[k];
        const double dy = dim > 1 ? at_y - y[k] : 0;
        const double dz = dim > 2 ? at_z - z[k] : 0;
        const double u = eps2 + dx * dx + dy * dy + dz * dz;
        const double root = dim == 2 ? 0 : 1 / sqrt(u);
        const double inverse = dim == 2 ? 1 / u : root * root;
        double sum = order ? c[order] : 1;
#ifdef __clang__
#pragma clang loop unroll(full)
#else
#pragma GCC unroll 16
#endif
        for (int l = order - 1; l >= 0; l--)
            sum = sum * (eps2 * inverse) + c[l];
        const double pull = q[k] * sum * (dim == 1 ? root : dim == 2 ? inverse : root * inverse);
        gx += pull * dx;
        gy += pull * dy;
        gz += pull * dz;
    }
    const double total[] = {gx, gy, gz};
    for (int a = 0; a < dim; a++)
        request->gradient[j * dim + a] = series->gradient_factor * total[a];
}

INLINE void with_constant_order(const int dim, const rs_series *series, const rs_request *request,
                                const double *columns, size_t j) {
#define ORDER(n)                                                                                   \
    case n:                                                                                        \
        gradient_at(dim, n, series, request, columns, j);                                          \
        break
    switch (series->order) {
        ORDER(0);
        ORDER(1);
        ORDER(2);
        ORDER(3);
        ORDER(4);
        ORDER(5);
        ORDER(6);
        ORDER(7);
        ORDER(8);
        ORDER(9);
        ORDER(BENCH_COMPILER_LOOP_MAX_ORDER);
    default:
        break;
    }
}

static void with_constants(const rs_series *series, const rs_request *request,
                           const double *columns, size_t j) {
    if (series->dim == 1)
        with_constant_order(1, series, request, columns, j);
    else if (series->dim == 2)
        with_constant_order(2, series, request, columns, j);
    else
        with_constant_order(3, series, request, columns, j);
}

void COMPILER_LOOP(const rs_series *series, const rs_request *request, double *columns,
                   int threads) {
    for (size_t k = 0; k < request->sources; k++)
        for (int a = 0; a < series->dim; a++)
            columns[a * request->sources + k] = request->x[k * series->dim + a];
    if (threads == 1) { /* even a team of one costs more than a small sum */
        for (size_t j = 0; j < request->targets; j++)
            with_constants(series, request, columns, j);
        return;
    }
#pragma omp parallel for num_threads(threads)
    for (size_t j = 0; j < request->targets; j++)
        with_constants(series, request, columns, j);
}
