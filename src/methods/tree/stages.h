/* The tree's stages in order, for one process or for a rank among its peers. */
#ifndef REGSUM_METHODS_TREE_STAGES_H
#define REGSUM_METHODS_TREE_STAGES_H

#include "methods/tree/grow.h"

/* The layout that makes a sum of this many particles fastest, if they are spread evenly. */
rs_tree_layout rs_tree_layout_for(const rs_task *task, double sources, double targets);

/* The stages after rs_tree_grow. `peers` is NULL for a process by itself. */
regsum_status rs_tree_finish(rs_tree *tree, const rs_tree_peers *peers);

/* Every stage. */
regsum_status rs_tree_sum(const rs_task *task, rs_tree_layout layout, const rs_tree_peers *peers);

#endif
