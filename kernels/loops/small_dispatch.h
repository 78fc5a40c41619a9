/* Defines LOOPS, the loops for small sums of one instruction set and dimension. */
#include "kernels/loops/batch.h"
#include "kernels/loops/small_sum.h"

typedef enum { SELF, OVER_LANES, INTO_LANES, BATCH } layout;

INLINE regsum_status with_shape(const rs_series *series, const rs_request *request, size_t systems,
                                layout lanes, int order, bool potential) {
    const loop_shape shape = {.radial = RS_RADIAL_ESTIMATE, .order = order, .potential = potential};
    if (lanes == BATCH) {
        batch_sum(series, shape, request, systems);
        return REGSUM_OK;
    }
    return lanes == SELF         ? self_sum(series, shape, request)
           : lanes == OVER_LANES ? sum_over_lanes(series, shape, request)
                                 : sum_into_lanes(series, shape, request);
}

/* The series serves order 0 too, where the potential is wanted. */
INLINE regsum_status by_kernel(const rs_series *series, const rs_request *request, size_t systems,
                               layout lanes) {
    if (request->potential)
        return with_shape(series, request, systems, lanes, ANY_ORDER, true);
    if (series->order == 0)
        return with_shape(series, request, systems, lanes, 0, false);
    return with_shape(series, request, systems, lanes, ANY_ORDER, false);
}

static regsum_status small_loop(const rs_series *series, const rs_request *request) {
    if (request->self)
        return by_kernel(series, request, 1, SELF);
    if (request->targets <= request->sources || request->sources > MOST_ROWS)
        return by_kernel(series, request, 1, OVER_LANES);
    return by_kernel(series, request, 1, INTO_LANES);
}

static void batch_loop(const rs_series *series, const rs_request *first, size_t systems) {
    by_kernel(series, first, systems, BATCH);
}

const rs_small_loops LOOPS = {small_loop, MOST, batch_loop};
