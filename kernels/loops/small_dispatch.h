/* Defines LOOPS, the loops for small sums of one instruction set and dimension. */
#include "kernels/loops/batch.h"
#include "kernels/loops/handful.h"
#include "kernels/loops/small_sum.h"

typedef enum { SELF, SOURCES_IN_LANES, TARGETS_IN_LANES, BATCH } layout;

INLINE regsum_status with_shape(const rs_series *series, const rs_request *request, size_t systems,
                                layout lanes, loop_shape shape) {
    if (lanes == BATCH) {
        batch_sum(series, shape, request, systems);
        return REGSUM_OK;
    }
    return lanes == SELF ? self_sum(series, shape, request)
                         : separate_sum(series, shape, request, lanes == SOURCES_IN_LANES);
}

/* A sweep that has a list serves every order. */
INLINE regsum_status by_outputs(const rs_series *series, const rs_request *request, size_t systems,
                                layout lanes) {
    if (request->potential)
        return with_shape(series, request, systems, lanes, list_shape(ANY_ORDER, true));
    if (series->order == 0 && !needs_list(list_shape(0, false)))
        return with_shape(series, request, systems, lanes, list_shape(0, false));
    return with_shape(series, request, systems, lanes, list_shape(ANY_ORDER, false));
}

/* Not inlined, which spares a handful its frame. */
__attribute__((noinline)) static regsum_status sum_in_bundles(const rs_series *series,
                                                              const rs_request *request) {
    if (request->self)
        return by_outputs(series, request, 1, SELF);
    if (request->targets <= request->sources || request->sources > MOST_ROWS)
        return by_outputs(series, request, 1, SOURCES_IN_LANES);
    return by_outputs(series, request, 1, TARGETS_IN_LANES);
}

static regsum_status small_loop(const rs_series *series, const rs_request *request) {
    switch (request->self ? request->sources : 0) {
    case 2:
        return handful_sum(series, request, 2);
    case 3:
        return handful_sum(series, request, 3);
    case 4:
        return handful_sum(series, request, 4);
    case 5:
        return handful_sum(series, request, 5);
    case 6:
        return handful_sum(series, request, 6);
    case 7:
        return handful_sum(series, request, 7);
    case HANDFUL:
        return handful_sum(series, request, HANDFUL);
    default:
        return sum_in_bundles(series, request);
    }
}

static void batch_loop(const rs_series *series, const rs_request *first, size_t systems) {
    by_outputs(series, first, systems, BATCH);
}

const rs_small_loops LOOPS = {small_loop, MOST, batch_loop};
