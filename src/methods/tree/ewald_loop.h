/* The near field of a leaf that is as wide as a period. Its particles touch in every image along
 * that axis, so each pair takes Ewald's sum. That is slow, and only sparse cells are left to it. */
#ifndef REGSUM_METHODS_TREE_EWALD_LOOP_H
#define REGSUM_METHODS_TREE_EWALD_LOOP_H

#include "methods/tree/cells.h"

typedef struct {
    rs_tile_kernel kernel; /* first, since the loop is given its address */
    const rs_rules *rules;
    double periods[3]; /* of the collapsed axes, in the caller's units */
} rs_ewald_kernel;

rs_ewald_kernel rs_ewald_kernel_on(const rs_tree *tree, int level);

/* An rs_loop. A tile that meets itself gives each particle its own images too. */
void rs_ewald_loop(const rs_tile_kernel *kernel, const rs_tile_pair *pair);

#endif
