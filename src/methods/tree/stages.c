#include "methods/tree/stages.h"

#include "methods/tree/leaves.h"
#include "methods/tree/m2l.h"
#include "methods/tree/near.h"
#include "methods/tree/sort.h"

static bool add_far_field(rs_tree *tree, rs_far_field *far, bool able, const rs_tree_peers *peers) {
    const rs_operators *operators = far->operators;
    able = able && rs_upward_pass(far);
    for (int c = 0; peers && c < operators->channels.count; c++)
        able = peers->share_moments(peers->context, tree, able ? &operators->moments : NULL,
                                    c * rs_expansion_doubles(tree, &operators->moments));
    rs_tree_end_phase(tree, RS_PHASE_MOMENTS);
    for (int level = operators->first_level; able && level < tree->level_count; level++) {
        able = rs_locals_clear(far, level) && rs_m2l(far, level);
        rs_tree_end_phase(tree, RS_PHASE_TRANSLATIONS);
        able = able && rs_downward_pass(far, level);
        rs_tree_end_phase(tree, RS_PHASE_EVALUATION);
    }
    return able;
}

static regsum_status add_far_fields(rs_tree *tree, const rs_tree_peers *peers) {
    if (tree->level_count < 2)
        return REGSUM_OK;
    const rs_task *task = tree->task;
    const rs_operators *operators = NULL;
    regsum_status status = rs_operators_for(tree, &operators);
    if (peers)
        status = (regsum_status)peers->agree_on_most(peers->context, (int)status);
    rs_tree_end_phase(tree, RS_PHASE_SETUP);
    if (status != REGSUM_OK)
        return status;
    const int ways = !task->problem.self && rs_side_receives(&task->sources) ? 2 : 1;
    const int sets = task->rules.sets;
    bool able = true;
    for (int from = 0; from < ways; from++)
        for (int set = 0; set < sets; set++) {
            rs_far_field far = {
                tree, operators, from, tree->targets - from, set, .share = 1.0 / (ways * sets)};
            if (peers || (tree->sides[far.to].sum && operators->first_level < tree->level_count))
                able = add_far_field(tree, &far, able, peers);
        }
    return able ? REGSUM_OK : REGSUM_ERROR_MEMORY;
}

static bool add_ghosts_field(rs_tree *tree) {
    bool able = rs_tree_sort_begin(tree, RS_GHOSTS);
    for (int level = 0; able && level < tree->level_count; level++)
        able = rs_tree_sort_level(tree, RS_GHOSTS, level);
    return able && rs_leaves_list(tree) && rs_leaves_pack(tree, RS_GHOSTS) &&
           rs_near_field(tree, RS_GHOSTS, tree->targets);
}

regsum_status rs_tree_finish(rs_tree *tree, const rs_tree_peers *peers) {
    bool able = rs_leaves_list(tree);
    for (int side = 0; able && side <= tree->targets; side++)
        able = rs_leaves_pack(tree, side);
    if (peers)
        able = peers->share_particles(peers->context, tree, able);
    rs_tree_end_phase(tree, RS_PHASE_SORT);
    const regsum_status status = able ? add_far_fields(tree, peers) : REGSUM_ERROR_MEMORY;
    if (status != REGSUM_OK)
        return status;
    able = rs_near_field(tree, RS_SOURCES, tree->targets) && (!peers || add_ghosts_field(tree));
    rs_tree_end_phase(tree, RS_PHASE_NEAR_FIELD);
    if (!able || rs_watch_cancelled(tree->task->watch))
        return able ? REGSUM_ERROR_CANCELLED : REGSUM_ERROR_MEMORY;
    for (int side = 0; side <= tree->targets; side++)
        rs_leaves_unpack(tree, side);
    rs_tree_end_phase(tree, RS_PHASE_SORT);
    return REGSUM_OK;
}

regsum_status rs_tree_sum(const rs_task *task, rs_tree_layout layout, const rs_tree_peers *peers) {
    rs_tree tree;
    rs_tree_init(&tree, task);
    return rs_tree_grow(&tree, layout, peers) ? rs_tree_finish(&tree, peers) : REGSUM_ERROR_MEMORY;
}
