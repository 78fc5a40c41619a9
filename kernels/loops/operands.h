/* The particles and sums that a tile loop holds in its own precision. */
#ifndef REGSUM_KERNELS_LOOPS_OPERANDS_H
#define REGSUM_KERNELS_LOOPS_OPERANDS_H

#include "kernels/loops/radial.h"

/* A particle's components: its position, its WEIGHT, and with widths its half of the softening. */
enum { HALF_SOFTENING = DIM + 1, COMPONENTS };

typedef struct {
    union {
        vec vectors[RS_TILE / LANES];
        real at[RS_TILE + 1]; /* the row after the last is started, and never finished */
    } particle[COMPONENTS];
} row_tile;

typedef struct {
    vec particle[GROUP][COMPONENTS];
    int first; /* its place in the run */
} column_group;

/* With several layers the rows are taken a band at a time, so that their sums and what is kept of
 * their pairs fit the first-level cache, and a job's stack. */
enum { BAND = LANES > 4 ? 16 : 24 };

typedef struct {
    int first, count; /* rows */
    /* For each row and one group: its terms in sets.h, and its kernels in general.h. */
    vec pairs[BAND][4][GROUP];
    vec sum[RS_MOST_SETS * (DIM + 1)][BAND]; /* each part of each layer, spread over the lanes */
} row_band;

INLINE vec load_component(const rs_tile *tile, const double *origin, int component, int place) {
    return component == WEIGHT ? vec_load(&tile->q[place])
           : component == HALF_SOFTENING
               ? vec_load(&tile[RS_WIDTH_LAYER].q[place])
               : vec_load_position(&tile->x[component][place], origin[component]);
}

/* The first layer of the tile that a group lies in, and of its field. */
INLINE const rs_tile *tile_of(const rs_tile_kernel *kernel, const rs_tile_pair *pair, int column) {
    return &pair->columns[(size_t)(column / RS_TILE) * kernel->tile_layers];
}

INLINE rs_tile_field *field_of(const rs_tile_kernel *kernel, const rs_tile_pair *pair, int column) {
    return &pair->column_field[(size_t)(column / RS_TILE) * kernel->field_layers];
}

INLINE vec offset_of(const row_tile *rows, int i, const column_group *columns, int m, int axis) {
    return rows->particle[axis].at[i] - columns->particle[m][axis];
}

/* With widths. */
INLINE vec softening_of(const row_tile *rows, int i, const column_group *columns, int m) {
    return rows->particle[HALF_SOFTENING].at[i] + columns->particle[m][HALF_SOFTENING];
}

/* u = softening + r^2 */
INLINE vec softened_square(vec softening, const row_tile *rows, int i, const column_group *columns,
                           int m) {
    vec u = softening;
    unrolled_for (int a = 0; a < DIM; a++) {
        const vec offset = offset_of(rows, i, columns, m, a);
        u = vec_fma(offset, offset, u);
    }
    return u;
}

/* Zeroes the lane, if any, where a row meets itself among the columns from `column` on. */
INLINE vec without_own(vec value, int row, int column) {
    return vec_zero_where_equal(value, vec_lane_numbers(), vec_set(row - column));
}

/* Zeroes the pairs at one point of the singular kernel. */
INLINE vec without_coincident(const rs_tile_kernel *kernel, vec value, vec u) {
    return vec_zero_where_equal(value, u, vec_set(kernel->softening));
}

#endif
