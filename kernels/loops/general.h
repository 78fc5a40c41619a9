/* The general loop's work on a band of rows and a group of columns, for any kernel and outputs. It
 * takes three passes: it lists u for each pair, turns the list into the kernel, and weighs that for
 * each output. So each kernel and each output is compiled once, and not each combination, and a
 * long formula has a loop to itself, in which the CPU can overlap its steps. */
#ifndef REGSUM_KERNELS_LOOPS_GENERAL_H
#define REGSUM_KERNELS_LOOPS_GENERAL_H

#include "kernels/loops/operands.h"
#include "kernels/loops/screened.h"

/* What a band keeps of a pair. All but the ratio lack the slope's scale. */
enum { LISTED_U = 0, LISTED_SOFTENING = 1, LISTED_SLOPE = 0, LISTED_VALUE = 1, LISTED_RATIO = 2 };

INLINE loop_config general_config(const rs_tile_kernel *kernel, int order) {
    return (loop_config){.radial = RS_RADIAL_ESTIMATE,
                         .order = order,
                         .potential = kernel->with_potential,
                         .hessian = kernel->with_hessian,
                         .widths = kernel->with_widths,
                         .general = true};
}

INLINE void list_pairs(const rs_tile_kernel *kernel, bool widths, const row_tile *rows,
                       const column_group *group, row_band *band) {
    const column_group columns = *group;
    for (int i = 0, row = band->first, count = band->count; i < count; i++, row++)
        unrolled_for (int m = 0; m < GROUP; m++) {
            const vec softening = softening_of(kernel, widths, rows, row, &columns, m);
            band->pairs[i][LISTED_U][m] = softened_square(softening, rows, row, &columns, m);
            if (widths)
                band->pairs[i][LISTED_SOFTENING][m] = softening;
        }
}

/* ---- The kernel ---------------------------------------------------------------------------- */

INLINE void find_kernels(const rs_tile_kernel *shared, loop_config config, bool screened,
                         row_band *band) {
    const rs_tile_kernel own = *shared, *kernel = &own;
    for (int i = 0, count = band->count; i < count; i++) {
        vec(*listed)[GROUP] = band->pairs[i];
        vec u[GROUP], seed[GROUP];
        group_kernels found = {0};
        unrolled_for (int m = 0; m < GROUP; m++) {
            u[m] = listed[LISTED_U][m];
            seed[m] = power_seed_of_any(u[m], halves_of(config), is_estimated(config, m));
        }
        if (screened)
            screened_radial(kernel, config, u, seed, &found);
        else
            radial(kernel, config, 0, u, seed, listed[LISTED_SOFTENING], &found);

        if (kernel->skip_coincident && (config.potential || config.hessian))
            unrolled_for (int m = 0; m < GROUP; m++) {
                found.slope[m] = without_coincident(kernel, found.slope[m], u[m]);
                found.value[m] = without_coincident(kernel, found.value[m], u[m]);
            }
        unrolled_for (int m = 0; m < GROUP; m++)
            listed[LISTED_SLOPE][m] = found.slope[m];
        if (config.potential)
            unrolled_for (int m = 0; m < GROUP; m++)
                listed[LISTED_VALUE][m] =
                    found.value[m] * vec_set(power_scale(config) / slope_scale(config));
        if (config.hessian)
            unrolled_for (int m = 0; m < GROUP; m++)
                listed[LISTED_RATIO][m] = found.ratio[m];
    }
}

INLINE loop_config gradient_alone(loop_config config) {
    config.potential = config.hessian = false;
    return config;
}

NOT_INLINED void find_unscreened(const rs_tile_kernel *kernel, row_band *band) {
    if (kernel->order == 0)
        find_kernels(kernel, general_config(kernel, 0), false, band);
    else
        find_kernels(kernel, general_config(kernel, ANY_ORDER), false, band);
}

NOT_INLINED void find_screened(const rs_tile_kernel *kernel, row_band *band) {
    if (kernel->order == 0 && !kernel->with_potential && !kernel->with_hessian)
        find_kernels(kernel, gradient_alone(general_config(kernel, 0)), true, band);
    else
        find_kernels(kernel, general_config(kernel, ANY_ORDER), true, band);
}

/* A particle has no potential or Hessian of its own. */
INLINE void drop_own_pairs(const rs_tile_kernel *kernel, int first_column, row_band *band) {
    for (int i = 0; i < band->count; i++) {
        const int place = band->first + i - first_column;
        if (place < 0 || place >= GROUP * LANES)
            continue;
        for (int entry = LISTED_SLOPE; entry <= LISTED_SLOPE + kernel->with_potential; entry++) {
            vec *own = &band->pairs[i][entry][place / LANES];
            *own = without_own(*own, place % LANES, 0);
        }
    }
}

/* ---- The outputs --------------------------------------------------------------------------- */

enum { MOST_LAYERS = RS_OFF_DIAGONAL_LAYER + 1 };

/* One side's sums, laid out as its field is. */
typedef struct {
    vec part[MOST_LAYERS][DIM + 1];
} field_sums;

/* The potential is weighed alone, and the Hessian with the gradient. */
INLINE bool has_part(loop_config config, int layer, int part) {
    if (layer == 0)
        return config.potential == (part == POTENTIAL);
    return config.hessian && (layer == RS_DIAGONAL_LAYER || part < DIM * (DIM - 1) / 2);
}

