/* The near field: every pair between a leaf and the cells that touch it, on the tile loops. */
#ifndef REGSUM_METHODS_TREE_NEAR_H
#define REGSUM_METHODS_TREE_NEAR_H

#include "methods/tree/cells.h"

/* Adds each side's field to the other's leaves; they may be one. False if memory runs out. */
bool rs_near_field(const rs_tree *tree, int side, int other_side);

/* A chain of float sums errs by up to 2e-6, and a series by 2e-7 an order. The gap gets half. */
static inline double rs_near_float_slack(double tolerance, int order) {
    return tolerance >= 8e-6 + 4e-7 * order ? tolerance / (2 * RS_FLOAT_TOLERANCE) : 1;
}

#endif
