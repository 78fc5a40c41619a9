#include "methods/tree/stages.h"

#include "methods/tree/far.h"
#include "methods/tree/leaves.h"
#include "methods/tree/near.h"
#include "methods/tree/sort.h"

static bool add_far_field(rs_tree *tree, const rs_far_field *far, bool able,
                          const rs_tree_peers *peers) {
    able = able && rs_expansions_gather(far);
    if (peers)
        able =
            peers->share_moments(peers->context, tree, able ? &far->translations->moments : NULL);
    rs_tree_end_phase(tree, RS_PHASE_MOMENTS);
    able = able && rs_far_translate(far);
    rs_tree_end_phase(tree, RS_PHASE_TRANSLATIONS);
    able = able && rs_expansions_spread(far);
    rs_tree_end_phase(tree, RS_PHASE_EVALUATION);
    return able;
}

static bool add_far_fields(rs_tree *tree, bool able, const rs_tree_peers *peers) {
    if (tree->level_count < 2)
        return able;
    const rs_task *task = tree->task;
    const int ways = !task->problem.self && rs_side_receives(&task->sources) ? 2 : 1,
              sets = task->rules.sets;
    const rs_translations *translations = able ? rs_translations_for(tree) : NULL;
    able = translations;
    rs_tree_end_phase(tree, RS_PHASE_SETUP);
    for (int from = 0; from < ways; from++)
        for (int set = 0; set < sets; set++) {
            const rs_far_field far = {tree, translations,       from, tree->targets - from,
                                      set,  1.0 / (ways * sets)};
            if (peers || tree->sides[far.to].sum)
                able = add_far_field(tree, &far, able, peers);
        }
    return able;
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
    able = add_far_fields(tree, able, peers) && rs_near_field(tree, RS_SOURCES, tree->targets) &&
           (!peers || add_ghosts_field(tree));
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