/* Adds one side's terms, given `weighed`: the other particle's weight times the value or the slope
 * A. With the gradient g = A x, the Hessian is A I - g (ratio x)^T. `opposite` is that x is minus
 * the offset. */
INLINE void add_terms(loop_config config, vec weighed, const vec offset[DIM], vec ratio,
                      bool opposite, field_sums *sums) {
    if (config.potential) {
        sums->part[0][POTENTIAL] += weighed;
        return;
    }
    unrolled_for (int a = 0; a < DIM; a++) {
        vec *gradient = &sums->part[0][a];
        if (!config.hessian) {
            *gradient = (opposite ? vec_fnma : vec_fma)(weighed, offset[a], *gradient);
            continue;
        }
        const vec term = weighed * offset[a];
        *gradient = opposite ? *gradient - term : *gradient + term;
        unrolled_for (int b = a; b < DIM; b++) {
            vec *entry = a == b ? &sums->part[RS_DIAGONAL_LAYER][a]
                                : &sums->part[RS_OFF_DIAGONAL_LAYER][a + b - 1];
            *entry = vec_fnma(term, ratio * offset[b], *entry);
        }
    }
    if (config.hessian)
        sums->part[RS_DIAGONAL_LAYER][DIM] += weighed;
}

typedef struct {
    const rs_tile_kernel *kernel;
    const rs_tile_pair *pair;
    const row_tile *rows;
    const column_group *columns;
    row_band *band;
} band_block;

/* Adds to the field's layers from `set` on. */
INLINE void weigh_kernels(const band_block *block, loop_config config, int set) {
    row_band *band = block->band;
    const row_tile *rows = block->rows;
    const double *row_weights = block->pair->rows[set].q;
    column_group columns = *block->columns;
    const int place = columns.first % RS_TILE;
    const rs_tile *tile = &tile_of(block->kernel, block->pair, columns.first)[set];
    unrolled_for (int m = 0; m < GROUP; m++)
        columns.particle[m][WEIGHT] = vec_load(&tile->q[place + m * LANES]);

    field_sums column_sums[GROUP] = {0};
    for (int i = 0, row = band->first, count = band->count; i < count; i++, row++) {
        field_sums row_sums = {0};
        unrolled_for (int layer = 0; layer < MOST_LAYERS; layer++)
            unrolled_for (int part = 0; part <= DIM; part++)
                if (config.rows_receive && has_part(config, layer, part))
                    row_sums.part[layer][part] = band->sum[set + layer][part][i];
        unrolled_for (int m = 0; m < GROUP; m++) {
            const vec listed = band->pairs[i][config.potential ? LISTED_VALUE : LISTED_SLOPE][m];
            const vec ratio = band->pairs[i][LISTED_RATIO][m];
            vec offset[DIM];
            unrolled_for (int a = 0; a < DIM; a++)
                offset[a] = offset_of(rows, row, &columns, m, a);
            add_terms(config, listed * columns.particle[m][WEIGHT], offset, ratio, false,
                      &row_sums);
            add_terms(config, listed * vec_set(row_weights[row]), offset, ratio, true,
                      &column_sums[m]);
        }
        unrolled_for (int layer = 0; layer < MOST_LAYERS; layer++)
            unrolled_for (int part = 0; part <= DIM; part++)
                if (config.rows_receive && has_part(config, layer, part))
                    band->sum[set + layer][part][i] = row_sums.part[layer][part];
    }
    if (!config.columns_receive)
        return;
    rs_tile_field *field = &field_of(block->kernel, block->pair, columns.first)[set];
    unrolled_for (int layer = 0; layer < MOST_LAYERS; layer++)
        unrolled_for (int part = 0; part <= DIM; part++)
            unrolled_for (int m = 0; m < GROUP; m++)
                if (has_part(config, layer, part))
                    vec_add_to(&field[layer].part[part][place + m * LANES],
                               column_sums[m].part[layer][part], slope_scale(config));
}

INLINE void weigh_for_sides(const band_block *block, bool potential, bool hessian, int set) {
    loop_config config = general_config(block->kernel, ANY_ORDER);
    config.potential = potential;
    config.hessian = hessian;
    if (!block->pair->row_field)
        weigh_kernels(block, with_sides(config, false, true), set);
    else if (!block->pair->column_field)
        weigh_kernels(block, with_sides(config, true, false), set);
    else
        weigh_kernels(block, with_sides(config, true, true), set);
}

NOT_INLINED void weigh_potential(const band_block *block, int set) {
    weigh_for_sides(block, true, false, set);
}

NOT_INLINED void weigh_gradient(const band_block *block, int set) {
    weigh_for_sides(block, false, false, set);
}

NOT_INLINED void weigh_hessian(const band_block *block) {
    weigh_for_sides(block, false, true, 0);
}

INLINE void sum_band(const band_block *block) {
    const rs_tile_kernel *kernel = block->kernel;
    if (kernel->with_widths)
        list_pairs(kernel, true, block->rows, block->columns, block->band);
    else
        list_pairs(kernel, false, block->rows, block->columns, block->band);
    (kernel->screening.series ? find_screened : find_unscreened)(kernel, block->band);
    if (block->pair->rows == block->pair->columns)
        drop_own_pairs(kernel, block->columns->first, block->band);
    for (int set = 0; set < kernel->sets; set++) {
        if (kernel->with_hessian)
            weigh_hessian(block);
        else
            weigh_gradient(block, set);
        if (kernel->with_potential)
            weigh_potential(block, set);
    }
}

#endif
