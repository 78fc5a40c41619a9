/* The pair loop: one tile of rows against a run of columns. See tile.h. */
#ifndef REGSUM_KERNELS_LOOPS_TILE_LOOP_H
#define REGSUM_KERNELS_LOOPS_TILE_LOOP_H

#include "kernels/loops/sets.h"

enum {
    WIDTH = GROUP * LANES,                 /* columns taken at once */
    CHAIN = SINGLE ? RS_TILE / 2 : RS_TILE /* rows summed before the columns' sums are stored */
};

typedef struct {
    vec u[GROUP], seed[GROUP];
    vec offset[TWO_PASSES ? 0 : GROUP][DIM]; /* two passes find them again instead */
} started_pairs;

typedef struct {
    union {
        vec vectors[RS_TILE / LANES];
        real at[RS_TILE + 1]; /* the row after the last is started, and never finished */
    } particle[DIM + 1];
    vec sum[DIM + 1][RS_TILE]; /* a row's field, still spread over the lanes */
    started_pairs first_pass[TWO_PASSES ? RS_TILE : 0];
    row_band *band; /* several sets keep their sums here instead */
} row_tile;

typedef struct {
    vec particle[GROUP][DIM + 1];
    int first; /* its place in the run */
} column_group;

INLINE int sets_of(const rs_tile_kernel *kernel, loop_shape shape) {
    return shape.several_sets ? kernel->sets : 1;
}

INLINE vec load_component(const rs_tile *tile, const double *origin, int component, int place) {
    return component == WEIGHT ? vec_load(&tile->q[place])
                               : vec_load_position(&tile->x[component][place], origin[component]);
}

INLINE vec *row_sum_at(loop_shape shape, row_tile *rows, int set, int part, int i) {
    return shape.several_sets ? &rows->band->sum[set][part][i - rows->band->first]
                              : &rows->sum[part][i];
}

INLINE void clear_rows(const rs_tile_kernel *kernel, loop_shape shape, row_tile *rows, int begin,
                       int end) {
    for (int set = 0; set < sets_of(kernel, shape); set++)
        for (int i = begin; i < end; i++)
            unrolled_for (int part = 0; part < parts_of(shape); part++)
                *row_sum_at(shape, rows, set, part, i) = vec_set(0);
}

INLINE vec offset_of(const row_tile *rows, int i, const column_group *columns, int m, int axis) {
    return rows->particle[axis].at[i] - columns->particle[m][axis];
}

/* The first half of a row's work on one member of a group: as far as the square root. */
INLINE void start_pairs(const rs_tile_kernel *kernel, loop_shape shape, const row_tile *rows, int i,
                        const column_group *columns, int m, started_pairs *pairs) {
    vec u = vec_set(kernel->softening);
    unrolled_for (int a = 0; a < DIM; a++) {
        const vec offset = offset_of(rows, i, columns, m, a);
        u = vec_fma(offset, offset, u);
        if (!TWO_PASSES)
            pairs->offset[m][a] = offset;
    }
    if (is_estimated(shape, m) || shape.potential)
        pairs->u[m] = u;
    pairs->seed[m] = power_seed(u, halves_of(shape), is_estimated(shape, m));
}

/* A particle and itself, or two at one point of the singular kernel, have no potential. Their
 * gradient needs no such care: its slope is finite, and their offset is zero. */
INLINE vec without_excluded(const rs_tile_kernel *kernel, const rs_tile_pair *pair, vec value,
                            vec u, int row, int column) {
    if (kernel->skip_coincident)
        return vec_zero_where_equal(value, u, vec_set(kernel->softening));
    if (pair->rows == pair->columns)
        return vec_zero_where_equal(value, vec_lane_numbers(), vec_set(row - column));
    return value;
}

/* The second half: the kernel, once for each pair, added to the sides that receive it, or left in
 * `terms` for several sets. In one pass each member then starts on the next row, so that its square
 * root is ready when its turn comes. */
