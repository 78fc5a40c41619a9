/* Across each level: from a cell's moments to the fields of those that do not touch it, but whose
 * parents touch its parent. */
#ifndef REGSUM_METHODS_TREE_FAR_H
#define REGSUM_METHODS_TREE_FAR_H

#include "methods/tree/expansions.h"

/* False if memory runs out. */
bool rs_far_translate(const rs_far_field *far);

#endif
