/* A vortex sum is the gradients of one set of weights in 2D, and of three in 3D. */
#ifndef REGSUM_PLAN_VORTEX_H
#define REGSUM_PLAN_VORTEX_H

#include "kernels/request.h"

/* The numbers in a strength. */
static inline size_t rs_vortex_sets(int dim) {
    return dim == 3 ? 3 : 1;
}

/* From count x sets strengths to sets x count weights. */
void rs_vortex_weights(int dim, size_t count, const double *strength, double *q);

/* From sets x count x dim gradients to count x dim velocities. `velocity` may be `gradient`. */
void rs_vortex_velocities(int dim, size_t count, const double *gradient, double *velocity);

/* rs_plan_run, whose sets are the strengths' components, and then the velocities. */
regsum_status rs_plan_run_vortices(regsum_plan *plan, const rs_request *request, double *velocity);

#endif
