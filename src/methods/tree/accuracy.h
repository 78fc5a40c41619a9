/* How the tree shares out the error that it is allowed. docs/tree.md has the whole budget. */
#ifndef REGSUM_METHODS_TREE_ACCURACY_H
#define REGSUM_METHODS_TREE_ACCURACY_H

#include <math.h>

#include "tiles/rules.h"

/* The far field's, before rounding. That takes up to 12 of the 32 units of full accuracy. */
static inline double rs_far_tolerance(double tolerance) {
    return fmax(tolerance - 12 * 0x1p-52, 20 * 0x1p-52);
}

/* The same for a Hessian at full accuracy, whose bound is 1e-12. */
#define RS_HESSIAN_FAR_TOLERANCE 8e-13

/* See rs_rules. A chain of float sums errs by up to 2e-6, and a series by 2e-7 an order. The
 * rounding of the positions gets half of the tolerance. */
static inline double rs_near_float_slack(double tolerance, int order, bool hessian) {
    const double units = tolerance / rs_float_tolerance(hessian);
    return units >= 8 + 0.4 * order ? units / 2 : 1;
}

#endif
