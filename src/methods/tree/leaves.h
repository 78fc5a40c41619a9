/* Each leaf's particles in tiles of their own, and their field's way back to the caller. */
#ifndef REGSUM_METHODS_TREE_LEAVES_H
#define REGSUM_METHODS_TREE_LEAVES_H

#include "methods/tree/cells.h"

/* Lists the leaves that have particles on any side. False if memory runs out. */
bool rs_leaves_list(rs_tree *tree);

/* Sets a side's tiles and clears their fields. False if memory runs out. */
bool rs_leaves_pack(rs_tree *tree, int side);

void rs_leaves_unpack(const rs_tree *tree, int side);

/* The particles in a leaf's tiles. */
static inline uint32_t rs_leaf_count(const rs_cell *leaf, int side) {
    const uint32_t count = rs_cell_keeps(leaf, side);
    return leaf->coincident && count ? 1 : count;
}

#endif
