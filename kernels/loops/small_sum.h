/* One small sum, with consecutive particles in the lanes of a bundle. */
#ifndef REGSUM_KERNELS_LOOPS_SMALL_SUM_H
#define REGSUM_KERNELS_LOOPS_SMALL_SUM_H

#include "kernels/loops/sweep.h"

/* No sum is of more than RS_TILE terms. A row's has one for each bundle, and a column's one for
 * each two rows; a self sum keeps two for each column. */
enum {
    MOST = RS_TILE * LANES < RS_SMALL_MOST ? RS_TILE * LANES : RS_SMALL_MOST,
    MOST_ROWS = RS_TILE * GROUP,
    BUNDLES = MOST / LANES
};

/* A lane's sign bit is set once it has held a value that is not finite, or is past its limit. */
typedef struct {
    vec_bits position, weight;
} faults;

/* Compared as integers, which raises no exception. */
INLINE vec_bits beyond(vec values, double limit) {
    return (vec_bits)vec_set(limit) - ((vec_bits)values & INT64_MAX);
}

INLINE bool has_fault(vec_bits bits) {
    unrolled_for (int half = LANES / 2; half > 0; half /= 2)
        bits |= (vec_bits)vec_rotate((vec)bits, half, LANES);
    return bits[0] < 0;
}

INLINE regsum_status status_of(faults found) {
    if (__builtin_expect(!has_fault(found.position | found.weight), true))
        return REGSUM_OK;
    return has_fault(found.position) ? REGSUM_ERROR_POSITION : REGSUM_ERROR_WEIGHT;
}

INLINE void inspect(const bundle *particles, faults *found) {
    unrolled_for (int a = 0; a < DIM; a++)
        found->position |= beyond(particles->part[a], RS_MAX_LENGTH);
    found->weight |= beyond(particles->part[WEIGHT], RS_MAX_WEIGHT);
}

/* Returns the number of bundles. With `bundles` NULL it only inspects. */
INLINE int load_side(const double *x, const double *q, size_t count, bundle *bundles,
                     faults *found) {
    int loaded = 0;
    for (size_t i = 0; i < count; i += LANES, loaded++) {
        const double *weights = q ? q + i : NULL;
        const bundle particles = i + LANES <= count
                                     ? gather(x + i * DIM, weights, 1, LANES)
                                     : gather(x + i * DIM, weights, 1, (int)(count - i));
        inspect(&particles, found);
        if (bundles)
            bundles[loaded] = particles;
    }
    return loaded;
}

INLINE void store_bundle(const rs_series *series, loop_shape shape, const bundle *sums,
                         const rs_request *request, int index) {
    const size_t first = (size_t)index * LANES;
    if (first + LANES <= request->targets)
        scatter(series, shape, sums, request, first, 1, LANES);
    else
        scatter(series, shape, sums, request, first, 1, (int)(request->targets - first));
}

/* ---- Self sums ----------------------------------------------------------------------------- */

/* The rows are a bundle, rotated by 1 and 2 lanes, then by 3 and 4, and so on. That pairs it with
 * each earlier bundle in full, and the first half of the way pairs it with itself. If it has no
 * more than two particles they fill the lanes in turn, and the first two rotations do everything.
 */
INLINE void sum_bundle(const rs_tile_kernel *kernel, loop_shape shape, const bundle *particles,
                       bundle sums[2][BUNDLES], int own, int count) {
    const bool two_at_most = LANES == 2 || count <= 2;
    bundle rows[GROUP], row_sums[GROUP] = {0}, total = {0};
    rows[1] = particles[own];
    if (two_at_most)
        unrolled_for (int part = 0; part <= WEIGHT; part++)
            rows[1].part[part] = vec_rotate(rows[1].part[part], 0, 2);

    for (int turn = 2; turn <= LANES; turn += 2) {
        if (turn == 2 || !two_at_most) {
            unrolled_for (int part = 0; part <= WEIGHT; part++) {
                rows[0].part[part] = vec_rotate(rows[1].part[part], 1, LANES);
                rows[1].part[part] = vec_rotate(rows[1].part[part], 2, LANES);
            }
            const bool meets_itself = two_at_most ? count > 1 : turn <= LANES / 2;
            const bool doubled = two_at_most && meets_itself;
            sweep(
                kernel, shape, rows, row_sums, particles, sums[(turn / 2 + own) % 2],
                own + meets_itself,
                (last_column){{doubled, doubled || (meets_itself && turn == LANES / 2)}, doubled});
        }
        unrolled_for (int part = 0; part < parts_of(shape); part++)
            total.part[part] =
                vec_rotate(total.part[part], 2, LANES) +
                (vec_rotate(row_sums[0].part[part], 1, LANES) + row_sums[1].part[part]);
    }
    unrolled_for (int part = 0; part < parts_of(shape); part++)
        sums[0][own].part[part] += total.part[part];
}

