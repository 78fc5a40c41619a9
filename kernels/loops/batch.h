/* Many small systems, one in each lane. No lane ever meets another, so a system's bits do not
 * depend on its neighbours or on its place. */
#ifndef REGSUM_KERNELS_LOOPS_BATCH_H
#define REGSUM_KERNELS_LOOPS_BATCH_H

#include "kernels/loops/sweep.h"

/* In each step, bodies j + 1 and j meet those up to j. */
INLINE void take_steps(pass *p, loop_config config, const bundle *bodies, bundle *sums, int count,
                       int first, int end) {
    for (int j = count % 2 + ROWS * first; j < count % 2 + ROWS * end; j += ROWS) {
        const bundle rows[ROWS] = {bodies[j + 1], bodies[j]};
        bundle row_sums[ROWS];
        if (p->kind == APPLY)
            unrolled_for (int part = 0; part < parts_of(config); part++)
                sums[j].part[part] = vec_set(0);
        sweep(p, config, rows, row_sums, bodies, sums, j + 1, (last_column){.is_last_row = true});
        if (p->kind == APPLY)
            unrolled_for (int part = 0; part < parts_of(config); part++) {
                sums[j].part[part] += row_sums[1].part[part];
                sums[j + 1].part[part] = row_sums[0].part[part];
            }
    }
}

INLINE void sum_lanes(const rs_series *series, loop_config config, const bundle *bodies,
                      bundle *sums, int count, bool moderate) {
    kernel_list list;
    list.moderate = moderate;
    unrolled_for (int part = 0; part < parts_of(config); part++)
        sums[0].part[part] = vec_set(0); /* an odd count leaves body 0 out of the rows */
    for (int first = 0, end; first < count / ROWS; first = end) {
        end = end_of_run(first, count / ROWS, ROWS * count);
        pass p = listing_pass(series, &list);
        take_steps(&p, config, bodies, sums, count, first, end);
        p = applying_pass(series, config, &list, &p);
        take_steps(&p, config, bodies, sums, count, first, end);
    }
}

INLINE void batch_sum(const rs_series *series, loop_config config, const rs_request *first,
                      size_t systems, double largest) {
    const factors scale = factors_of(series);
    const size_t count = first->sources;
    config.rows_receive = config.columns_receive = true;
    for (size_t system = 0; system < systems; system += LANES) {
        const rs_request own = rs_request_of_system(first, DIM, system);
        const bool full = system + LANES <= systems;
        const int left = (int)(systems - system);
        bundle bodies[RS_LANE_BODIES], sums[RS_LANE_BODIES];
        for (size_t i = 0; i < count; i++)
            bodies[i] = full ? gather(&own.x[i * DIM], &own.q[i], count, LANES)
                             : gather(&own.x[i * DIM], &own.q[i], count, left);
        sum_lanes(series, config, bodies, sums, (int)count, largest <= MODERATE_LENGTH);
        for (size_t i = 0; i < count; i++)
            full ? scatter(scale, config, &sums[i], &own, i, count, LANES)
                 : scatter(scale, config, &sums[i], &own, i, count, left);
    }
}

#endif
