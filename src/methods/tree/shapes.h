/* Which coefficients a translation keeps. */
#ifndef REGSUM_METHODS_TREE_SHAPES_H
#define REGSUM_METHODS_TREE_SHAPES_H

#include "kernels/expansion.h"

/* The most that term k along one axis adds to a Gaussian, and to its derivative along that axis as
 * a moment and as a term of the field. None may rise with k, and the last is 0. */
typedef struct {
    double value[RS_TERMS], moment_slope[RS_TERMS], field_slope[RS_TERMS];
} rs_term_sizes;

/* The coefficients that add more than `least` to the gradient, after the passes along `passes`
 * axes. The first is always kept. */
void rs_shape_find(rs_shape *shape, int dim, int passes, const rs_term_sizes *sizes, double least);

/* Adds the other's coefficients to a shape, which may be all zeros. */
void rs_shape_include(rs_shape *shape, int dim, const rs_shape *other);

#endif
