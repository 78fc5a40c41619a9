/* Defines LOOPS, the loops of one instruction set, dimension and precision (see instance.c.in). */
#include "kernels/compensated.h"
#include "kernels/loops/tile_loop.h"

NOT_INLINED void general_loop(const rs_tile_kernel *kernel, const rs_tile_pair *pair,
                              rs_radial radial, workspace *w) {
    loop_config config = with_sides(general_config(kernel), pair->row_field, pair->column_field);
    config.radial = radial & RS_RADIAL_ESTIMATE;
    config.general = true;
    tile_loop(kernel, pair, config, w);
}

INLINE void special_loop(const rs_tile_kernel *kernel, const rs_tile_pair *pair, loop_config config,
                         int order, workspace *w) {
    config.order = order;
    tile_loop(kernel, pair, config, w);
}

/* Order 0 has no series, and so no geometric form. */
INLINE void by_order(const rs_tile_kernel *kernel, const rs_tile_pair *pair, loop_config config,
                     workspace *w) {
    if (kernel->order == 0 && !(config.radial & RS_RADIAL_GEOMETRIC))
        special_loop(kernel, pair, config, 0, w);
    else
        special_loop(kernel, pair, config, ANY_ORDER, w);
}

INLINE void by_sides(const rs_tile_kernel *kernel, const rs_tile_pair *pair, loop_config config,
                     workspace *w) {
    if (!pair->row_field)
        by_order(kernel, pair, with_sides(config, false, true), w);
    else if (!pair->column_field)
        by_order(kernel, pair, with_sides(config, true, false), w);
    else
        by_order(kernel, pair, with_sides(config, true, true), w);
}

/* The list of special loops. The general loop takes every other case. */
INLINE void choose_loop(const rs_tile_kernel *kernel, const rs_tile_pair *pair, rs_radial radial,
                        workspace *w) {
    const bool mutual = pair->row_field && pair->column_field, potential = kernel->with_potential;
    const bool by_series = !(radial & RS_RADIAL_GEOMETRIC);
    const loop_config plain = with_sides((loop_config){.radial = radial}, true, true);
    loop_config sets = with_sides(plain, pair->row_field, pair->column_field), widths = plain;
    sets.several_sets = widths.widths = true;

    if (by_series && kernel->with_widths && mutual && !potential && !kernel->with_hessian)
        by_order(kernel, pair, widths, w);
    else if (kernel->with_widths || kernel->with_hessian || kernel->screening.series)
        general_loop(kernel, pair, radial, w);
    else if (by_series && kernel->sets > 1 && potential)
        by_order(kernel, pair, with_potential(sets), w);
    else if (by_series && kernel->sets > 1)
        by_order(kernel, pair, sets, w);
    else if (potential)
        by_sides(kernel, pair, with_potential(plain), w);
    else if (!DEBUG_BUILD && mutual && kernel->order == 4)
        special_loop(kernel, pair, plain, 4, w);
    else if (!DEBUG_BUILD && mutual && kernel->order == 10)
        special_loop(kernel, pair, plain, 10, w);
    else
        by_sides(kernel, pair, plain, w);
}

static void divide_loop(const rs_tile_kernel *kernel, const rs_tile_pair *pair) {
    workspace w;
    choose_loop(kernel, pair, RS_RADIAL_DIVIDE, &w);
}

static void estimate_loop(const rs_tile_kernel *kernel, const rs_tile_pair *pair) {
    workspace w;
    choose_loop(kernel, pair, RS_RADIAL_ESTIMATE, &w);
}

static void geometric_loop(const rs_tile_kernel *kernel, const rs_tile_pair *pair) {
    workspace w;
    if (kernel->order == 0)
        divide_loop(kernel, pair);
    else
        choose_loop(kernel, pair, RS_RADIAL_GEOMETRIC, &w);
}

static void geometric_estimate_loop(const rs_tile_kernel *kernel, const rs_tile_pair *pair) {
    workspace w;
    if (kernel->order == 0)
        estimate_loop(kernel, pair);
    else
        choose_loop(kernel, pair, RS_RADIAL_GEOMETRIC_ESTIMATE, &w);
}

static void add_fields(rs_tile_field *restrict sum, rs_tile_field *restrict lost,
                       const rs_tile_field *restrict terms, size_t count, int parts) {
    for (size_t t = 0; t < count; t++)
        for (int part = 0; part < parts; part++)
#pragma omp simd
            for (int i = 0; i < RS_TILE; i++)
                rs_add_compensated(&sum[t].part[part][i], &lost[t].part[part][i],
                                   terms[t].part[part][i]);
}

/* Float has one loop: the estimate's, which is the divider's if no vector is estimated. */
const rs_loops LOOPS = {
    .by_radial =
        {
            [RS_RADIAL_DIVIDE] = SINGLE ? NULL : divide_loop,
            [RS_RADIAL_ESTIMATE] = SINGLE || ESTIMATED_VECTORS > 0 ? estimate_loop : NULL,
            [RS_RADIAL_GEOMETRIC] = !SINGLE && DIM == 2 ? geometric_loop : NULL,
            [RS_RADIAL_GEOMETRIC_ESTIMATE] =
                !SINGLE && DIM == 2 && ESTIMATED_VECTORS > 0 ? geometric_estimate_loop : NULL,
        },
    .least_estimated = LEAST_ESTIMATED,
    .add_fields = SINGLE ? NULL : add_fields,
};
