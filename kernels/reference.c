#include "kernels/reference.h"

#include <math.h>

#include "kernels/compensated.h"
#include "kernels/exact/term.h"
#include "kernels/scalar.h"

double rs_reference_slope(const rs_series *series, double r2) {
    return rs_scalar_slope(series, series->dim, r2);
}

double rs_reference_value(const rs_series *series, double r2) {
    return rs_scalar_value(series, series->dim, r2);
}

static inline __attribute__((always_inline)) rs_field field_at(const rs_series *series, int dim,
                                                               const rs_request *request, size_t j,
                                                               bool with_potential,
                                                               bool with_scales) {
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

        const double pull = r2 > 0 ? q[k] * rs_scalar_slope(series, dim, r2) : 0;
        for (int a = 0; a < dim; a++)
            rs_add_compensated(&field.gradient[a], &lost.gradient[a], pull * offset[a]);
        if (!with_potential)
            continue;

        const double g = rs_scalar_value(series, dim, r2);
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

static inline __attribute__((always_inline)) void
sum_in(const rs_series *series, int dim, const rs_request *request, size_t first, size_t end) {
    for (size_t j = first; j < end; j++) {
        const rs_field field = field_at(series, dim, request, j, request->potential != NULL, false);
        for (int a = 0; request->gradient && a < dim; a++)
            request->gradient[j * dim + a] = field.gradient[a];
        if (request->potential)
            request->potential[j] = field.potential;
    }
}

static bool is_plain(const rs_series *series, const rs_request *request) {
    return series->physics.screening == 0 && !rs_periodic_axes(series->physics.box) &&
           !request->eps && !rs_request_target_eps(request);
}

static void add_terms(double *sum, double *lost, const double *terms, double weight, int count) {
    for (int i = 0; i < count; i++)
        rs_add_compensated(&sum[i], &lost[i], weight * terms[i]);
}

/* The same for every kind of sum, a term at a time. */
static rs_field general_field_at(const rs_series *series, const rs_request *request, size_t j) {
    const int dim = series->dim;
    const double *q = request->dense ? request->q + j * request->sources : request->q;
    const double *target_eps = rs_request_target_eps(request);
    rs_field field = {0}, lost = {0};
    for (size_t k = 0; k < request->sources; k++) {
        const bool is_own = request->self && k == j;
        if (q[k] == 0 || (is_own && request->dense))
            continue;
        const rs_field term = rs_exact_term(
            series, &request->at[j * dim], target_eps ? target_eps[j] : series->eps,
            &request->x[k * dim], request->eps ? request->eps[k] : series->eps, is_own);
        add_terms(field.gradient, lost.gradient, term.gradient, q[k], dim);
        add_terms(&field.potential, &lost.potential, &term.potential, q[k], 1);
        add_terms(field.hessian, lost.hessian, term.hessian, q[k], dim * dim);
        field.gradient_scale += fabs(q[k]) * term.gradient_scale;
        field.potential_scale += fabs(q[k]) * term.potential_scale;
        field.hessian_scale += fabs(q[k]) * term.hessian_scale;
    }
    for (int i = 0; i < dim * dim; i++)
        field.hessian[i] += lost.hessian[i];
    for (int a = 0; a < dim; a++)
        field.gradient[a] += lost.gradient[a];
    field.potential += lost.potential;
    return field;
}

static void general_sum(const rs_series *series, const rs_request *request, size_t first,
                        size_t end) {
    const rs_outputs outputs = rs_request_outputs(request);
    for (size_t j = first; j < end; j++) {
        const rs_field field = general_field_at(series, request, j);
        for (int quantity = 0; quantity < RS_QUANTITIES; quantity++) {
            const size_t size = rs_quantity_size(quantity, series->dim);
            for (size_t i = 0; outputs.of[quantity] && i < size; i++)
                outputs.of[quantity][j * size + i] = rs_field_values(&field, quantity)[i];
        }
    }
}

/* A plain sum has a constant dimension, as in a program written for one. */
void rs_reference_sum_between(const rs_series *series, const rs_request *request, size_t first,
                              size_t end) {
    if (request->hessian || !is_plain(series, request))
        general_sum(series, request, first, end);
    else if (series->dim == 1)
        sum_in(series, 1, request, first, end);
    else if (series->dim == 2)
        sum_in(series, 2, request, first, end);
    else
        sum_in(series, 3, request, first, end);
}

void rs_reference_sum(const rs_series *series, const rs_request *request) {
    rs_reference_sum_between(series, request, 0, request->targets);
}

rs_field rs_reference_field(const rs_series *series, const rs_request *request, size_t target) {
    return request->hessian || !is_plain(series, request)
               ? general_field_at(series, request, target)
               : field_at(series, series->dim, request, target, true, true);
}
