/* The pair loop: one tile of rows against a run of columns. See tile.h.
 *
 * It takes the columns a group at a time. A special loop does all of a pair's work at once, in
 * sweep_rows, and the general loop takes it in passes (general.h). */
#ifndef REGSUM_KERNELS_LOOPS_TILE_LOOP_H
#define REGSUM_KERNELS_LOOPS_TILE_LOOP_H

#include "kernels/loops/general.h"
#include "kernels/loops/sets.h"

enum {
    GROUP_COLUMNS = GROUP * LANES,
    CHAIN = SINGLE ? RS_TILE / 2 : RS_TILE /* rows summed before the columns' sums are stored */
};

typedef struct {
    vec u[GROUP], seed[GROUP];
    vec offset[TWO_PASSES ? 0 : GROUP][DIM]; /* two passes find them again instead */
} started_pairs;

typedef struct {
    row_tile rows;
    started_pairs first_pass[TWO_PASSES ? RS_TILE : 0];
    union {
        vec sum[DIM + 1][RS_TILE]; /* the rows' field, still spread over the lanes */
        row_band band;
    };
} workspace;

INLINE bool is_banded(loop_config config) {
    return config.several_sets || config.general;
}

/* ---- The special loops --------------------------------------------------------------------- */

/* The first half of a row's work on one member of a group: as far as the square root. */
INLINE void start_pairs(const rs_tile_kernel *kernel, loop_config config, const row_tile *rows,
                        int i, const column_group *columns, int m, started_pairs *pairs) {
    const vec softening =
        config.widths ? softening_of(rows, i, columns, m) : vec_set(kernel->softening);
    const vec u = softened_square(softening, rows, i, columns, m);
    if (!TWO_PASSES)
        unrolled_for (int a = 0; a < DIM; a++)
            pairs->offset[m][a] = offset_of(rows, i, columns, m, a);
    pairs->u[m] = u;
    pairs->seed[m] = power_seed(u, halves_of(config), is_estimated(config, m));
}

/* A particle and itself, or two at one point of the singular kernel, have no potential. Their
 * gradient needs no such care: its slope is finite, and their offset is zero. */
INLINE vec without_excluded(const rs_tile_kernel *kernel, const rs_tile_pair *pair, vec value,
                            vec u, int row, int column) {
    if (kernel->skip_coincident)
        return without_coincident(kernel, value, u);
    return pair->rows == pair->columns ? without_own(value, row, column) : value;
}

/* The second half: the kernel, once for each pair, added to the sides that receive it, or left in
 * the band for several sets. In one pass each member then starts on the next row, so that its
 * square root is ready when its turn comes. */
INLINE void finish_pairs(const rs_tile_kernel *kernel, const rs_tile_pair *pair, loop_config config,
                         workspace *w, int i, int begin, const column_group *columns,
                         started_pairs *pairs, vec column_sum[GROUP][DIM + 1]) {
    const row_tile *rows = &w->rows;
    const bool rows_take = !config.several_sets && config.rows_receive;
    vec softening[GROUP], row_sum[DIM + 1];
    group_kernels found;
    unrolled_for (int part = 0; part < parts_of(config); part++)
        row_sum[part] = rows_take ? w->sum[part][i] : vec_set(0);
    if (config.widths)
        unrolled_for (int m = 0; m < GROUP; m++)
            softening[m] = softening_of(rows, i, columns, m);
    unrolled_for (int m = 0; m < GROUP; m++) {
        if (m % batch_of(config) == 0)
            radial(kernel, config, m, pairs->u, pairs->seed, softening, &found);
        const int column = columns->first + m * LANES;
        const vec slope = found.slope[m], row_weight = vec_set(rows->particle[WEIGHT].at[i]);
        const vec column_weight = !SINGLE && rows_take && !config.columns_receive && pair->dense
                                      ? vec_load(&pair->dense[i * RS_TILE + column])
                                      : columns->particle[m][WEIGHT];
        const vec on_row = slope * column_weight, on_column = slope * row_weight;
        unrolled_for (int a = 0; a < DIM; a++) {
            const vec offset = TWO_PASSES ? offset_of(rows, i, columns, m, a) : pairs->offset[m][a];
            row_sum[a] = vec_fma(on_row, offset, row_sum[a]);
            column_sum[m][a] = vec_fnma(on_column, offset, column_sum[m][a]);
            if (config.several_sets)
                w->band.pairs[i - begin][a][m] = slope * offset;
        }
        if (config.potential) {
            const vec g = without_excluded(kernel, pair, found.value[m], pairs->u[m], i, column);
            row_sum[POTENTIAL] = vec_fma(g, column_weight, row_sum[POTENTIAL]);
            column_sum[m][POTENTIAL] = vec_fma(g, row_weight, column_sum[m][POTENTIAL]);
            if (config.several_sets)
                w->band.pairs[i - begin][POTENTIAL][m] = g;
        }
        if (!TWO_PASSES)
            start_pairs(kernel, config, rows, i + 1, columns, m, pairs);
    }
    if (rows_take)
        unrolled_for (int part = 0; part < parts_of(config); part++)
            w->sum[part][i] = row_sum[part];
}

