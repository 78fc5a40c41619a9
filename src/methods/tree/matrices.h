/* The matrices of the passes (kernels/expansion.h), for a function of the offset along one axis. */
#ifndef REGSUM_METHODS_TREE_MATRICES_H
#define REGSUM_METHODS_TREE_MATRICES_H

#include "methods/tree/gaussians.h"

enum { RS_MOST_POINTS = 2 * RS_TERMS };

/* What expands a function of x + y in the Chebyshev polynomials of x and of y. */
typedef struct {
    int terms, points;
    rs_dd cosine[4 * RS_MOST_POINTS];                 /* of pi i / (2 points) */
    double split[RS_TERMS][RS_TERMS][RS_MOST_POINTS]; /* T_k(x) T_j(y) in T_m((x + y) / 2) */
    double work[2][RS_MOST_POINTS + 1][RS_MOST_POINTS + 1];
} rs_chebyshev;

void rs_chebyshev_init(rs_chebyshev *chebyshev, int terms);

/* A function's values at the Chebyshev points, for each distance between two cells' places. A wide
 * Gaussian is nearly 1, whose rounding would swamp the rest, so a constant is kept apart. */
typedef struct {
    rs_dd values[RS_REACH + 1][RS_MOST_POINTS], constant[RS_REACH + 1];
    int nearest, furthest; /* the distances at which it is not 0; -1 if there are none */
} rs_axis_function;

void rs_axis_function_clear(rs_axis_function *function);

/* Adds `scale` times the Gaussian's factor along this axis, summed over these pairs' images. */
void rs_axis_function_add(rs_axis_function *function, const rs_chebyshev *chebyshev,
                          const rs_gaussian *gaussian, rs_dd scale, rs_level_axis axis,
                          rs_pairs pairs);

void rs_axis_function_matrix(const rs_axis_function *function, const rs_chebyshev *chebyshev,
                             rs_pass_matrix *matrix);

/* M2M from a cell's moments to its parent's, and L2L from the parent's local expansion to the
 * cell's, in the parent's coordinate (1 + x) / 2. Both are exact. */
void rs_halving_matrices(rs_pass_matrix *m2m, rs_pass_matrix *l2l);

#endif
