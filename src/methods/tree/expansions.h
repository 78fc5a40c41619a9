/* The far field that one side makes at another, or at itself, for one set of weights. Moments go up
 * the tree, across each level (m2l.h), and down as local expansions. Only two levels' locals are
 * kept at a time, where the moments above them were. The functions return false if memory runs out.
 */
#ifndef REGSUM_METHODS_TREE_EXPANSIONS_H
#define REGSUM_METHODS_TREE_EXPANSIONS_H

#include "methods/tree/operators.h"

typedef struct {
    const rs_tree *tree;
    const rs_operators *operators;
    int from, to; /* the sides */
    int set;
    double share;   /* of the sum's far fields, for its progress */
    double *memory; /* of the expansions, which the upward pass sets aside */
    size_t moments_start[RS_TREE_LEVELS + 1]; /* each level's, in that memory */
} rs_far_field;

/* The doubles of one channel of a family's expansion. */
static inline size_t rs_expansion_doubles(const rs_tree *tree, const rs_truncation *truncation) {
    return rs_whole_lines(sizeof(double) * truncation->size *
                          tree->task->rules.expansions->element) /
           sizeof(double);
}

/* P2M and M2M: the moments of this rank's sources. */
bool rs_upward_pass(rs_far_field *far);

/* Gives a level's families their locals, all 0. */
bool rs_locals_clear(const rs_far_field *far, int level);

/* L2L from the level above, and L2P to the level's leaves. */
bool rs_downward_pass(const rs_far_field *far, int level);

#endif
