/* The self sum of too few particles to fill the lanes. A particle's axes lie across the lanes
 * instead, and only the kernel is found with a pair in each. */
#ifndef REGSUM_KERNELS_LOOPS_HANDFUL_H
#define REGSUM_KERNELS_LOOPS_HANDFUL_H

#include "kernels/loops/kernel_list.h"

enum {
    HANDFUL = 8,                       /* the most particles */
    PIECES = (DIM + LANES - 1) / LANES /* the vectors that hold a point */
};

/* Where the pair of j and k < j is listed. */
INLINE int place_of(int j, int k) {
    return j * (j - 1) / 2 + k;
}

/* Lanes past the last axis are 0. */
INLINE vec piece_of(const double *point, int piece) {
    double lanes[LANES];
    unrolled_for (int l = 0; l < LANES; l++)
        lanes[l] = piece * LANES + l < DIM ? point[piece * LANES + l] : 0;
    return vec_of(lanes);
}

/* Returns the end of the list. Places past the last pair have no offset. */
INLINE vec *list_pairs(double softening, vec points[][PIECES], int count, kernel_list *list) {
    const vec start = vec_set(softening / LANES); /* the lanes add up to it exactly */
    vec squares[LANES];
    unrolled_for (int j = 1; j < count; j++)
        unrolled_for (int k = 0; k < j; k++) {
            const int place = place_of(j, k), lane = place % LANES;
            if (lane == 0)
                unrolled_for (int l = 0; l < LANES; l++)
                    squares[l] = start;
            unrolled_for (int piece = 0; piece < PIECES; piece++) {
                const vec offset = points[j][piece] - points[k][piece];
                squares[lane] = vec_fma(offset, offset, squares[lane]);
            }
            if (lane == LANES - 1 || place + 1 == place_of(count, 0))
                list->vectors[place / LANES] = vec_totals(squares);
        }
    return &list->vectors[(place_of(count, 0) + LANES - 1) / LANES];
}

INLINE void store_gradients(const rs_request *request, vec points[][PIECES], int count,
                            const double *slopes, double factor) {
    const double *q = request->q;
    double *gradient = request->gradient;
    vec sums[HANDFUL][PIECES];
    unrolled_for (int j = 0; j < count; j++)
        unrolled_for (int piece = 0; piece < PIECES; piece++) {
            sums[j][piece] = vec_set(0);
            unrolled_for (int k = 0; k < j; k++) {
                const vec term = slopes[place_of(j, k)] * (points[j][piece] - points[k][piece]);
                sums[j][piece] = vec_fma(term, vec_set(q[k]), sums[j][piece]);
                sums[k][piece] = vec_fnma(term, vec_set(q[j]), sums[k][piece]);
            }
        }
    unrolled_for (int j = 0; j < count; j++)
        unrolled_for (int a = 0; a < DIM; a++) /* adding zero turns -0 into 0 */
            gradient[j * DIM + a] =
                vec_fma(sums[j][a / LANES], vec_set(factor), vec_set(0))[a % LANES];
}

static void store_potentials(const rs_request *request, const double *values, double factor) {
    for (int j = 0; j < (int)request->sources; j++) {
        double sum = 0;
        for (int k = 0; k < (int)request->sources; k++)
            if (k != j)
                sum += request->q[k] * values[k < j ? place_of(j, k) : place_of(k, j)];
        request->potential[j] = factor * sum + 0;
    }
}

/* `count` is a constant. */
INLINE regsum_status handful_sum(const rs_series *series, const rs_request *request, int count) {
    vec points[HANDFUL][PIECES];
    vec_bits unusual = {0};
    unrolled_for (int j = 0; j < count; j++) {
        unrolled_for (int piece = 0; piece < PIECES; piece++) {
            points[j][piece] = piece_of(&request->x[j * DIM], piece);
            unusual |= beyond(points[j][piece], MODERATE_LENGTH);
        }
        unusual |= beyond(vec_set(request->q[j]), RS_MAX_WEIGHT);
    }
    kernel_list list;
    list.moderate = none_beyond(unusual);
    const regsum_status status = status_of(request, list.moderate);
    if (status != REGSUM_OK)
        return status;

    vec *end = list_pairs(rs_softening(series->eps), points, count, &list);
    find_kernels(series, request->potential, &list, end);
    const factors scale = factors_of(series);
    if (request->gradient)
        store_gradients(request, points, count, list.numbers, scale.gradient);
    if (request->potential)
        store_potentials(request, &list.numbers[(size_t)LIST_ROOM * LANES], scale.potential);
    return REGSUM_OK;
}

#endif
