/* The tree variant: a fast multipole method on Chebyshev expansions, in O(N). docs/tree.md explains
 * it, and names the file of each step.
 *
 * Every pair's term keeps the bound, so it holds for any weights. */
#ifndef REGSUM_METHODS_TREE_TREE_H
#define REGSUM_METHODS_TREE_TREE_H

#include "methods/method.h"

extern const rs_method rs_tree_method;

#endif
