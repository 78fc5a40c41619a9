/* How large the leaves should be, and what the tree then costs. */
#ifndef REGSUM_METHODS_TREE_LAYOUT_H
#define REGSUM_METHODS_TREE_LAYOUT_H

#include "methods/tree/grow.h"

/* The layout that makes a sum of this many particles fastest, if they are spread evenly. */
rs_tree_layout rs_tree_layout_for(const rs_task *task, double sources, double targets);

void rs_tree_count_work(const rs_problem *problem, const rs_isa *isa, rs_radial radial,
                        rs_work *work);

#endif
