/* The near field: every pair between a leaf and the cells that touch it, on the tile loops. */
#ifndef REGSUM_TREE_NEAR_H
#define REGSUM_TREE_NEAR_H

#include "tree/cells.h"

/* Adds to the leaves' fields, and returns the multiplies. */
double rs_near_field(const rs_tree *tree);

#endif
