/* Sorting each side's particles into the cells, a level at a time. False if memory runs out. */
#ifndef REGSUM_METHODS_TREE_SORT_H
#define REGSUM_METHODS_TREE_SORT_H

#include "methods/tree/cells.h"

/* Makes the side's records, whose positions are wrapped into the box. */
bool rs_tree_sort_begin(rs_tree *tree, int side);

/* Shares each parent's particles out among its children on this level. */
bool rs_tree_sort_level(const rs_tree *tree, int side, int level);

static inline rs_record *rs_cell_records(const rs_tree *tree, const rs_family *family, int octant,
                                         int side) {
    return &tree->sides[side].records[family->level % 2][family->cells[octant].members[side].first];
}

/* In the caller's units. */
static inline double rs_record_width(const rs_tree *tree, int side, const rs_record *record) {
    const double *eps = tree->sides[side].side.eps;
    return eps ? eps[record->index] : tree->task->series->eps;
}

#endif
