/* What one pair of particles feels: the kernel, its screening, and the box that it repeats in. */
#ifndef REGSUM_KERNELS_PHYSICS_H
#define REGSUM_KERNELS_PHYSICS_H

#include <math.h>
#include <stdbool.h>

#include "regsum.h"

/* Positions, widths and periods beyond RS_MAX_LENGTH, or weights beyond RS_MAX_WEIGHT, could
 * overflow. */
#define RS_MAX_LENGTH 1e100
#define RS_MAX_WEIGHT 1e150

typedef struct {
    regsum_kernel kernel;
    double screening; /* kappa */
    double box[3];    /* the period along each axis; 0 for a free one, and past the dimension */
} rs_physics;

regsum_status rs_kernel_check(regsum_kernel kernel);
regsum_status rs_physics_check(const rs_physics *physics);

/* REGSUM_OK if they are the same, else the status that names the first part to differ. */
regsum_status rs_physics_compare(const rs_physics *a, const rs_physics *b);

static inline rs_physics rs_free_space(regsum_kernel kernel) {
    const rs_physics physics = {kernel, 0, {0, 0, 0}};
    return physics;
}

static inline int rs_periodic_axes(const double box[3]) {
    return (box[0] > 0) + (box[1] > 0) + (box[2] > 0);
}

/* The image of x in [-period / 2, period / 2). It is exact. A period of 0 leaves x alone. */
static inline double rs_wrap(double x, double period) {
    if (period == 0 || fabs(x) < period / 2)
        return x;
    const double wrapped = fabs(x) < 1.25 * period ? x - copysign(period, x) : remainder(x, period);
    return wrapped < period / 2 ? wrapped : -wrapped;
}

/* From `source` to the nearest image of `target`, with one rounding. Across a face of the box, each
 * is measured from that face, which is exact for a point near it. */
static inline double rs_nearest_offset(double target, double source, double period) {
    const double to = rs_wrap(target, period), from = rs_wrap(source, period);
    const double face = fabs(to - from) > period / 2 ? copysign(period / 2, to) : 0;
    return (to - face) - (from + face);
}

#endif
