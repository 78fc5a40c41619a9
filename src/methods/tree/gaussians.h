/* The kernel, over a range of distances, as a short sum of Gaussians. */
#ifndef REGSUM_METHODS_TREE_GAUSSIANS_H
#define REGSUM_METHODS_TREE_GAUSSIANS_H

#include "kernels/series.h"

enum { RS_MAX_GAUSSIANS = 36 };

/* P(r) = sum of height exp(-rate r^2), where P is G over the series' gradient_factor. The last has
 * a rate of 0: it is P's constant. */
typedef struct {
    int count;
    long double rate[RS_MAX_GAUSSIANS + 1], height[RS_MAX_GAUSSIANS + 1];
    double error; /* the largest relative error of P' that was found in the range */
} rs_gaussians;

/* The fewest that reach the tolerance for r from `near` to `far`, up to `most` in all. */
void rs_gaussians_fit(const rs_series *series, double near, double far, double tolerance, int most,
                      rs_gaussians *fit);

#endif
