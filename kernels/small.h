/* The loops for sums so small that tiles would cost more than their pairs. They work on the
 * caller's arrays and in the caller's units, where the limits on lengths and weights keep every
 * power finite. */
#ifndef REGSUM_KERNELS_SMALL_H
#define REGSUM_KERNELS_SMALL_H

#include "kernels/request.h"
#include "kernels/series.h"

/* The most particles that any loop takes on a side, and the most in a system that has a lane. */
enum { RS_SMALL_MOST = 192, RS_LANE_BODIES = 32 };

/* Needs particles on both sides, an output, and no dense weights. It checks the input, and on
 * finding a fault writes nothing. */
typedef regsum_status rs_small_loop(const rs_series *series, const rs_request *request);

/* Sums the systems from `first` on (see rs_request_of_system), whose input has been checked. No
 * coordinate is larger than `largest`, on which the bits do not depend. */
typedef void rs_batch_loop(const rs_series *series, const rs_request *first, size_t systems,
                           double largest);

/* One instruction set's code for one dimension. */
typedef struct {
    rs_small_loop *sum;
    size_t most;          /* particles on a side: more would make a plain sum too long */
    rs_batch_loop *batch; /* a system in each lane, or NULL */
} rs_small_loops;

#endif
