/* The kernel, over a range of distances, as a short sum of Gaussians. */
#ifndef REGSUM_TREE_GAUSSIANS_H
#define REGSUM_TREE_GAUSSIANS_H

#include "kernels/series.h"

enum { RS_MAX_GAUSSIANS = 28 };

/* P(r) = constant + sum of height exp(-rate r^2), where P is G over the series' gradient_factor. */
typedef struct {
    int count;
    double rate[RS_MAX_GAUSSIANS], height[RS_MAX_GAUSSIANS];
    double constant;
    double error; /* the largest relative error of P' that was found in the range */
} rs_gaussians;

/* The fewest that reach the tolerance for r from `near` to `far`. */
rs_gaussians rs_gaussians_fit(const rs_series *series, double near, double far, double tolerance);

#endif
