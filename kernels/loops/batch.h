/* Many small systems, one in each lane. No lane ever meets another, so a system's bits do not
 * depend on its neighbours or on its place. */
#ifndef REGSUM_KERNELS_LOOPS_BATCH_H
#define REGSUM_KERNELS_LOOPS_BATCH_H

#include "kernels/loops/sweep.h"

/* Bodies j + 1 and j against those up to j. An odd count leaves body 0 with nothing before it. */
INLINE void sum_lanes(const rs_tile_kernel *kernel, loop_shape shape, const bundle *bodies,
                      bundle *sums, int count) {
    if (count % 2)
        sums[0] = (bundle){0};
    for (int j = count % 2; j < count; j += 2) {
        const bundle rows[GROUP] = {bodies[j + 1], bodies[j]};
        bundle row_sums[GROUP];
        unrolled_for (int part = 0; part < parts_of(shape); part++)
            sums[j].part[part] = vec_set(0);
        sweep(kernel, shape, rows, row_sums, bodies, sums, j + 1,
              (last_column){.is_last_row = true});
        unrolled_for (int part = 0; part < parts_of(shape); part++) {
            sums[j].part[part] += row_sums[1].part[part];
            sums[j + 1].part[part] = row_sums[0].part[part];
        }
    }
}

INLINE void batch_sum(const rs_series *series, loop_shape shape, const rs_request *first,
                      size_t systems) {
    const rs_tile_kernel kernel = kernel_of(series);
    const size_t count = first->sources;
    shape.rows_receive = shape.columns_receive = true;
    for (size_t system = 0; system < systems; system += LANES) {
        const rs_request own = rs_request_of_system(first, DIM, system);
        const bool full = system + LANES <= systems;
        const int left = (int)(systems - system);
        bundle bodies[RS_LANE_BODIES], sums[RS_LANE_BODIES];
        for (size_t i = 0; i < count; i++)
            bodies[i] = full ? gather(&own.x[i * DIM], &own.q[i], count, LANES)
                             : gather(&own.x[i * DIM], &own.q[i], count, left);
        sum_lanes(&kernel, shape, bodies, sums, (int)count);
        for (size_t i = 0; i < count; i++)
            full ? scatter(series, shape, &sums[i], &own, i, count, LANES)
                 : scatter(series, shape, &sums[i], &own, i, count, left);
    }
}

#endif
