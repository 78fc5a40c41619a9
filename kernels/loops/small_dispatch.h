/* Defines LOOPS, the loops for small sums of one instruction set and dimension. */
#include "kernels/loops/batch.h"
#include "kernels/loops/handful.h"
#include "kernels/loops/small_sum.h"

typedef struct {
    enum { SELF, SOURCES_IN_LANES, TARGETS_IN_LANES, BATCH } kind; /* a constant */
    size_t systems;                                                /* these two are a batch's */
    double largest;
} layout;

INLINE regsum_status with_config(const rs_series *series, const rs_request *request, layout lanes,
                                 loop_config config) {
    if (lanes.kind == BATCH) {
        batch_sum(series, config, request, lanes.systems, lanes.largest);
        return REGSUM_OK;
    }
    return lanes.kind == SELF
               ? self_sum(series, config, request)
               : separate_sum(series, config, request, lanes.kind == SOURCES_IN_LANES);
}

/* A sweep that has a list serves every order. */
INLINE regsum_status by_outputs(const rs_series *series, const rs_request *request, layout lanes) {
    if (request->potential)
        return with_config(series, request, lanes, list_config(ANY_ORDER, true));
    if (series->order == 0 && !needs_list(list_config(0, false)))
        return with_config(series, request, lanes, list_config(0, false));
    return with_config(series, request, lanes, list_config(ANY_ORDER, false));
}

/* Neither this nor the next is inlined: their frames together would overflow a small stack. */
__attribute__((noinline)) static regsum_status sum_in_bundles(const rs_series *series,
                                                              const rs_request *request) {
    if (request->self)
        return by_outputs(series, request, (layout){.kind = SELF});
    if (request->targets <= request->sources || request->sources > MOST_ROWS)
        return by_outputs(series, request, (layout){.kind = SOURCES_IN_LANES});
    return by_outputs(series, request, (layout){.kind = TARGETS_IN_LANES});
}

__attribute__((noinline)) static regsum_status sum_a_handful(const rs_series *series,
                                                             const rs_request *request) {
    switch (request->sources) {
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
    default:
        return handful_sum(series, request, HANDFUL);
    }
}

static regsum_status small_loop(const rs_series *series, const rs_request *request) {
    const bool is_handful = request->self && request->sources >= 2 && request->sources <= HANDFUL;
    return is_handful ? sum_a_handful(series, request) : sum_in_bundles(series, request);
}

static void batch_loop(const rs_series *series, const rs_request *first, size_t systems,
                       double largest) {
    by_outputs(series, first, (layout){BATCH, systems, largest});
}

const rs_small_loops LOOPS = {small_loop, MOST, batch_loop};
