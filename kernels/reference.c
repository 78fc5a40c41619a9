#include "kernels/reference.h"

#include <math.h>

#include "kernels/compensated.h"

static inline double horner(const double *coefficients, int order, double z) {
    double sum = coefficients[order];
    for (int l = order - 1; l >= 0; l--)
        sum = sum * z + coefficients[l];
    return sum;
}

/* G'(r) / r = -u^(-d/2) / S * sum_l (d/2)_l / l! z^l */
static inline double slope(const rs_series *series, double r2) {
    const double eps2 = series->eps * series->eps;
    const double u = r2 + eps2;
    const double power = series->dim == 1 ? sqrt(u) : series->dim == 2 ? u : u * sqrt(u);
    const double sum = series->order ? horner(series->gradient, series->order, eps2 / u) : 1;
    return series->gradient_factor * sum / power;
}

static inline double value(const rs_series *series, double r2) {
    const double eps2 = series->eps * series->eps;
    const double u = r2 + eps2;
    const double sum = horner(series->potential, series->order, eps2 / u);
    switch (series->dim) {
    case 1:
        return series->potential_factor * sqrt(u) * sum;
    case 2:
        return series->potential_factor * (sum - log(u));
    default:
        return series->potential_factor / sqrt(u) * sum;
    }
}

double rs_reference_slope(const rs_series *series, double r2) {
    return slope(series, r2);
}

double rs_reference_value(const rs_series *series, double r2) {
    return value(series, r2);
}

static inline rs_field field_at(const rs_series *series, const rs_request *request, size_t j,
                                bool with_potential, bool with_scales) {
    const int dim = series->dim;
    const double *q = request->dense ? request->q + j * request->sources : request->q;
    rs_field field = {0}, lost = {0};

    for (size_t k = 0; k < request->sources; k++) {
        double offset[3], r2 = 0;
        for (int a = 0; a < dim; a++) {
            offset[a] = request->at[j * dim + a] - request->x[k * dim + a];
            r2 += offset[a] * offset[a];
        }
        if ((request->self && k == j) || r2 + series->eps * series->eps == 0)
            continue;

        const double pull = r2 > 0 ? q[k] * slope(series, r2) : 0;
        for (int a = 0; a < dim; a++)
            rs_add_compensated(&field.gradient[a], &lost.gradient[a], pull * offset[a]);
        if (!with_potential)
            continue;

        const double g = value(series, r2);
        rs_add_compensated(&field.potential, &lost.potential, q[k] * g);
        if (with_scales) {
            field.gradient_scale += fabs(pull) * sqrt(r2);
            field.potential_scale += fabs(q[k]) * (fabs(g) + (dim == 2));
        }
    }
    for (int a = 0; a < dim; a++)
        field.gradient[a] += lost.gradient[a];
    field.potential += lost.potential;
    return field;
}

void rs_reference_sum(const rs_series *series, const rs_request *request) {
    for (size_t j = 0; j < request->targets; j++) {
        const rs_field field = field_at(series, request, j, request->potential != NULL, false);
        for (int a = 0; request->gradient && a < series->dim; a++)
            request->gradient[j * series->dim + a] = field.gradient[a];
        if (request->potential)
            request->potential[j] = field.potential;
    }
}

rs_field rs_reference_field(const rs_series *series, const rs_request *request, size_t target) {
    return field_at(series, request, target, true, true);
}
