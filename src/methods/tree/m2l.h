/* M2L: from a cell's moments to the local expansions of those that do not touch it, but whose
 * parents touch its parent. */
#ifndef REGSUM_METHODS_TREE_M2L_H
#define REGSUM_METHODS_TREE_M2L_H

#include "methods/tree/expansions.h"

/* False if memory runs out. */
bool rs_m2l(const rs_far_field *far, int level);

#endif
