/* The near field: every pair between a leaf and the cells that touch it, on the tile loops. */
#ifndef REGSUM_TREE_NEAR_H
#define REGSUM_TREE_NEAR_H

#include "methods/tree/cells.h"

/* Adds to the leaves' fields. */
void rs_near_field(const rs_tree *tree);

#endif
