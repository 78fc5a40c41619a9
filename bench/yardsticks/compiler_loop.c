/* The loop that a careful user would write, as fast as the compiler makes it: fast math, the widest
 * vectors, unit-stride sources, and the dimension and order as constants. */
#include <math.h>

#include "bench/yardsticks/yardsticks.h"

#define INLINE static inline __attribute__((always_inline))

INLINE double polynomial(const int degree, const double *c, double z) {
    double sum = degree ? c[degree] : 1;
#ifdef __clang__
#pragma clang loop unroll(full)
#else
#pragma GCC unroll 32
#endif
    for (int l = degree - 1; l >= 0; l--)
        sum = sum * z + c[l];
    return sum;
}

/* grad G = -x u^(-d/2) / S * sum_l c_l z^l, or with screening the sum that kernels/series.h gives.
 * A particle's own term is 0, so it needs no branch. */
INLINE void gradient_at(const int dim, const int order, const bool screened,
                        const bench_kernel *kernel, const rs_request *request,
                        const double *columns, size_t j) {
    const rs_series *series = kernel->series;
    const size_t count = request->sources;
    const double *x = columns, *y = dim > 1 ? x + count : x, *z = dim > 2 ? y + count : x;
    const double *at = request->at + j * dim, *q = request->q,
                 *c = screened ? kernel->screened.first : series->gradient;
    const double at_x = at[0], at_y = dim > 1 ? at[1] : 0, at_z = dim > 2 ? at[2] : 0;
    const double eps = series->eps, eps2 = eps * eps, kappa = series->physics.screening;
    const double of_s = kernel->screened.of_s;
    double gx = 0, gy = 0, gz = 0;
#pragma omp simd reduction(+ : gx, gy, gz)
    for (size_t k = 0; k < count; k++) {
        const double dx = at_x - x[k];
        const double dy = dim > 1 ? at_y - y[k] : 0;
        const double dz = dim > 2 ? at_z - z[k] : 0;
        const double u = eps2 + dx * dx + dy * dy + dz * dz;
        const double root = dim == 2 ? 0 : 1 / sqrt(u);
        const double inverse = dim == 2 ? 1 / u : root * root;
        const double s = kappa * u * root;
        const double sum =
            screened ? exp(-s) * (polynomial(2 * order, c, eps * root) + (dim == 3 ? of_s * s : 0))
                     : polynomial(order, c, eps2 * inverse);
        const double pull = q[k] * sum * (dim == 1 ? root : dim == 2 ? inverse : root * inverse);
        gx += pull * dx;
        gy += pull * dy;
        gz += pull * dz;
    }
    const double total[] = {gx, gy, gz};
    for (int a = 0; a < dim; a++)
        request->gradient[j * dim + a] = series->gradient_factor * total[a];
}

INLINE void with_constant_order(const int dim, const bool screened, const bench_kernel *kernel,
                                const rs_request *request, const double *columns, size_t j) {
#define ORDER(n)                                                                                   \
    case n:                                                                                        \
        gradient_at(dim, n, screened, kernel, request, columns, j);                                \
        break
    switch (kernel->series->order) {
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

static void unscreened_at(const bench_kernel *kernel, const rs_request *request,
                          const double *columns, size_t j) {
    if (kernel->series->dim == 1)
        with_constant_order(1, false, kernel, request, columns, j);
    else if (kernel->series->dim == 2)
        with_constant_order(2, false, kernel, request, columns, j);
    else
        with_constant_order(3, false, kernel, request, columns, j);
}

static void screened_at(const bench_kernel *kernel, const rs_request *request,
                        const double *columns, size_t j) {
    if (kernel->series->dim == 1)
        with_constant_order(1, true, kernel, request, columns, j);
    else
        with_constant_order(3, true, kernel, request, columns, j);
}

INLINE void with_constants(const bench_kernel *kernel, const rs_request *request,
                           const double *columns, size_t j) {
    if (kernel->series->physics.screening > 0)
        screened_at(kernel, request, columns, j);
    else
        unscreened_at(kernel, request, columns, j);
}

void COMPILER_LOOP(const bench_kernel *kernel, const rs_request *request, double *columns,
                   int threads) {
    const rs_series *series = kernel->series;
    for (size_t k = 0; k < request->sources; k++)
        for (int a = 0; a < series->dim; a++)
            columns[a * request->sources + k] = request->x[k * series->dim + a];
    if (threads == 1) { /* even a team of one costs more than a small sum */
        for (size_t j = 0; j < request->targets; j++)
            with_constants(kernel, request, columns, j);
        return;
    }
#pragma omp parallel for num_threads(threads)
    for (size_t j = 0; j < request->targets; j++)
        with_constants(kernel, request, columns, j);
}
