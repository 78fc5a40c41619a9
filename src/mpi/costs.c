#include "mpi/costs.h"

#include "methods/tree/sort.h"
#include "mpi/reach.h"

typedef struct {
    const rs_tree *tree;
    int level; /* the target's */
    double sources;
} tally;

/* Coincident sources count as one. Another rank's are recognized as a leaf that has so many
 * that it would otherwise have been split. */
static void count_sources(void *context, int32_t family, int octant) {
    tally *t = context;
    const rs_cell *cell = &t->tree->families[family].cells[octant];
    const bool is_above = t->tree->families[family].level < t->level && cell->children != RS_NONE;
    const double sources = (double)(is_above ? cell->too_wide : cell->population[RS_SOURCES]);
    const bool is_coincident =
        cell->children == RS_NONE && sources * sources > 4 * t->tree->family_work;
    t->sources += is_coincident ? 1 : sources;
}

/* A target's share of the expansions of the families above it. */
static double far_cost(const rs_tree *tree, const rs_family *family) {
    double cost = 0;
    for (; family->parent != RS_NONE; family = &tree->families[family->parent])
        cost +=
            tree->family_work /
            (double)tree->families[family->parent].cells[family->octant].population[tree->targets];
    return cost;
}

/* Leaves that are narrower than the far-field radius take the whole series. */
static double pair_cost(const rs_tree *tree, int level) {
    const rs_rules *rules = &tree->task->rules;
    const double width = 2 * tree->levels[level].half_width;
    const double series = width * width < rules->far_gap2 ? 1 + rules->near.order / 8.0 : 1;
    return series / (tree->task->problem.self ? 2 : 1);
}

static double target_cost(const rs_tree *tree, rs_cell_id id) {
    tally near = {tree, rs_family_of(tree, id)->level, 0};
    if (!rs_cell_of(tree, id)->coincident)
        rs_leaf_reach(tree, id, count_sources, &near);
    return RS_PARTICLE_COST + near.sources * pair_cost(tree, near.level) +
           far_cost(tree, rs_family_of(tree, id));
}

double rs_costs_find(const rs_tree *tree, double *each) {
    double total =
        tree->task->problem.self ? 0 : RS_PARTICLE_COST * (double)tree->task->sources.count;
    for (rs_cell_id id = 0; id < rs_tree_family_count(tree) * RS_OCTANTS; id++) {
        const uint32_t count = rs_cell_keeps(rs_cell_of(tree, id), tree->targets);
        if (count == 0)
            continue;
        const double cost = target_cost(tree, id);
        const rs_record *records =
            rs_cell_records(tree, rs_family_of(tree, id), id % RS_OCTANTS, tree->targets);
        for (uint32_t i = 0; each && i < count; i++)
            each[records[i].index] = cost;
        total += cost * count;
    }
    return total;
}
