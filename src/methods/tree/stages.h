/* The tree's stages in order, for one process or for a rank among its peers. */
#ifndef REGSUM_METHODS_TREE_STAGES_H
#define REGSUM_METHODS_TREE_STAGES_H

#include "methods/tree/layout.h"

/* The stages after rs_tree_grow. `peers` is NULL for a process by itself. */
regsum_status rs_tree_finish(rs_tree *tree, const rs_tree_peers *peers);

/* Every stage. */
regsum_status rs_tree_sum(const rs_task *task, rs_tree_layout layout, const rs_tree_peers *peers);

#endif