/* Rows [begin, end) against one group, whose sums stay in registers throughout. */
INLINE void sweep_rows(const rs_tile_kernel *kernel, const rs_tile_pair *pair, loop_config config,
                       workspace *w, int begin, int end, const column_group *columns) {
    started_pairs next;
    vec column_sum[GROUP][DIM + 1] = {0};
    for (int i = begin; i < (TWO_PASSES ? end : begin + 1); i++)
        unrolled_for (int m = 0; m < GROUP; m++)
            start_pairs(kernel, config, &w->rows, i, columns, m,
                        TWO_PASSES ? &w->first_pass[i] : &next);
    for (int i = begin; i < end; i++)
        finish_pairs(kernel, pair, config, w, i, begin, columns,
                     TWO_PASSES ? &w->first_pass[i] : &next, column_sum);

    const int place = columns->first % RS_TILE;
    rs_tile_field *field = config.columns_receive ? field_of(kernel, pair, columns->first) : NULL;
    if (config.several_sets) {
        term_block block = {tile_of(kernel, pair, columns->first), field, place, {0}};
        unrolled_for (int part = 0; part < parts_of(config); part++)
            block.scale[part] = scale_of(config, part);
        weigh_terms(pair, config.potential, &w->band, &block, kernel->sets);
    } else if (config.columns_receive) {
        unrolled_for (int m = 0; m < GROUP; m++)
            unrolled_for (int part = 0; part < parts_of(config); part++)
                vec_add_to(&field->part[part][place + m * LANES], column_sum[m][part],
                           scale_of(config, part));
    }
}

/* ---- Every loop ---------------------------------------------------------------------------- */

INLINE int padded(int rows) {
    return (rows + LANES - 1) / LANES * LANES;
}

/* The rows' sums: where row 0 of the first part is, and how far apart the parts are. */
typedef struct {
    vec *first;
    int stride, layers, parts;
} row_sums;

INLINE row_sums row_sums_of(const rs_tile_kernel *kernel, loop_config config, workspace *w) {
    const int parts = DIM + (config.potential || config.hessian);
    return is_banded(config) ? (row_sums){w->band.sum[0], BAND, kernel->field_layers, parts}
                             : (row_sums){w->sum[0], RS_TILE, 1, parts};
}

NOT_INLINED void clear_rows(const row_sums *sums, int begin, int end) {
    for (int layer = 0; layer < sums->layers; layer++)
        for (int part = 0; part < sums->parts; part++)
            for (int i = begin; i < end; i++)
                sums->first[(layer * (DIM + 1) + part) * sums->stride + i] = vec_set(0);
}

/* Adds each row's lanes together, and the result to the field, from row `low` of that on. */
NOT_INLINED void store_rows(const row_sums *sums, int count, double gradient_scale,
                            double potential_scale, rs_tile_field *field, int low) {
    for (int layer = 0; layer < sums->layers; layer++)
        for (int part = 0; part < sums->parts; part++)
            for (int i = 0; i < count; i += LANES)
                vec_add_to(&field[layer].part[part][low + i],
                           vec_totals(&sums->first[(layer * (DIM + 1) + part) * sums->stride + i]),
                           part == POTENTIAL ? potential_scale : gradient_scale);
}

