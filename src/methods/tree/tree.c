#include "methods/tree/tree.h"

#include "methods/tree/layout.h"
#include "methods/tree/operators.h"
#include "methods/tree/outliers.h"

/* A period must be of a length that cells can have. */
static bool within_limits(const rs_problem *problem) {
    const double size = fmax(problem->extent, rs_problem_eps(problem));
    for (int axis = 0; axis < 3; axis++)
        if (problem->physics.box[axis] > 0 &&
            problem->physics.box[axis] < 16 * RS_TREE_LEAST_LENGTH * size)
            return false;
    return true;
}

const rs_method rs_tree_method = {
    .name = "tree",
    .summary = "sums far cells through their expansions",
    .tolerance = RS_TOLERANCE_USED,
    .supports = RS_SETS | RS_SCREENING | RS_BOX | RS_WIDTHS | RS_HESSIAN,
    .within_limits = within_limits,
    .is_hierarchical = true,
    .sorts = true,
    .count_work = rs_tree_count_work,
    .run = rs_tree_sum_by_scales,
    .hand_on = rs_operators_hand_on,
};