INLINE void finish_pairs(const rs_tile_kernel *kernel, const rs_tile_pair *pair, loop_shape shape,
                         row_tile *rows, int i, const column_group *columns, started_pairs *pairs,
                         vec column_sum[GROUP][DIM + 1], vec terms[DIM + 1][GROUP]) {
    const bool rows_take = !shape.several_sets && shape.rows_receive;
    vec slope[GROUP], value[GROUP], row_sum[DIM + 1];
    unrolled_for (int part = 0; part < parts_of(shape); part++)
        row_sum[part] = rows_take ? rows->sum[part][i] : vec_set(0);
    unrolled_for (int m = 0; m < GROUP; m++) {
        if (m % batch_of(shape) == 0)
            radial(kernel, shape, m, pairs->u, pairs->seed, slope, value);
        const int column = columns->first + m * LANES;
        const vec row_weight = vec_set(rows->particle[WEIGHT].at[i]);
        const vec column_weight = !SINGLE && rows_take && !shape.columns_receive && pair->dense
                                      ? vec_load(&pair->dense[i * RS_TILE + column])
                                      : columns->particle[m][WEIGHT];
        const vec on_row = slope[m] * column_weight, on_column = slope[m] * row_weight;
        unrolled_for (int a = 0; a < DIM; a++) {
            const vec offset = TWO_PASSES ? offset_of(rows, i, columns, m, a) : pairs->offset[m][a];
            row_sum[a] = vec_fma(on_row, offset, row_sum[a]);
            column_sum[m][a] = vec_fnma(on_column, offset, column_sum[m][a]);
            if (shape.several_sets)
                terms[a][m] = slope[m] * offset;
        }
        if (shape.potential) {
            const vec g = without_excluded(kernel, pair, value[m], pairs->u[m], i, column);
            row_sum[POTENTIAL] = vec_fma(g, column_weight, row_sum[POTENTIAL]);
            column_sum[m][POTENTIAL] = vec_fma(g, row_weight, column_sum[m][POTENTIAL]);
            if (shape.several_sets)
                terms[POTENTIAL][m] = g;
        }
        if (!TWO_PASSES)
            start_pairs(kernel, shape, rows, i + 1, columns, m, pairs);
    }
    if (rows_take)
        unrolled_for (int part = 0; part < parts_of(shape); part++)
            rows->sum[part][i] = row_sum[part];
}

/* Rows [begin, end) against one group, whose sums stay in registers throughout. */
INLINE void sweep_rows(const rs_tile_kernel *kernel, const rs_tile_pair *pair, loop_shape shape,
                       row_tile *rows, int begin, int end, const column_group *columns) {
    started_pairs next;
    vec column_sum[GROUP][DIM + 1] = {0};
    for (int i = begin; i < (TWO_PASSES ? end : begin + 1); i++)
        unrolled_for (int m = 0; m < GROUP; m++)
            start_pairs(kernel, shape, rows, i, columns, m,
                        TWO_PASSES ? &rows->first_pass[i] : &next);
    row_band *const band = shape.several_sets ? rows->band : NULL;
    for (int i = begin; i < end; i++)
        finish_pairs(kernel, pair, shape, rows, i, columns,
                     TWO_PASSES ? &rows->first_pass[i] : &next, column_sum,
                     shape.several_sets ? band->term[i - begin] : NULL);
    if (shape.several_sets) {
        term_block block = {.rows = end - begin, .first_column = columns->first};
        unrolled_for (int part = 0; part < parts_of(shape); part++)
            block.scale[part] = scale_of(shape, part);
        weigh_terms(pair, shape.potential, band, &block, kernel->sets);
    }
    if (shape.several_sets || !shape.columns_receive)
        return;
    rs_tile_field *field = &pair->column_field[columns->first / RS_TILE];
    unrolled_for (int m = 0; m < GROUP; m++)
        unrolled_for (int part = 0; part < parts_of(shape); part++)
            vec_add_to(&field->part[part][columns->first % RS_TILE + m * LANES],
                       column_sum[m][part], scale_of(shape, part));
}

