/* One small sum, with consecutive particles in the lanes of a bundle. */
#ifndef REGSUM_KERNELS_LOOPS_SMALL_SUM_H
#define REGSUM_KERNELS_LOOPS_SMALL_SUM_H

#include "kernels/loops/sweep.h"

/* No sum is of more than RS_TILE terms. A row's has one for each bundle, and a column's one for
 * each two rows; a self sum keeps two for each column. */
enum {
    MOST = RS_TILE * LANES < RS_SMALL_MOST ? RS_TILE * LANES : RS_SMALL_MOST,
    MOST_ROWS = RS_TILE * ROWS,
    BUNDLES = MOST / LANES
};

/* Returns the number of bundles. With `bundles` NULL it only inspects. */
INLINE int load_side(const double *x, const double *q, size_t count, bundle *bundles,
                     vec_bits *unusual) {
    int loaded = 0;
    for (size_t i = 0; i < count; i += LANES, loaded++) {
        const double *weights = q ? q + i : NULL;
        const bundle particles = i + LANES <= count
                                     ? gather(x + i * DIM, weights, 1, LANES)
                                     : gather(x + i * DIM, weights, 1, (int)(count - i));
        *unusual |= unusual_in(&particles);
        if (bundles)
            bundles[loaded] = particles;
    }
    return loaded;
}

INLINE void store_bundle(factors scale, loop_config config, const bundle *sums,
                         const rs_request *request, int index) {
    const size_t first = (size_t)index * LANES;
    if (first + LANES <= request->targets)
        scatter(scale, config, sums, request, first, 1, LANES);
    else
        scatter(scale, config, sums, request, first, 1, (int)(request->targets - first));
}

/* ---- Self sums ----------------------------------------------------------------------------- */

/* The rows are a bundle, rotated by 1 and 2 lanes, then by 3 and 4, and so on. That pairs it with
 * each earlier bundle in full, and the first half of the way pairs it with itself. If it has no
 * more than two particles they fill the lanes in turn, and the first two rotations do everything.
 */
INLINE void sum_bundle(pass *p, loop_config config, const bundle *particles,
                       bundle sums[2][BUNDLES], int own, int count) {
    const bool two_at_most = LANES == 2 || count <= 2;
    bundle rows[ROWS], row_sums[ROWS] = {0}, total = {0};
    if (p->kind == APPLY)
        unrolled_for (int part = 0; part < parts_of(config); part++)
            sums[0][own].part[part] = sums[1][own].part[part] = vec_set(0);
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
                p, config, rows, row_sums, particles, sums[(turn / 2 + own) % 2],
                own + meets_itself,
                (last_column){{doubled, doubled || (meets_itself && turn == LANES / 2)}, doubled});
        }
        unrolled_for (int part = 0; part < parts_of(config); part++)
            total.part[part] =
                vec_rotate(total.part[part], 2, LANES) +
                (vec_rotate(row_sums[0].part[part], 1, LANES) + row_sums[1].part[part]);
    }
    if (p->kind == APPLY)
        unrolled_for (int part = 0; part < parts_of(config); part++)
            sums[0][own].part[part] += total.part[part];
}

INLINE regsum_status self_sum(const rs_series *series, loop_config config,
                              const rs_request *request) {
    bundle particles[BUNDLES], sums[2][BUNDLES];
    vec_bits unusual = {0};
    const int count = (int)request->sources;
    const int bundles = load_side(request->x, request->q, count, particles, &unusual);
    kernel_list list;
    list.moderate = none_beyond(unusual);
    const regsum_status status = status_of(request, list.moderate);
    if (status != REGSUM_OK)
        return status;

    config.rows_receive = config.columns_receive = true;
    for (int first = 0, end; first < bundles; first = end) {
        end = end_of_run(first, bundles, LANES * bundles);
        pass p = listing_pass(series, &list);
        for (int own = first; own < end; own++)
            sum_bundle(&p, config, particles, sums, own, count - own * LANES);
        p = applying_pass(series, config, &list, &p);
        for (int own = first; own < end; own++)
            sum_bundle(&p, config, particles, sums, own, count - own * LANES);
    }
    const factors scale = factors_of(series);
    for (int own = 0; own < bundles; own++) {
        bundle total;
        unrolled_for (int part = 0; part < parts_of(config); part++)
            total.part[part] = sums[0][own].part[part] + sums[1][own].part[part];
        store_bundle(scale, config, &total, request, own);
    }
    return REGSUM_OK;
}

