/* Several sets of weights on the same pairs. The tile loop leaves each pair's term, with no weight,
 * and every set then takes a pass over those terms that is nothing but multiply-adds. */
#ifndef REGSUM_KERNELS_LOOPS_SETS_H
#define REGSUM_KERNELS_LOOPS_SETS_H

#include "kernels/loops/radial.h"

/* The rows taken at once: their terms and sums must fit the first-level cache, and a job's stack.
 */
enum { BAND = LANES > 4 ? 16 : 24 };

typedef struct {
    int first; /* row */
    vec term[BAND][DIM + 1][GROUP];
    vec sum[RS_MOST_SETS][DIM + 1][BAND]; /* a row's field, still spread over the lanes */
} row_band;

/* Where the terms lie, and what their parts lack. */
typedef struct {
    int rows, first_column;
    double scale[DIM + 1];
} term_block;

INLINE void weigh_for_set(const rs_tile_pair *pair, loop_shape shape, row_band *band,
                          const term_block *block, int set, int sets) {
    const int tile = block->first_column / RS_TILE * sets + set;
    const int place = block->first_column % RS_TILE;
    const double *row_weights = &pair->rows[set].q[band->first];
    vec column_weight[GROUP], column_sum[GROUP][DIM + 1] = {0};
    unrolled_for (int m = 0; m < GROUP; m++)
        column_weight[m] = vec_load(&pair->columns[tile].q[place + m * LANES]);

    for (int i = 0; i < block->rows; i++) {
        const vec row_weight = vec_set(row_weights[i]);
        unrolled_for (int part = 0; part < parts_of(shape); part++) {
            vec row_sum = band->sum[set][part][i];
            unrolled_for (int m = 0; m < GROUP; m++) {
                /* Loads limit this loop, and gcc would load the term for each of its uses. */
                const vec term = *(volatile vec *)&band->term[i][part][m];
                row_sum = vec_fma(term, column_weight[m], row_sum);
                column_sum[m][part] = add_reaction(part, term, row_weight, column_sum[m][part]);
            }
            if (shape.rows_receive)
                band->sum[set][part][i] = row_sum;
        }
    }
    if (shape.columns_receive)
        unrolled_for (int m = 0; m < GROUP; m++)
            unrolled_for (int part = 0; part < parts_of(shape); part++)
                vec_add_to(&pair->column_field[tile].part[part][place + m * LANES],
                           column_sum[m][part], block->scale[part]);
}

INLINE void weigh_by_sides(const rs_tile_pair *pair, bool potential, row_band *band,
                           const term_block *block, int sets) {
    const loop_shape rows = {.potential = potential, .rows_receive = true};
    const loop_shape columns = {.potential = potential, .columns_receive = true};
    const loop_shape both = {.potential = potential, .rows_receive = true, .columns_receive = true};
    for (int set = 0; set < sets; set++)
        if (!pair->row_field)
            weigh_for_set(pair, columns, band, block, set, sets);
        else if (!pair->column_field)
            weigh_for_set(pair, rows, band, block, set, sets);
        else
            weigh_for_set(pair, both, band, block, set, sets);
}

/* It knows nothing of the kernel, so every order and radial form shares one copy. */
__attribute__((noinline)) static void weigh_terms(const rs_tile_pair *pair, bool potential,
                                                  row_band *band, const term_block *block,
                                                  int sets) {
    if (potential)
        weigh_by_sides(pair, true, band, block, sets);
    else
        weigh_by_sides(pair, false, band, block, sets);
}

#endif
