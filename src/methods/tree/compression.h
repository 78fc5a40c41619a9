/* Replacing the mixture's many wide Gaussians by a few. Their weights are positive, so they have
 * Gauss quadrature rules, and the shortest that passes a check at many distances is taken. */
#ifndef REGSUM_METHODS_TREE_COMPRESSION_H
#define REGSUM_METHODS_TREE_COMPRESSION_H

#include "methods/tree/mixture.h"

typedef struct {
    rs_quadrature rule; /* the result: rates and weights, with the means of rs_mixture_mean */
    rs_quadrature samples, measure;
    rs_gauss_rules gauss_rules;
} rs_compression;

/* False if no rule reaches the tolerance. */
bool rs_compress(const rs_mixture *mixture, rs_pairs pairs, rs_compression *compression);

#endif
