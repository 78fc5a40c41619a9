#include "kernels/few_bodies.h"

#include "kernels/scalar.h"

#define INLINE static inline __attribute__((always_inline))

enum { MOST_PAIRS = RS_FEW_BODIES * (RS_FEW_BODIES - 1) / 2 };

/* Pairs (j, k) with k < j, in that order. */
typedef struct {
    int count;
    double offset[MOST_PAIRS][3], r2[MOST_PAIRS];
} pair_list;

/* Returns r^2. */
INLINE double separate(int dim, const double *target, const double *source, double offset[3]) {
    double r2 = 0;
    for (int a = 0; a < dim; a++) {
        offset[a] = target[a] - source[a];
        r2 = a ? r2 + offset[a] * offset[a] : offset[a] * offset[a];
    }
    return r2;
}

INLINE void list_pairs(int dim, const rs_request *request, pair_list *pairs) {
    int p = 0;
    for (size_t j = 1; j < request->sources; j++)
        for (size_t k = 0; k < j; k++, p++)
            pairs->r2[p] =
                separate(dim, &request->x[j * dim], &request->x[k * dim], pairs->offset[p]);
    pairs->count = p;
}

/* The slopes are long chains. In a short loop of their own, many of them are under way at once. */
INLINE void sum_gradients(const rs_series *series, int dim, const rs_request *request,
                          const pair_list *pairs) {
    double slope[MOST_PAIRS];
    for (int p = 0; p < pairs->count; p++)
        slope[p] = pairs->r2[p] > 0 ? rs_scalar_slope(series, dim, pairs->r2[p]) : 0;

    const double *q = request->q;
    double *restrict gradient = request->gradient;
    for (size_t j = 0, p = 0; j < request->sources; j++) {
        double own[3] = {0};
        for (size_t k = 0; k < j; k++, p++) {
            /* NOLINTNEXTLINE(clang-analyzer-core.Undefined*): these are the pairs listed */
            const double on_j = q[k] * slope[p], on_k = q[j] * slope[p];
            for (int a = 0; a < dim; a++) {
                own[a] += on_j * pairs->offset[p][a];
                gradient[k * dim + a] -= on_k * pairs->offset[p][a];
            }
        }
        for (int a = 0; a < dim; a++)
            gradient[j * dim + a] = own[a];
    }
}

INLINE void sum_potentials(const rs_series *series, int dim, const rs_request *request,
                           const pair_list *pairs) {
    const bool softened = series->eps * series->eps > 0;
    for (size_t j = 0, p = 0; j < request->sources; j++) {
        request->potential[j] = 0;
        for (size_t k = 0; k < j; k++, p++) {
            const double r2 = pairs->r2[p];
            const double value = r2 > 0 || softened ? rs_scalar_value(series, dim, r2) : 0;
            request->potential[j] += request->q[k] * value;
            request->potential[k] += request->q[j] * value;
        }
    }
}

INLINE void sum_at_targets(const rs_series *series, int dim, const rs_request *request) {
    const bool softened = series->eps * series->eps > 0;
    for (size_t j = 0; j < request->targets; j++) {
        double gradient[3] = {0}, potential = 0;
        for (size_t k = 0; k < request->sources; k++) {
            double offset[3];
            const double r2 = separate(dim, &request->at[j * dim], &request->x[k * dim], offset);
            const double pull =
                request->gradient && r2 > 0 ? request->q[k] * rs_scalar_slope(series, dim, r2) : 0;
            for (int a = 0; a < dim; a++)
                gradient[a] += pull * offset[a];
            if (request->potential && (r2 > 0 || softened))
                potential += request->q[k] * rs_scalar_value(series, dim, r2);
        }
        for (int a = 0; request->gradient && a < dim; a++)
            request->gradient[j * dim + a] = gradient[a];
        if (request->potential)
            request->potential[j] = potential;
    }
}

INLINE void sum_in(const rs_series *series, int dim, const rs_request *request) {
    if (!request->self) {
        sum_at_targets(series, dim, request);
        return;
    }
    pair_list pairs;
    list_pairs(dim, request, &pairs);
    if (request->gradient)
        sum_gradients(series, dim, request, &pairs);
    if (request->potential)
        sum_potentials(series, dim, request, &pairs);
}

static bool all_within(const double *values, size_t count, double limit) {
    for (size_t i = 0; i < count; i++)
        if (!islessequal(fabs(values[i]), limit))
            return false;
    return true;
}

regsum_status rs_few_bodies_check(const rs_request *request, int dim) {
    if (!all_within(request->x, request->sources * dim, RS_MAX_LENGTH) ||
        (!request->self && !all_within(request->at, request->targets * dim, RS_MAX_LENGTH)))
        return REGSUM_ERROR_POSITION;
    return all_within(request->q, request->sources, RS_MAX_WEIGHT) ? REGSUM_OK
                                                                   : REGSUM_ERROR_WEIGHT;
}

static regsum_status sum(const rs_series *series, const rs_request *request) {
    const regsum_status status = rs_few_bodies_check(request, series->dim);
    if (status != REGSUM_OK)
        return status;
    if (series->dim == 1)
        sum_in(series, 1, request);
    else if (series->dim == 2)
        sum_in(series, 2, request);
    else
        sum_in(series, 3, request);
    return REGSUM_OK;
}

const rs_small_loops rs_few_bodies_loops = {sum, RS_FEW_BODIES, NULL};
