/* The far field that one side makes at another, or at itself, for one set of weights: up the tree
 * as moments, across each level (far.h), and down as fields. False if memory runs out. */
#ifndef REGSUM_METHODS_TREE_EXPANSIONS_H
#define REGSUM_METHODS_TREE_EXPANSIONS_H

#include "methods/tree/translations.h"

typedef struct {
    const rs_tree *tree;
    const rs_translations *translations;
    int from, to; /* the sides */
    int set;
    double share; /* of the sum's far fields, for its progress */
} rs_far_field;

/* The doubles of a family's expansion of this shape. */
static inline size_t rs_expansion_doubles(const rs_tree *tree, const rs_shape *shape) {
    return rs_whole_lines(sizeof(double) * shape->size * tree->task->rules.expansions->element) /
           sizeof(double);
}

/* Finds the moments of this rank's sources, and clears the fields. */
bool rs_expansions_gather(const rs_far_field *far);

/* Hands the fields down, and adds them to the leaves' particles. */
bool rs_expansions_spread(const rs_far_field *far);

#endif
