/* The general loop's work on a band of rows and a group of columns, for any kernel and outputs. One
 * pass lists the kernel of each pair, and a pass for each output weighs that list. So each kernel
 * and each output is compiled once, and not each combination.
 *
 * A screened kernel takes several passes: a CPU overlaps the work on different pairs only if the
 * chain of steps in a loop is short. */
#ifndef REGSUM_KERNELS_LOOPS_GENERAL_H
#define REGSUM_KERNELS_LOOPS_GENERAL_H

#include "kernels/loops/operands.h"
#include "kernels/loops/screened.h"

typedef struct {
    const rs_tile_kernel *kernel;
    const rs_tile_pair *pair;
    row_tile *rows;
    const column_group *columns;
    row_band *band;
} band_block;

/* Whichever way it finds the powers of u, they have the estimate's scale. */
INLINE loop_config general_config(const rs_tile_kernel *kernel) {
    return (loop_config){.radial = RS_RADIAL_ESTIMATE,
                         .order = ANY_ORDER,
                         .potential = kernel->with_potential,
                         .hessian = kernel->with_hessian,
                         .widths = kernel->with_widths};
}

/* ---- The kernel ---------------------------------------------------------------------------- */

/* The list holds these of each pair. The value is given the slope's scale. */
enum { LISTED_SLOPE, LISTED_VALUE, LISTED_RATIO };

/* Until then it holds these of a screened pair. In 2D its place in the table gives way to s K1. */
enum { LISTED_U, LISTED_POWER, LISTED_K0, LISTED_S_K1, LISTED_START = LISTED_S_K1 };

INLINE void find_powers(loop_config config, bool estimate, const vec u[GROUP], vec power[GROUP]) {
    if (estimate && ESTIMATED_VECTORS > 0)
        unrolled_for (int m = 0; m < GROUP; m++)
            power[m] = power_of(config, is_estimated(config, m), u[m],
                                power_seed(u[m], halves_of(config), is_estimated(config, m)));
    else
        unrolled_for (int m = 0; m < GROUP; m++)
            power[m] = power_of(config, false, u[m], power_seed(u[m], halves_of(config), false));
}

INLINE void store_kernels(const rs_tile_kernel *kernel, loop_config config, const vec u[GROUP],
                          group_kernels *found, vec listed[][GROUP]) {
    if (kernel->skip_coincident && (config.potential || config.hessian))
        unrolled_for (int m = 0; m < GROUP; m++) {
            found->slope[m] = without_coincident(kernel, found->slope[m], u[m]);
            found->value[m] = without_coincident(kernel, found->value[m], u[m]);
        }
    unrolled_for (int m = 0; m < GROUP; m++)
        listed[LISTED_SLOPE][m] = found->slope[m];
    if (config.potential)
        unrolled_for (int m = 0; m < GROUP; m++)
            listed[LISTED_VALUE][m] =
                found->value[m] * vec_set(power_scale(config) / slope_scale(config));
    if (config.hessian)
        unrolled_for (int m = 0; m < GROUP; m++)
            listed[LISTED_RATIO][m] = found->ratio[m];
}

/* With `screened` it lists only u and its power. */
INLINE void list_pairs(const band_block *block, loop_config config, bool estimate, bool screened) {
    const rs_tile_kernel kernel = *block->kernel;
    const column_group columns = *block->columns;
    const row_tile *rows = block->rows;
    row_band *band = block->band;
    const vec own_softening = vec_set(kernel.softening);
    for (int i = 0, row = band->first, count = band->count; i < count; i++, row++) {
        vec softening[GROUP], u[GROUP], power[GROUP];
        group_kernels found;
        unrolled_for (int m = 0; m < GROUP; m++)
            softening[m] = config.widths ? softening_of(rows, row, &columns, m) : own_softening;
        unrolled_for (int m = 0; m < GROUP; m++)
            u[m] = softened_square(softening[m], rows, row, &columns, m);
        find_powers(config, estimate, u, power);
        unrolled_for (int m = 0; m < GROUP; m++)
            if (screened) {
                band->pairs[i][LISTED_U][m] = u[m];
                band->pairs[i][LISTED_POWER][m] = power[m];
            } else {
                start_kernel(&kernel, config, m, u[m], power[m], &found);
            }
        if (screened)
            continue;
        if (kernel.order > 0)
            apply_series(&kernel, config, power, softening, &found);
        store_kernels(&kernel, config, u, &found, band->pairs[i]);
    }
}

NOT_INLINED void list_unscreened(const band_block *block, bool estimate) {
    list_pairs(block, general_config(block->kernel), estimate, false);
}

