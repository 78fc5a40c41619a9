/* The matrices of the passes (kernels/expansion.h). Lengths are in half widths. */
#ifndef REGSUM_METHODS_TREE_MATRICES_H
#define REGSUM_METHODS_TREE_MATRICES_H

#include "kernels/expansion.h"

enum { RS_MOST_POINTS = 2 * RS_TERMS };

/* What expands a function of x + y in the Chebyshev polynomials of x and of y. */
typedef struct {
    int terms, points;
    long double cosine[4 * RS_MOST_POINTS];           /* of pi i / (2 points) */
    double split[RS_TERMS][RS_TERMS][RS_MOST_POINTS]; /* T_k(x) T_j(y) in T_m((x + y) / 2) */
    double work[2][RS_MOST_POINTS + 1][RS_MOST_POINTS + 1];
} rs_analysis;

void rs_analysis_init(rs_analysis *analysis, int terms);

/* For the sum of height exp(-rate r^2) over `count` Gaussians, at distances from `least_distance`.
 */
void rs_gaussian_matrix(const rs_analysis *analysis, int count, const long double *rate,
                        const long double *height, int least_distance, rs_pass_matrix *matrix);

/* From a cell's moments to its parent's, and from the parent's field to the cell's, in the parent's
 * coordinate (1 + x) / 2. Both are exact. */
void rs_halving_matrices(rs_pass_matrix *to_parent, rs_pass_matrix *to_child);

#endif