/* Adds each row's lanes together, and the result to the rows' field. */
static void store_rows(const vec *row_sums, int count, double scale, double *field) {
    for (int i = 0; i < count; i += LANES)
        vec_add_to(&field[i], vec_totals(&row_sums[i]), scale);
}

INLINE double multiplies_of(const rs_tile_kernel *kernel, const rs_tile_pair *pair,
                            loop_shape shape, bool diagonal) {
    const int sides = shape.rows_receive + shape.columns_receive;
    const int weighing = shape.several_sets ? DIM + kernel->sets * sides * parts_of(shape)
                                            : sides * (1 + parts_of(shape));
    const double each = DIM + radial_multiplies(kernel, shape) + weighing;
    const double pairs =
        pair->row_count * (diagonal ? (pair->row_count - 1) / 2.0 : pair->column_count);
    return each * pairs / (SINGLE ? 2 : 1);
}

INLINE int padded(int rows) {
    return (rows + LANES - 1) / LANES * LANES;
}

/* Rows [low, high) against all the columns. */
INLINE void sweep_columns(const rs_tile_kernel *kernel, const rs_tile_pair *pair, loop_shape shape,
                          row_tile *rows, int low, int high, bool diagonal) {
    const int sets = sets_of(kernel, shape);
    if (shape.rows_receive)
        clear_rows(kernel, shape, rows, low, padded(high));

    for (int first = diagonal ? low / WIDTH * WIDTH : 0; first < pair->column_count;
         first += WIDTH) {
        const int tile = first / RS_TILE * sets;
        column_group columns;
        columns.first = first;
        unrolled_for (int m = 0; m < GROUP; m++)
            unrolled_for (int c = 0; c <= WEIGHT; c++)
                columns.particle[m][c] = load_component(&pair->columns[tile], pair->origin, c,
                                                        first % RS_TILE + m * LANES);

        /* On the diagonal a group meets the rows up to its own last. Pairs inside the group come up
         * twice, so only the columns keep them. */
        const int end = diagonal && first + WIDTH < high ? first + WIDTH : high;
        for (int begin = low; begin < end; begin += CHAIN)
            sweep_rows(kernel, pair, shape, rows, begin, begin + CHAIN < end ? begin + CHAIN : end,
                       &columns);
        if (diagonal)
            clear_rows(kernel, shape, rows, shape.several_sets && first < low ? low : first, end);
    }
    for (int set = 0; shape.rows_receive && set < sets; set++)
        unrolled_for (int part = 0; part < parts_of(shape); part++)
            store_rows(row_sum_at(shape, rows, set, part, low), padded(high) - low,
                       scale_of(shape, part), &pair->row_field[set].part[part][low]);
}

INLINE void tile_loop(const rs_tile_kernel *kernel, const rs_tile_pair *pair, loop_shape shape,
                      row_tile *rows) {
    const bool diagonal =
        shape.rows_receive && shape.columns_receive && pair->rows == pair->columns;
    const int count = pair->row_count;
    for (int i = 0; i < padded(count); i += LANES)
        unrolled_for (int c = 0; c <= WEIGHT; c++)
            rows->particle[c].vectors[i / LANES] = load_component(pair->rows, pair->origin, c, i);
    unrolled_for (int a = 0; a < DIM; a++)
        rows->particle[a].at[padded(count)] = load_component(pair->rows, pair->origin, a, 0)[0];

    if (shape.several_sets)
        for (int low = 0; low < count; low += BAND) {
            rows->band->first = low;
            sweep_columns(kernel, pair, shape, rows, low, low + BAND < count ? low + BAND : count,
                          diagonal);
        }
    else
        sweep_columns(kernel, pair, shape, rows, 0, count, diagonal);
    if (kernel->meter)
        rs_meter_add(kernel->meter, multiplies_of(kernel, pair, shape, diagonal));
}

#endif
