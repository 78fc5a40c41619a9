/* Defines LOOPS, the loops of one instruction set, dimension and precision (see instance.c.in).
 * Each function turns one run-time choice into a constant of the loop's shape. */
#include "kernels/compensated.h"
#include "kernels/loops/tile_loop.h"

INLINE void with_order(const rs_tile_kernel *kernel, const rs_tile_pair *pair, loop_shape shape,
                       row_tile *rows, int order) {
    shape.order = order;
    tile_loop(kernel, pair, shape, rows);
}

/* The paper's orders are unrolled in the loops that long runs spend their time in. A debug build
 * does without, and compiles a third sooner. */
INLINE void by_order(const rs_tile_kernel *kernel, const rs_tile_pair *pair, loop_shape shape,
                     row_tile *rows) {
    const bool is_hot =
        !shape.several_sets && !shape.potential && shape.rows_receive && shape.columns_receive;
    const bool unrolled = is_hot && !DEBUG_BUILD;
    if (kernel->order == 0 && !(shape.radial & RS_RADIAL_GEOMETRIC))
        with_order(kernel, pair, shape, rows, 0);
    else if (unrolled && kernel->order == 1)
        with_order(kernel, pair, shape, rows, 1);
    else if (unrolled && kernel->order == 2)
        with_order(kernel, pair, shape, rows, 2);
    else if (unrolled && kernel->order == 4)
        with_order(kernel, pair, shape, rows, 4);
    else if (unrolled && kernel->order == 10)
        with_order(kernel, pair, shape, rows, 10);
    else
        with_order(kernel, pair, shape, rows, ANY_ORDER);
}

INLINE void by_sides(const rs_tile_kernel *kernel, const rs_tile_pair *pair, rs_radial radial,
                     bool potential, bool several_sets, row_tile *rows) {
    if (several_sets)
        by_order(kernel, pair,
                 (loop_shape){radial, 0, potential, pair->row_field, pair->column_field, true},
                 rows);
    else if (!pair->row_field)
        by_order(kernel, pair, (loop_shape){radial, 0, potential, false, true, false}, rows);
    else if (!pair->column_field)
        by_order(kernel, pair, (loop_shape){radial, 0, potential, true, false, false}, rows);
    else
        by_order(kernel, pair, (loop_shape){radial, 0, potential, true, true, false}, rows);
}

INLINE void by_outputs(const rs_tile_kernel *kernel, const rs_tile_pair *pair, rs_radial radial,
                       bool several_sets, row_band *band) {
    /* Copies, so that the compiler knows that no store in the loop changes them. */
    const rs_tile_kernel own_kernel = *kernel;
    const rs_tile_pair own_pair = *pair;
    row_tile rows;
    rows.band = band;
    if (kernel->with_potential)
        by_sides(&own_kernel, &own_pair, radial, true, several_sets, &rows);
    else
        by_sides(&own_kernel, &own_pair, radial, false, several_sets, &rows);
}

static void divide_loop(const rs_tile_kernel *kernel, const rs_tile_pair *pair) {
    by_outputs(kernel, pair, RS_RADIAL_DIVIDE, false, NULL);
}

static void estimate_loop(const rs_tile_kernel *kernel, const rs_tile_pair *pair) {
    by_outputs(kernel, pair, RS_RADIAL_ESTIMATE, false, NULL);
}

static void geometric_loop(const rs_tile_kernel *kernel, const rs_tile_pair *pair) {
    if (kernel->order == 0)
        divide_loop(kernel, pair);
    else
        by_outputs(kernel, pair, RS_RADIAL_GEOMETRIC, false, NULL);
}

static void geometric_estimate_loop(const rs_tile_kernel *kernel, const rs_tile_pair *pair) {
    if (kernel->order == 0)
        estimate_loop(kernel, pair);
    else
        by_outputs(kernel, pair, RS_RADIAL_GEOMETRIC_ESTIMATE, false, NULL);
}

static void divide_sets_loop(const rs_tile_kernel *kernel, const rs_tile_pair *pair) {
    row_band band;
    by_outputs(kernel, pair, RS_RADIAL_DIVIDE, true, &band);
}

static void estimate_sets_loop(const rs_tile_kernel *kernel, const rs_tile_pair *pair) {
    row_band band;
    by_outputs(kernel, pair, RS_RADIAL_ESTIMATE, true, &band);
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
    .sets_by_radial =
        {
            [RS_RADIAL_DIVIDE] = SINGLE ? NULL : divide_sets_loop,
            [RS_RADIAL_ESTIMATE] = SINGLE || ESTIMATED_VECTORS > 0 ? estimate_sets_loop : NULL,
        },
    .least_estimated = LEAST_ESTIMATED,
    .add_fields = SINGLE ? NULL : add_fields,
};