#if DIM == 2 && !SINGLE
INLINE void look_up_bessel(const rs_tile_kernel *kernel, row_band *band) {
    const rs_bessel_table *table = kernel->screening.table;
    const vec last = vec_set(cutoff_of(kernel) * cutoff_of(kernel));
    const bool with_k0 = !is_bare_gradient(kernel);
    for (int i = 0, count = band->count; i < count; i++)
        unrolled_for (int m = 0; m < GROUP; m++) {
            vec(*listed)[GROUP] = band->pairs[i];
            const vec t = vec_max(vec_min(s2_of(kernel, listed[LISTED_U][m]), last),
                                  vec_set(RS_BESSEL_LEAST));
            listed[LISTED_START][m] = (vec)vec_bessel_start(t);
            listed[LISTED_K0][m] = t;
        }
    for (int i = 0, count = band->count; i < count; i++)
        for (int m = 0; m < GROUP; m++) {
            vec(*listed)[GROUP] = band->pairs[i];
            const vec t = listed[LISTED_K0][m], x = vec_bessel_offset(t);
            const vec_word *start = (const vec_word *)&listed[LISTED_START][m];
            if (with_k0)
                listed[LISTED_K0][m] =
                    vec_zero_from(vec_bessel_polynomial(table->k0[0], start, x), t, last);
            listed[LISTED_S_K1][m] =
                vec_zero_from(vec_bessel_polynomial(table->s_k1[0], start, x), t, last);
        }
}
#endif

INLINE void list_bessel(const rs_tile_kernel *kernel, row_band *band) {
#if DIM == 2 && !SINGLE
    if (kernel->screening.table) {
        look_up_bessel(kernel, band);
        return;
    }
#endif
    for (int i = 0, count = band->count; i < count; i++)
        for (int m = 0; m < GROUP; m++)
            vec_bessel_k_of_square(s2_of(kernel, band->pairs[i][LISTED_U][m]), cutoff_of(kernel),
                                   &band->pairs[i][LISTED_K0][m], &band->pairs[i][LISTED_S_K1][m]);
}

INLINE void finish_screened(const rs_tile_kernel *kernel, loop_config config, bool bare,
                            row_band *band) {
    for (int i = 0, count = band->count; i < count; i++) {
        vec(*listed)[GROUP] = band->pairs[i];
        group_kernels found = {0};
        screened_factors factors;
        const vec *u = listed[LISTED_U], *power = listed[LISTED_POWER];
        unrolled_for (int m = 0; m < GROUP; m++)
            if (DIM == 2) {
                factors.z[m] = power[m] * vec_set(kernel->softening);
                factors.s2[m] = s2_of(kernel, u[m]);
                factors.k0[m] = listed[LISTED_K0][m];
                factors.s_k1[m] = listed[LISTED_S_K1][m];
            } else {
                find_decay(kernel, config, m, u[m], power[m], &factors);
            }
        screened_kernels(kernel, config, bare, &factors, power, &found);
        store_kernels(kernel, config, u, &found, listed);
    }
}

