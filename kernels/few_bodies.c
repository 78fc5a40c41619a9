#include "kernels/few_bodies.h"

#include "kernels/scalar.h"

/* Particle j meets those before it, so its own sums are written whole and never cleared. */
static inline __attribute__((always_inline)) void sum_pairs(const rs_series *series, int dim,
                                                            const rs_request *request) {
    const double *restrict x = request->x, *restrict q = request->q;
    double *restrict gradient = request->gradient, *restrict potential = request->potential;
    const bool softened = series->eps * series->eps > 0;

    for (size_t j = 0; j < request->sources; j++) {
        double own_gradient[3] = {0}, own_potential = 0;
        for (size_t k = 0; k < j; k++) {
            double offset[3], r2 = 0;
            for (int a = 0; a < dim; a++) {
                offset[a] = x[j * dim + a] - x[k * dim + a];
                r2 += offset[a] * offset[a];
            }
            if (gradient && r2 > 0) {
                const double slope = rs_scalar_slope(series, dim, r2);
                for (int a = 0; a < dim; a++) {
                    own_gradient[a] += q[k] * slope * offset[a];
                    gradient[k * dim + a] -= q[j] * slope * offset[a];
                }
            }
            if (potential && (r2 > 0 || softened)) {
                const double value = rs_scalar_value(series, dim, r2);
                own_potential += q[k] * value;
                potential[k] += q[j] * value;
            }
        }
        for (int a = 0; gradient && a < dim; a++)
            gradient[j * dim + a] = own_gradient[a];
        if (potential)
            potential[j] = own_potential;
    }
}

void rs_few_bodies_sum(const rs_series *series, const rs_request *request) {
    if (series->dim == 1)
        sum_pairs(series, 1, request);
    else if (series->dim == 2)
        sum_pairs(series, 2, request);
    else
        sum_pairs(series, 3, request);
}
