/* The near field (P2P): every pair between a leaf and the cells that touch it, on the tile loops.
 */
#ifndef REGSUM_METHODS_TREE_NEAR_H
#define REGSUM_METHODS_TREE_NEAR_H

#include "methods/tree/cells.h"

/* Adds each side's field to the other's leaves; they may be one. False if memory runs out. */
bool rs_near_field(const rs_tree *tree, int side, int other_side);

#endif
