/* Which coefficients a translation keeps. */
#ifndef REGSUM_METHODS_TREE_TRUNCATION_H
#define REGSUM_METHODS_TREE_TRUNCATION_H

#include "kernels/expansion.h"

/* The most that term k along one axis adds to a Gaussian, and to its derivative along that axis as
 * a moment and as a term of the local expansion. None rises with k, and the last is 0. */
typedef struct {
    double value[RS_TERMS], moment_slope[RS_TERMS], local_slope[RS_TERMS];
} rs_term_sizes;

/* Raises the sizes to those of `scale` times the matrix for this distance. A second derivative
 * counts `curvature_share` times as much as a first. */
void rs_term_sizes_include(rs_term_sizes *sizes, const rs_pass_matrix *matrix, int terms,
                           int distance, double scale, double curvature_share);

/* The coefficients that add more than `least` to the gradient, after the passes along `passes`
 * axes. The first is always kept. */
void rs_truncation_find(rs_truncation *truncation, int dim, int passes,
                        const rs_term_sizes sizes[3], double least);

/* Adds the other's coefficients to a truncation, which may be all zeros. */
void rs_truncation_include(rs_truncation *truncation, int dim, const rs_truncation *other);

/* Makes it the same along every axis, as M2M and L2L need. */
void rs_truncation_symmetrize(rs_truncation *truncation, int dim);

#endif
