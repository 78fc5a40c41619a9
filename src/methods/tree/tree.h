/* The tree variant: a fast multipole method on Chebyshev expansions, in O(N).
 *
 * Space is halved into cells (cells.h, grow.h), whose particles go into tiles (leaves.h). Cells
 * that touch are summed on the tile loops (near.h). The rest meet through expansions
 * (expansions.h), on the coarsest level at which they do not touch. There the kernel is a short sum
 * of Gaussians (gaussians.h), each a product over the axes, so a level's far field is a few
 * one-dimensional convolutions (translations.h, far.h).
 *
 * Every pair's term keeps the bound, so it holds for any weights. */
#ifndef REGSUM_METHODS_TREE_TREE_H
#define REGSUM_METHODS_TREE_TREE_H

#include <float.h>

#include "methods/method.h"

/* Full accuracy needs translations that are found in more than double precision. */
#define RS_TREE_LEAST_TOLERANCE (LDBL_MANT_DIG >= 64 ? 0 : 1e-11)

extern const rs_method rs_tree_method;

#endif