/* ---- Separate targets ---------------------------------------------------------------------- */

/* Particles `first` and the next, each in every lane. Past the end the row has no weight. */
INLINE void spread_rows(const double *x, const double *q, size_t first, size_t count,
                        bundle rows[ROWS]) {
    unrolled_for (int m = 0; m < ROWS; m++) {
        const bool present = m == 0 || first + m < count;
        const size_t i = present ? first + m : first;
        unrolled_for (int a = 0; a < DIM; a++)
            rows[m].part[a] = vec_set(x[i * DIM + a]);
        rows[m].part[WEIGHT] = vec_set(q && present ? q[i] : 0);
    }
}

/* Each step takes two rows: targets if the rows receive, and sources if the columns do. */
INLINE void take_rows(pass *p, loop_config config, factors scale, const rs_request *request,
                      const bundle *columns, bundle *column_sums, int bundles, int first, int end) {
    for (size_t j = (size_t)first * ROWS; j < (size_t)end * ROWS; j += ROWS) {
        bundle rows[ROWS], row_sums[ROWS], total;
        if (config.rows_receive)
            spread_rows(request->at, NULL, j, request->targets, rows);
        else
            spread_rows(request->x, request->q, j, request->sources, rows);
        sweep(p, config, rows, row_sums, columns, column_sums, bundles, (last_column){0});
        if (p->kind != APPLY || !config.rows_receive)
            continue;
        unrolled_for (int part = 0; part < parts_of(config); part++) {
            vec folded = vec_fold(row_sums[0].part[part], row_sums[1].part[part]);
            unrolled_for (int left = LANES / 2; left > 1; left /= 2)
                folded = vec_fold(folded, folded);
            total.part[part] = folded;
        }
        scatter(scale, config, &total, request, j, 1, j + 1 < request->targets ? 2 : 1);
    }
}

/* One side is the rows, and the other lies in the lanes. */
INLINE regsum_status separate_sum(const rs_series *series, loop_config config,
                                  const rs_request *request, bool sources_in_lanes) {
    bundle columns[BUNDLES], sums[BUNDLES];
    vec_bits unusual = {0};
    const int of_sources = load_side(request->x, request->q, request->sources,
                                     sources_in_lanes ? columns : NULL, &unusual);
    const int of_targets =
        load_side(request->at, NULL, request->targets, sources_in_lanes ? NULL : columns, &unusual);
    kernel_list list;
    list.moderate = none_beyond(unusual);
    const regsum_status status = status_of(request, list.moderate);
    if (status != REGSUM_OK)
        return status;

    config.rows_receive = sources_in_lanes;
    config.columns_receive = !sources_in_lanes;
    const int bundles = sources_in_lanes ? of_sources : of_targets;
    const int steps = (int)((sources_in_lanes ? request->targets : request->sources) + 1) / ROWS;
    const factors scale = factors_of(series);
    for (int i = 0; config.columns_receive && i < bundles; i++)
        unrolled_for (int part = 0; part < parts_of(config); part++)
            sums[i].part[part] = vec_set(0);
    for (int first = 0, end; first < steps; first = end) {
        end = end_of_run(first, steps, ROWS * bundles);
        pass p = listing_pass(series, &list);
        take_rows(&p, config, scale, request, columns, sums, bundles, first, end);
        p = applying_pass(series, config, &list, &p);
        take_rows(&p, config, scale, request, columns, sums, bundles, first, end);
    }
    for (int i = 0; config.columns_receive && i < bundles; i++)
        store_bundle(scale, config, &sums[i], request, i);
    return REGSUM_OK;
}

#endif
