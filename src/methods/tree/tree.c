#include "methods/tree/tree.h"

#include "methods/tree/stages.h"

static regsum_status run(const rs_task *task) {
    return rs_tree_sum(
        task, rs_tree_layout_for(task, (double)task->sources.count, (double)task->targets.count),
        NULL);
}

static bool within_limits(const rs_problem *problem) {
    return problem->tolerance >= RS_TREE_LEAST_TOLERANCE;
}

const rs_method rs_tree_method = {
    .name = "tree",
    .summary = "sums far cells through their expansions",
    .tolerance = RS_TOLERANCE_USED,
    .supports = RS_SETS,
    .within_limits = within_limits,
    .is_hierarchical = true,
    .sorts = true,
    .count_work = rs_tree_count_work,
    .run = run,
};
