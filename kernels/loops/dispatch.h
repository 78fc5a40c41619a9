/* Defines LOOPS, the loops of one instruction set, dimension and precision (see instance.c.in).
 * Each function turns one run-time choice into a constant of the loop's shape. */
#include "kernels/compensated.h"
#include "kernels/loops/product.h"
#include "kernels/loops/tile_loop.h"

INLINE double with_order(const rs_tile_kernel *kernel, const rs_tile_pair *pair, loop_shape shape,
                         row_tile *rows, int order) {
    shape.order = order;
    return tile_loop(kernel, pair, shape, rows);
}

/* The paper's orders are unrolled in the loops that long runs spend their time in. A debug build
 * does without, and compiles a third sooner. */
INLINE double by_order(const rs_tile_kernel *kernel, const rs_tile_pair *pair, loop_shape shape,
                       row_tile *rows) {
    if (kernel->order == 0 && !(shape.radial & RS_RADIAL_GEOMETRIC))
        return with_order(kernel, pair, shape, rows, 0);
    const bool is_hot = !SINGLE && !shape.potential && shape.rows_receive && shape.columns_receive;
    if (is_hot && !DEBUG_BUILD)
        switch (kernel->order) {
        case 1:
            return with_order(kernel, pair, shape, rows, 1);
        case 2:
            return with_order(kernel, pair, shape, rows, 2);
        case 4:
            return with_order(kernel, pair, shape, rows, 4);
        case 10:
            return with_order(kernel, pair, shape, rows, 10);
        default:
            break;
        }
    return with_order(kernel, pair, shape, rows, ANY_ORDER);
}

INLINE double by_sides(const rs_tile_kernel *kernel, const rs_tile_pair *pair, rs_radial radial,
                       bool potential, row_tile *rows) {
    if (!pair->row_field)
        return by_order(kernel, pair, (loop_shape){radial, 0, potential, false, true}, rows);
    if (!pair->column_field)
        return by_order(kernel, pair, (loop_shape){radial, 0, potential, true, false}, rows);
    return by_order(kernel, pair, (loop_shape){radial, 0, potential, true, true}, rows);
}

INLINE double by_outputs(const rs_tile_kernel *kernel, const rs_tile_pair *pair, rs_radial radial) {
    /* Copies, so that the compiler knows that no store in the loop changes them. */
    const rs_tile_kernel own_kernel = *kernel;
    const rs_tile_pair own_pair = *pair;
    row_tile rows;
    return kernel->with_potential ? by_sides(&own_kernel, &own_pair, radial, true, &rows)
                                  : by_sides(&own_kernel, &own_pair, radial, false, &rows);
}

static double divide_loop(const rs_tile_kernel *kernel, const rs_tile_pair *pair) {
    return by_outputs(kernel, pair, RS_RADIAL_DIVIDE);
}

static double estimate_loop(const rs_tile_kernel *kernel, const rs_tile_pair *pair) {
    return by_outputs(kernel, pair, RS_RADIAL_ESTIMATE);
}

static double geometric_loop(const rs_tile_kernel *kernel, const rs_tile_pair *pair) {
    return kernel->order == 0 ? divide_loop(kernel, pair)
                              : by_outputs(kernel, pair, RS_RADIAL_GEOMETRIC);
}

static double geometric_estimate_loop(const rs_tile_kernel *kernel, const rs_tile_pair *pair) {
    return kernel->order == 0 ? estimate_loop(kernel, pair)
                              : by_outputs(kernel, pair, RS_RADIAL_GEOMETRIC_ESTIMATE);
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
    .multiply = SINGLE ? NULL : multiply,
};
