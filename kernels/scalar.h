/* The kernel for one pair, written as the formulas of series.h read. Each needs r2 > 0 or eps > 0,
 * and takes the series' dimension apart so that a caller can make it a constant. */
#ifndef REGSUM_KERNELS_SCALAR_H
#define REGSUM_KERNELS_SCALAR_H

#include <math.h>

#include "kernels/series.h"

static inline double rs_horner(const double *coefficients, int order, double z) {
    double sum = coefficients[order];
    for (int l = order - 1; l >= 0; l--)
        sum = sum * z + coefficients[l];
    return sum;
}

/* G'(r) / r = -u^(-d/2) / S * sum_l (d/2)_l / l! z^l */
static inline double rs_scalar_slope(const rs_series *series, int dim, double r2) {
    const double eps2 = series->eps * series->eps;
    const double u = r2 + eps2;
    const double power = dim == 1 ? sqrt(u) : dim == 2 ? u : u * sqrt(u);
    const double sum = series->order ? rs_horner(series->gradient, series->order, eps2 / u) : 1;
    return series->gradient_factor * sum / power;
}

/* G(r) */
static inline double rs_scalar_value(const rs_series *series, int dim, double r2) {
    const double eps2 = series->eps * series->eps;
    const double u = r2 + eps2;
    const double sum = rs_horner(series->potential, series->order, eps2 / u);
    switch (dim) {
    case 1:
        return series->potential_factor * sqrt(u) * sum;
    case 2:
        return series->potential_factor * (sum - log(u));
    default:
        return series->potential_factor / sqrt(u) * sum;
    }
}

#endif
