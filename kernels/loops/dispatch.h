/* Defines LOOPS, the loops of one instruction set, dimension and precision (see instance.c.in). */
#include "kernels/compensated.h"
#include "kernels/loops/tile_loop.h"

/* Order 0 has no series, and so no geometric form. */
INLINE void by_order(const rs_tile_kernel *kernel, const rs_tile_pair *pair, loop_config config,
                     workspace *w) {
    if (kernel->order == 0 && !(config.radial & RS_RADIAL_GEOMETRIC))
        tile_loop(kernel, pair, with_order(config, 0), w);
    else
        tile_loop(kernel, pair, with_order(config, ANY_ORDER), w);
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

/* Any sum but a plain one. The general loop takes them all, except for two that repay a loop of
 * their own: several sets, and the gradient with widths. These ask for the radial form at run time,
 * which costs them nothing. */
NOT_INLINED void other_loop(const rs_tile_kernel *kernel, const rs_tile_pair *pair, bool estimate,
                            workspace *w) {
    const rs_radial radial = SINGLE || estimate ? RS_RADIAL_ESTIMATE : RS_RADIAL_DIVIDE;
    const loop_config sets = with_sides((loop_config){radial, .several_sets = true},
                                        pair->row_field, pair->column_field);
    const bool general = kernel->screening.series || kernel->with_hessian ||
                         (kernel->with_widths &&
                          (kernel->with_potential || !pair->row_field || !pair->column_field));
    if (general) {
        loop_config config =
            with_sides(general_config(kernel), pair->row_field, pair->column_field);
        config.radial = radial;
        config.general = true;
        tile_loop(kernel, pair, config, w);
    } else if (kernel->with_widths) {
        by_order(kernel, pair, with_sides((loop_config){radial, .widths = true}, true, true), w);
    } else if (kernel->with_potential) {
        by_order(kernel, pair, with_potential(sets), w);
    } else {
        by_order(kernel, pair, sets, w);
    }
}

/* A plain sum has a loop for each radial form, output and side that receives. */
INLINE void choose_loop(const rs_tile_kernel *kernel, const rs_tile_pair *pair, rs_radial radial) {
    const loop_config plain = {.radial = radial};
    workspace w;
    if (kernel->screening.series || kernel->with_hessian || kernel->with_widths || kernel->sets > 1)
        other_loop(kernel, pair, radial & RS_RADIAL_ESTIMATE, &w);
    else if (kernel->with_potential)
        by_sides(kernel, pair, with_potential(plain), &w);
    else if (rs_series_is_unrolled(radial, kernel->order) && pair->row_field && pair->column_field)
        tile_loop(kernel, pair, with_order(with_sides(plain, true, true), RS_UNROLLED_ORDER), &w);
    else
        by_sides(kernel, pair, plain, &w);
}

static void divide_loop(const rs_tile_kernel *kernel, const rs_tile_pair *pair) {
    choose_loop(kernel, pair, RS_RADIAL_DIVIDE);
}

static void estimate_loop(const rs_tile_kernel *kernel, const rs_tile_pair *pair) {
    choose_loop(kernel, pair, RS_RADIAL_ESTIMATE);
}

static void geometric_loop(const rs_tile_kernel *kernel, const rs_tile_pair *pair) {
    if (kernel->order == 0)
        divide_loop(kernel, pair);
    else
        choose_loop(kernel, pair, RS_RADIAL_GEOMETRIC);
}

static void geometric_estimate_loop(const rs_tile_kernel *kernel, const rs_tile_pair *pair) {
    if (kernel->order == 0)
        estimate_loop(kernel, pair);
    else
        choose_loop(kernel, pair, RS_RADIAL_GEOMETRIC_ESTIMATE);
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
