/* Several sets of weights on the same pairs. The tile loop leaves each pair's term, with no weight,
 * and every set then takes a pass over those terms that is nothing but multiply-adds. */
#ifndef REGSUM_KERNELS_LOOPS_SETS_H
#define REGSUM_KERNELS_LOOPS_SETS_H

#include "kernels/loops/operands.h"

/* The group that a band's terms are of, and the scale that each part lacks. */
typedef struct {
    const rs_tile *tile;
    rs_tile_field *field;
    int place;
    double scale[DIM + 1];
} term_block;

INLINE void weigh_for_set(const rs_tile_pair *pair, loop_config config, row_band *band,
                          const term_block *block, int set) {
    const int place = block->place;
    const double *row_weights = &pair->rows[set].q[band->first];
    vec column_weight[GROUP], column_sum[GROUP][DIM + 1] = {0};
    unrolled_for (int m = 0; m < GROUP; m++)
        column_weight[m] = vec_load(&block->tile[set].q[place + m * LANES]);

    for (int i = 0, count = band->count; i < count; i++) {
        const vec row_weight = vec_set(row_weights[i]);
        unrolled_for (int part = 0; part < parts_of(config); part++) {
            vec row_sum = band->sum[set * (DIM + 1) + part][i];
            unrolled_for (int m = 0; m < GROUP; m++) {
                /* Loads limit this loop, and gcc would load the term for each of its uses. */
                const vec term = *(volatile vec *)&band->pairs[i][part][m];
                row_sum = vec_fma(term, column_weight[m], row_sum);
                column_sum[m][part] = add_reaction(part, term, row_weight, column_sum[m][part]);
            }
            if (config.rows_receive)
                band->sum[set * (DIM + 1) + part][i] = row_sum;
        }
    }
    if (config.columns_receive)
        unrolled_for (int m = 0; m < GROUP; m++)
            unrolled_for (int part = 0; part < parts_of(config); part++)
                vec_add_to(&block->field[set].part[part][place + m * LANES], column_sum[m][part],
                           block->scale[part]);
}

INLINE void weigh_by_sides(const rs_tile_pair *pair, bool potential, row_band *band,
                           const term_block *block, int sets) {
    const loop_config config = {.potential = potential};
    for (int set = 0; set < sets; set++)
        if (!pair->row_field)
            weigh_for_set(pair, with_sides(config, false, true), band, block, set);
        else if (!pair->column_field)
            weigh_for_set(pair, with_sides(config, true, false), band, block, set);
        else
            weigh_for_set(pair, with_sides(config, true, true), band, block, set);
}

/* It knows nothing of the kernel, so every order and radial form shares one copy. */
NOT_INLINED void weigh_terms(const rs_tile_pair *pair, bool potential, row_band *band,
                             const term_block *block, int sets) {
    if (potential)
        weigh_by_sides(pair, true, band, block, sets);
    else
        weigh_by_sides(pair, false, band, block, sets);
}

#endif