/* Rows [low, high) against all the columns. */
INLINE void sweep_columns(const rs_tile_kernel *kernel, const rs_tile_pair *pair,
                          loop_config config, workspace *w, int low, int high, bool diagonal) {
    const row_sums sums = row_sums_of(kernel, config, w);
    if (config.rows_receive)
        clear_rows(&sums, 0, padded(high) - low);

    for (int first = diagonal ? low / GROUP_COLUMNS * GROUP_COLUMNS : 0; first < pair->column_count;
         first += GROUP_COLUMNS) {
        column_group columns;
        columns.first = first;
        unrolled_for (int c = 0; c < COMPONENTS; c++)
            if (c != HALF_SOFTENING || config.widths)
                unrolled_for (int m = 0; m < GROUP; m++)
                    columns.particle[m][c] = load_component(
                        tile_of(kernel, pair, first), pair->origin, c, first % RS_TILE + m * LANES);

        /* On the diagonal a group meets the rows up to its own last. Pairs inside the group come up
         * twice, so only the columns keep them. */
        const int end = diagonal && first + GROUP_COLUMNS < high ? first + GROUP_COLUMNS : high;
        if (is_banded(config)) {
            w->band.first = low;
            w->band.count = end - low;
        }
        if (config.general)
            sum_band(&(band_block){kernel, pair, &w->rows, &columns, &w->band},
                     config.radial & RS_RADIAL_ESTIMATE);
        else
            for (int begin = low; begin < end; begin += CHAIN)
                sweep_rows(kernel, pair, config, w, begin,
                           begin + CHAIN < end ? begin + CHAIN : end, &columns);
        if (diagonal)
            clear_rows(&sums, first < low ? 0 : first - low, end - low);
    }
    const double scale = slope_scale(config.general ? general_config(kernel) : config);
    if (config.rows_receive)
        store_rows(&sums, padded(high) - low, scale, config.general ? scale : power_scale(config),
                   pair->row_field, low);
}

NOT_INLINED void load_rows(const rs_tile_pair *pair, bool widths, row_tile *rows) {
    const int count = padded(pair->row_count);
    unrolled_for (int c = 0; c < COMPONENTS; c++)
        if (c != HALF_SOFTENING || widths) {
            for (int i = 0; i < count; i += LANES)
                rows->particle[c].vectors[i / LANES] =
                    load_component(pair->rows, pair->origin, c, i);
            rows->particle[c].at[count] = rows->particle[c].at[0];
        }
}

NOT_INLINED double multiplies_of(const rs_tile_kernel *kernel, const rs_tile_pair *pair,
                                 loop_config config, bool diagonal) {
    const int sides = config.rows_receive + config.columns_receive;
    const int weighing = config.several_sets ? DIM + kernel->sets * sides * parts_of(config)
                                             : kernel->sets * sides * (1 + parts_of(config));
    double each = DIM + radial_multiplies(kernel, config) + weighing;
    if (config.general && kernel->screening.series)
        each += screened_multiplies(kernel);
    if (config.hessian)
        each += 2 + kernel->order + DIM + sides * (DIM * (DIM + 1) / 2.0);
    const double pairs =
        pair->row_count * (diagonal ? (pair->row_count - 1) / 2.0 : pair->column_count);
    return each * pairs / (SINGLE ? 2 : 1);
}

INLINE void tile_loop(const rs_tile_kernel *shared_kernel, const rs_tile_pair *shared_pair,
                      loop_config config, workspace *restrict w) {
    /* Copies, so that the compiler knows that no store in the loop changes them. */
    const rs_tile_kernel kernel = *shared_kernel;
    const rs_tile_pair pair = *shared_pair;
    const bool diagonal =
        config.rows_receive && config.columns_receive && pair.rows == pair.columns;
    const int count = pair.row_count;
    load_rows(shared_pair, config.widths, &w->rows);
    for (int low = 0, high = 0; high < count; low = high) {
        high = is_banded(config) && low + BAND < count ? low + BAND : count;
        sweep_columns(&kernel, &pair, config, w, low, high, diagonal);
    }
    if (kernel.meter)
        rs_meter_add(kernel.meter, multiplies_of(shared_kernel, shared_pair, config, diagonal));
}

#endif