NOT_INLINED void list_screened(const band_block *block, bool estimate) {
    const rs_tile_kernel kernel = *block->kernel;
    const loop_config gradient = general_config(&(rs_tile_kernel){0});
    list_pairs(block, gradient, estimate, true);
    if (DIM == 2)
        list_bessel(&kernel, block->band);
    if (is_bare_gradient(&kernel))
        finish_screened(&kernel, gradient, true, block->band);
    else
        finish_screened(&kernel, general_config(&kernel), false, block->band);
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

enum { MOST_LAYERS = RS_OFF_DIAGONAL_LAYER + 1, MOST_PARTS = MOST_LAYERS * (DIM + 1) };

/* The place of H_ab among a side's sums, which are the parts of each layer of its field in turn. */
INLINE int hessian_part(int a, int b) {
    return a == b ? RS_DIAGONAL_LAYER * (DIM + 1) + a
                  : RS_OFF_DIAGONAL_LAYER * (DIM + 1) + a + b - 1;
}

/* The potential is weighed alone, and the Hessian with the gradient. */
INLINE bool has_part(loop_config config, int part) {
    if (part <= POTENTIAL)
        return config.potential == (part == POTENTIAL);
    return config.hessian && part < RS_OFF_DIAGONAL_LAYER * (DIM + 1) + DIM * (DIM - 1) / 2;
}

/* Adds one side's terms, given the other side's weight and the pair's value or slope A. With the
 * gradient g = A x, the Hessian is A I - g (ratio x)^T. For a column, x is minus the offset. */
INLINE void add_terms(loop_config config, vec weight, vec listed, vec ratio, const vec offset[DIM],
                      bool for_column, vec sums[MOST_PARTS]) {
    if (config.potential) {
        sums[POTENTIAL] = vec_fma(listed, weight, sums[POTENTIAL]);
        return;
    }
    const vec slope = listed * weight;
    if (!config.hessian) {
        unrolled_for (int a = 0; a < DIM; a++)
            sums[a] = (for_column ? vec_fnma : vec_fma)(slope, offset[a], sums[a]);
        return;
    }
    sums[hessian_part(DIM, DIM)] += slope;
    unrolled_for (int a = 0; a < DIM; a++) {
        const vec term = slope * offset[a];
        sums[a] = for_column ? sums[a] - term : sums[a] + term;
        unrolled_for (int b = 0; b <= a; b++)
            sums[hessian_part(a, b)] = vec_fnma(term, ratio * offset[b], sums[hessian_part(a, b)]);
    }
}

/* For the members of the group from `first` on. Adds to the field's layers from `set` on. */
INLINE void weigh_members(const band_block *block, loop_config config, int set, int first,
                          int members) {
    row_band *band = block->band;
    const row_tile *rows = block->rows;
    const real *row_weights = rows->particle[WEIGHT].at;
    const int column = block->columns->first, place = column % RS_TILE + first * LANES;
    const rs_tile *tile = &tile_of(block->kernel, block->pair, column)[set];
    column_group columns;
    unrolled_for (int m = 0; m < members; m++) {
        unrolled_for (int a = 0; a < DIM; a++)
            columns.particle[m][a] = block->columns->particle[first + m][a];
        columns.particle[m][WEIGHT] = vec_load(&tile->q[place + m * LANES]);
    }

    vec(*band_sums)[BAND] = &band->sum[(size_t)set * (DIM + 1)];
    vec column_sums[GROUP][MOST_PARTS] = {0};
    for (int i = 0, row = band->first, count = band->count; i < count; i++, row++) {
        vec row_sums[MOST_PARTS] = {0};
        unrolled_for (int part = 0; part < MOST_PARTS; part++)
            if (config.rows_receive && has_part(config, part))
                row_sums[part] = band_sums[part][i];
        unrolled_for (int m = 0; m < members; m++) {
            const vec listed =
                band->pairs[i][config.potential ? LISTED_VALUE : LISTED_SLOPE][first + m];
            const vec ratio = band->pairs[i][LISTED_RATIO][first + m];
            vec offset[DIM];
            unrolled_for (int a = 0; a < DIM; a++)
                offset[a] = offset_of(rows, row, &columns, m, a);
            add_terms(config, columns.particle[m][WEIGHT], listed, ratio, offset, false, row_sums);
            add_terms(config, vec_set(row_weights[row]), listed, ratio, offset, true,
                      column_sums[m]);
        }
        unrolled_for (int part = 0; part < MOST_PARTS; part++)
            if (config.rows_receive && has_part(config, part))
                band_sums[part][i] = row_sums[part];
    }
    if (!config.columns_receive)
        return;
    rs_tile_field *field = &field_of(block->kernel, block->pair, column)[set];
    unrolled_for (int part = 0; part < MOST_PARTS; part++)
        unrolled_for (int m = 0; m < members; m++)
            if (has_part(config, part))
                vec_add_to(&field[part / (DIM + 1)].part[part % (DIM + 1)][place + m * LANES],
                           column_sums[m][part], slope_scale(config));
}

/* Where the registers cannot hold a whole group's Hessians, the sides take turns, and the columns
 * go a vector at a time. The potential is so little work that it needs no loop for both sides. */
INLINE void weigh_kernels(const band_block *block, bool potential, bool hessian, int set) {
    const loop_config config =
        general_config(&(rs_tile_kernel){.with_potential = potential, .with_hessian = hessian});
    const bool rows = block->pair->row_field, columns = block->pair->column_field;
    const int members = hessian && (DIM == 3 || (DIM == 2 && VECTOR_BYTES < 64)) ? 1 : GROUP;
    if (rows && columns && members == GROUP && !potential) {
        weigh_members(block, with_sides(config, true, true), set, 0, GROUP);
        return;
    }
    if (rows)
        weigh_members(block, with_sides(config, true, false), set, 0, GROUP);
    for (int first = 0; columns && first < GROUP; first += members)
        weigh_members(block, with_sides(config, false, true), set, first, members);
}

NOT_INLINED void weigh_outputs(const band_block *block, int set) {
    if (block->kernel->with_hessian)
        weigh_kernels(block, false, true, 0);
    else
        weigh_kernels(block, false, false, set);
    if (block->kernel->with_potential)
        weigh_kernels(block, true, false, set);
}

NOT_INLINED void sum_band(const band_block *block, bool estimate) {
    const rs_tile_kernel *kernel = block->kernel;
    if (kernel->screening.series && !(DIM == 2 && SINGLE)) /* see rs_loops */
        list_screened(block, estimate);
    else
        list_unscreened(block, estimate);
    if (block->pair->rows == block->pair->columns)
        drop_own_pairs(kernel, block->columns->first, block->band);
    for (int set = 0; set < kernel->sets; set++) {
        if (kernel->sets > 1)
            for (int i = block->band->first; i < block->band->first + BAND; i += LANES)
                block->rows->particle[WEIGHT].vectors[i / LANES] =
                    vec_load(&block->pair->rows[set].q[i]);
        weigh_outputs(block, set);
    }
}

#endif
