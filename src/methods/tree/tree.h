/* The tree variant: a fast multipole method on Chebyshev expansions, in O(N).
 *
 * Space is halved into cells (cells.h). Cells that touch are summed on the tile loops (near.h).
 * The rest meet through expansions (expansion.h), at the coarsest level at which they do not touch.
 * There the kernel is a short sum of Gaussians (gaussians.h), each of which is a product over the
 * axes, so a level's far field is a few one-dimensional convolutions (translation.h, far.h).
 *
 * Every pair's term is within the tolerance, so the bound holds for any weights. */
#ifndef REGSUM_TREE_TREE_H
#define REGSUM_TREE_TREE_H

#include "methods/method.h"

/* Below this the expansions' rounding would show, and the variant visits every pair instead. */
#define RS_TREE_LEAST_TOLERANCE 1e-11

extern const rs_method rs_tree_method;

#endif
