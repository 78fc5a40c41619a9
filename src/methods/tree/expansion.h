/* A cell's two expansions, in Chebyshev polynomials T of its own coordinates, each in [-1, 1].
 *
 *     moments[a][b][c] = sum over its sources of q T_a(x) T_b(y) T_c(z)
 *     P(x, y, z)       = sum of field[c][a][b] T_a(x) T_b(y) T_c(z)
 *
 * P is the potential of the far sources, less its constant factor; the gradient is its derivative.
 * Moving either between a cell and its child is exact. */
#ifndef REGSUM_TREE_EXPANSION_H
#define REGSUM_TREE_EXPANSION_H

#include "methods/tree/cells.h"
#include "methods/tree/tensor.h"

typedef struct {
    const rs_rules *rules;
    int moment_terms, field_terms; /* along each axis */
    rs_shape moments, field;
    /* By the child's half: a parent's T_k in the child's T_j as [k][j], and the transpose. */
    rs_matrix to_parent[2], to_child[2];
} rs_expansions;

/* An axis past the dimension has the one term T_0. */
static inline int rs_terms_along(const rs_expansions *expansions, int axis, int terms) {
    return axis < expansions->rules->dim ? terms : 1;
}

void rs_expansions_init(rs_expansions *expansions, const rs_rules *rules, double tolerance);

/* The doubles of scratch that each function below may use. */
size_t rs_expansions_scratch(const rs_expansions *expansions);

/* Each adds to the cell's moments. */
void rs_moments_add_span(const rs_expansions *expansions, const rs_cell *cell, double half_width,
                         const rs_span *span, double *scratch);
void rs_moments_add_child(const rs_expansions *expansions, const rs_cell *child, double *scratch);

/* Each hands a field down: from the cell's parent to it, or from it to its particles. */
void rs_field_add_parent(const rs_expansions *expansions, const rs_cell *cell, double *scratch);
void rs_field_add_to_span(const rs_expansions *expansions, const rs_cell *cell, double half_width,
                          const rs_span *span, double *scratch);

#endif
