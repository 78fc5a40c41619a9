/* Each leaf's particles in tiles of their own, and their field's way back to the caller. */
#ifndef REGSUM_TREE_LEAVES_H
#define REGSUM_TREE_LEAVES_H

#include "methods/tree/cells.h"

/* Sets the tree's tiles and clears their fields. False if memory runs out. */
bool rs_leaves_pack(rs_tree *tree, rs_tree_memory *memory);

void rs_leaves_unpack(const rs_tree *tree);

rs_span rs_leaf_span(const rs_tree *tree, const rs_cell *leaf, int side);

#endif
