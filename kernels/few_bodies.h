/* The small loops in scalar code, for a handful of particles that could not fill a vector. */
#ifndef REGSUM_KERNELS_FEW_BODIES_H
#define REGSUM_KERNELS_FEW_BODIES_H

#include "kernels/small.h"

enum { RS_FEW_BODIES = 12 };

/* For every dimension. */
extern const rs_small_loops rs_few_bodies_loops;

/* Whether a short request's positions and weights are finite and within their limits. */
regsum_status rs_few_bodies_check(const rs_request *request, int dim);

#endif
