/* Gauss quadrature for a positive measure that is given as weights at many nodes. */
#ifndef REGSUM_METHODS_TREE_QUADRATURE_H
#define REGSUM_METHODS_TREE_QUADRATURE_H

#include "kernels/double_double.h"

enum { RS_MOST_NODES = 512, RS_MOST_DEGREE = 64 };

typedef struct {
    int count;
    rs_dd node[RS_MOST_NODES], weight[RS_MOST_NODES];
} rs_quadrature;

/* The measure's orthonormal polynomials, by Stieltjes' procedure. */
typedef struct {
    const rs_quadrature *measure;
    rs_dd total;
    int degree;
    rs_dd values[2][RS_MOST_NODES]; /* of the last two at the nodes, times the root of the weight */
    /* b[k + 1] p_k+1 = (x - a[k]) p_k - b[k] p_k-1 */
    rs_dd a[RS_MOST_DEGREE], b[RS_MOST_DEGREE + 1], inverse_b[RS_MOST_DEGREE + 1];
    double roots[RS_MOST_DEGREE]; /* of the last, falling */
} rs_gauss_rules;

/* The measure is borrowed. Its nodes must be positive and falling, and its weights positive. */
void rs_gauss_rules_begin(rs_gauss_rules *rules, const rs_quadrature *measure);

/* The rule with one node more than the last, which had fewer than the measure and RS_MOST_DEGREE.
 */
void rs_gauss_rules_next(rs_gauss_rules *rules, rs_quadrature *rule);

#endif
