/* A level's part of the potential P, as a short sum of Gaussians and constants. */
#ifndef REGSUM_METHODS_TREE_GAUSSIANS_H
#define REGSUM_METHODS_TREE_GAUSSIANS_H

#include "methods/tree/compression.h"

/* What a Gaussian takes from each channel of the moments, and gives to each of the locals. */
typedef struct {
    double from[RS_MOST_CHANNELS], to[RS_MOST_CHANNELS];
} rs_mixing;

/* height exp(-rate r^2), summed over some of the pairs whose parents touch. */
typedef struct {
    rs_dd rate, height;
    rs_pairs pairs;
    bool is_wide; /* it is 1 along an axis where those pairs include every image */
    /* The height is multiplied by the logarithm of the half width in the caller's units, since the
     * potential of two dimensions depends on the unit of length. */
    bool times_log;
    rs_mixing mixing;
} rs_gaussian;

enum { RS_MOST_GAUSSIANS = 1536 };

/* The constants, whose rate is 0, come last. */
typedef struct {
    int count, constants;
    rs_gaussian at[RS_MOST_GAUSSIANS];
    rs_compression compression;
} rs_gaussians;

/* False if they do not reach the tolerance. */
bool rs_gaussians_fit(const rs_level_kernel *kernel, rs_gaussians *fit);

#endif
