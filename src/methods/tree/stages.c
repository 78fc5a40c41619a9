#include "methods/tree/stages.h"

#include <math.h>

#include "methods/tree/far.h"
#include "methods/tree/leaves.h"
#include "methods/tree/near.h"
#include "methods/tree/sort.h"

/* The particles in a leaf at which its pairs take as long as its expansions. */
static double best_leaf(int dim, double tolerance) {
    if (getenv("LEAF"))
        return atof(getenv("LEAF"));
    const double digits = -log10(rs_far_tolerance(tolerance));
    return dim == 1   ? 40 + 2 * digits
           : dim == 2 ? 24 + 0.5 * digits * digits
                      : 20 + 0.55 * pow(digits, 2.5);
}

rs_tree_layout rs_tree_layout_for(const rs_task *task, double sources, double targets) {
    const int dim = task->rules.dim;
    const double leaf = best_leaf(dim, task->tolerance), children = 1 << dim;
    const double family_work = leaf * leaf * pow(3, dim) / 2 * (children - 1);

    /* The root is widened, by less than twice, so that halving it gives an even cloud such leaves.
     * Its width has few digits, so that a cloud which drifts keeps its translations. */
    const double particles = sqrt(sources * targets * (task->self ? 1 : 2));
    const double families = fmax(1, round(pow(particles / leaf, 1.0 / dim) / 2));
    const int longest = rs_box_longest_axis(&task->box);
    const double extent =
        (task->box.high[longest] - task->box.low[longest]) * task->rules.length_scale;
    int exponent = 0;
    const double fraction =
        frexp(extent / 2 * (1 + 0x1p-40) * exp2(ceil(log2(families))) / families, &exponent);
    return (rs_tree_layout){ldexp(floor(256 * fraction) + 1, exponent - 8), family_work,
                            RS_TREE_LEVELS};
}

static bool add_far_field(rs_tree *tree, const rs_far_field *far, bool able,
                          const rs_tree_peers *peers) {
    able = able && rs_expansions_gather(far);
    if (peers)
        able =
            peers->share_moments(peers->context, tree, able ? &far->translations->moments : NULL);
    return able && rs_far_translate(far) && rs_expansions_spread(far);
}

static bool add_far_fields(rs_tree *tree, bool able, const rs_tree_peers *peers) {
    if (tree->level_count < 2)
        return able;
    const rs_task *task = tree->task;
    const int ways = !task->self && rs_side_receives(&task->sources) ? 2 : 1,
              sets = task->rules.sets;
    const rs_translations *translations = able ? rs_translations_for(tree) : NULL;
    able = translations;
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
    able = add_far_fields(tree, able, peers) && rs_near_field(tree, RS_SOURCES, tree->targets) &&
           (!peers || add_ghosts_field(tree));
    if (!able || rs_watch_cancelled(tree->task->watch))
        return able ? REGSUM_ERROR_CANCELLED : REGSUM_ERROR_MEMORY;
    for (int side = 0; side <= tree->targets; side++)
        rs_leaves_unpack(tree, side);
    return REGSUM_OK;
}

regsum_status rs_tree_sum(const rs_task *task, rs_tree_layout layout, const rs_tree_peers *peers) {
    rs_tree tree;
    rs_tree_init(&tree, task);
    return rs_tree_grow(&tree, layout, peers) ? rs_tree_finish(&tree, peers) : REGSUM_ERROR_MEMORY;
}