INLINE regsum_status self_sum(const rs_series *series, loop_shape shape,
                              const rs_request *request) {
    bundle particles[BUNDLES], sums[2][BUNDLES];
    faults found = {0};
    const int count = (int)request->sources;
    const int bundles = load_side(request->x, request->q, count, particles, &found);
    const regsum_status status = status_of(found);
    if (status != REGSUM_OK)
        return status;

    const rs_tile_kernel kernel = kernel_of(series);
    shape.rows_receive = shape.columns_receive = true;
    for (int own = 0; own < bundles; own++) {
        unrolled_for (int part = 0; part < parts_of(shape); part++)
            sums[0][own].part[part] = sums[1][own].part[part] = vec_set(0);
        sum_bundle(&kernel, shape, particles, sums, own, count - own * LANES);
    }
    for (int own = 0; own < bundles; own++) {
        bundle total;
        unrolled_for (int part = 0; part < parts_of(shape); part++)
            total.part[part] = sums[0][own].part[part] + sums[1][own].part[part];
        store_bundle(series, shape, &total, request, own);
    }
    return REGSUM_OK;
}

/* ---- Separate targets ---------------------------------------------------------------------- */

/* Particles `first` and the next, each in every lane. Past the end the row has no weight. */
INLINE void spread_rows(const double *x, const double *q, size_t first, size_t count,
                        bundle rows[GROUP]) {
    unrolled_for (int m = 0; m < GROUP; m++) {
        const bool present = m == 0 || first + m < count;
        const size_t i = present ? first + m : first;
        unrolled_for (int a = 0; a < DIM; a++)
            rows[m].part[a] = vec_set(x[i * DIM + a]);
        rows[m].part[WEIGHT] = vec_set(q && present ? q[i] : 0);
    }
}

/* The targets are the rows. */
INLINE regsum_status sum_over_lanes(const rs_series *series, loop_shape shape,
                                    const rs_request *request) {
    bundle sources[BUNDLES];
    faults found = {0};
    const int bundles = load_side(request->x, request->q, request->sources, sources, &found);
    load_side(request->at, NULL, request->targets, NULL, &found);
    const regsum_status status = status_of(found);
    if (status != REGSUM_OK)
        return status;

    const rs_tile_kernel kernel = kernel_of(series);
    shape.rows_receive = true;
    for (size_t j = 0; j < request->targets; j += GROUP) {
        bundle rows[GROUP], row_sums[GROUP], total;
        spread_rows(request->at, NULL, j, request->targets, rows);
        sweep(&kernel, shape, rows, row_sums, sources, NULL, bundles, (last_column){0});
        unrolled_for (int part = 0; part < parts_of(shape); part++) {
            vec folded = vec_fold(row_sums[0].part[part], row_sums[1].part[part]);
            unrolled_for (int left = LANES / 2; left > 1; left /= 2)
                folded = vec_fold(folded, folded);
            total.part[part] = folded;
        }
        scatter(series, shape, &total, request, j, 1, j + 1 < request->targets ? 2 : 1);
    }
    return REGSUM_OK;
}

/* The sources are the rows. */
INLINE regsum_status sum_into_lanes(const rs_series *series, loop_shape shape,
                                    const rs_request *request) {
    bundle targets[BUNDLES], sums[BUNDLES];
    faults found = {0};
    const int bundles = load_side(request->at, NULL, request->targets, targets, &found);
    load_side(request->x, request->q, request->sources, NULL, &found);
    const regsum_status status = status_of(found);
    if (status != REGSUM_OK)
        return status;

    const rs_tile_kernel kernel = kernel_of(series);
    shape.columns_receive = true;
    for (int i = 0; i < bundles; i++)
        unrolled_for (int part = 0; part < parts_of(shape); part++)
            sums[i].part[part] = vec_set(0);
    for (size_t k = 0; k < request->sources; k += GROUP) {
        bundle rows[GROUP], unused[GROUP];
        spread_rows(request->x, request->q, k, request->sources, rows);
        sweep(&kernel, shape, rows, unused, targets, sums, bundles, (last_column){0});
    }
    for (int i = 0; i < bundles; i++)
        store_bundle(series, shape, &sums[i], request, i);
    return REGSUM_OK;
}

#endif
