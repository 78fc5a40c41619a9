/* The self sum of a handful of particles, where filling a tile would cost more than the pairs. */
#ifndef REGSUM_KERNELS_FEW_BODIES_H
#define REGSUM_KERNELS_FEW_BODIES_H

#include "kernels/request.h"
#include "kernels/series.h"

enum { RS_FEW_BODIES = 12 };

/* Each pair once, in scalar code, on the caller's arrays. */
void rs_few_bodies_sum(const rs_series *series, const rs_request *request);

#endif
