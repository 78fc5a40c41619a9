/* The tree's passes. Each takes one level's cells at a time, and a job writes only to cells of its
 * own, so the bits do not depend on the threads. */
#include "methods/tree/tree.h"

#include <math.h>
#include <string.h>

#include "methods/tree/far.h"
#include "methods/tree/gaussians.h"
#include "methods/tree/leaves.h"
#include "methods/tree/near.h"

/* Above this level every cell touches every other. */
enum { FIRST_FAR_LEVEL = 2 };

typedef struct far_pass far_pass;
typedef void cell_step(const far_pass *pass, const rs_cell *cell, double *scratch);

/* The far field that one side makes at the other, or at itself. */
struct far_pass {
    const rs_tree *tree;
    const rs_expansions *expansions;
    int from, to;
    rs_tree_memory *memory;
    rs_far_sweep sweep;

    /* The level under way. */
    const rs_level *level;
    cell_step *step;
    size_t scratch_doubles;
    atomic_size_t next_cell;
};

static void take_cells(void *context, size_t thread) {
    far_pass *pass = context;
    double *scratch = (double *)pass->memory->scratch.data + thread * pass->scratch_doubles;
    for (size_t i = pass->next_cell++; i < pass->level->count; i = pass->next_cell++)
        pass->step(pass, &pass->level->cells[i], scratch);
}

static bool run_level(far_pass *pass, int level, cell_step *step, size_t scratch_doubles) {
    const int threads = pass->tree->task->threads;
    if (!rs_buffer_reserve(&pass->memory->scratch, threads, scratch_doubles * sizeof(double)))
        return false;
    pass->level = &pass->tree->levels[level];
    pass->step = step;
    pass->scratch_doubles = scratch_doubles;
    pass->next_cell = 0;
    rs_team_run(threads, threads, take_cells, pass);
    return true;
}

static void gather(const far_pass *pass, const rs_cell *cell, double *scratch) {
    const rs_expansions *expansions = pass->expansions;
    if (cell->field)
        memset(cell->field, 0, rs_shape_doubles(expansions->field) * sizeof(double));
    if (!cell->moments)
        return;
    memset(cell->moments, 0, rs_shape_doubles(expansions->moments) * sizeof(double));
    if (cell->leaf) {
        const rs_span span = rs_leaf_span(pass->tree, cell, pass->from);
        rs_moments_add_span(expansions, cell, pass->level->half_width, &span, scratch);
    }
    for (int octant = 0; octant < RS_OCTANTS; octant++)
        if (cell->children[octant] && cell->children[octant]->moments)
            rs_moments_add_child(expansions, cell->children[octant], scratch);
}

static void translate(const far_pass *pass, const rs_cell *cell, double *scratch) {
    rs_far_job(&pass->sweep, cell, scratch);
}

static void spread(const far_pass *pass, const rs_cell *cell, double *scratch) {
    if (cell->field && cell->parent->field)
        rs_field_add_parent(pass->expansions, cell, scratch);
    if (cell->field && cell->leaf) {
        const rs_span span = rs_leaf_span(pass->tree, cell, pass->to);
        rs_field_add_to_span(pass->expansions, cell, pass->level->half_width, &span, scratch);
    }
}

/* Shares out the memory, if there is any, and returns the doubles that takes. */
static size_t place_expansions(const far_pass *pass, double *memory) {
    size_t used = 0;
    for (int l = FIRST_FAR_LEVEL; l < pass->tree->level_count; l++) {
        const rs_level *level = &pass->tree->levels[l];
        for (rs_cell *cell = level->cells; cell < level->cells + level->count; cell++) {
            const bool exerts = cell->members[pass->from].count;
            const bool receives = cell->members[pass->to].count;
            cell->moments = memory && exerts ? memory + used : NULL;
            used += exerts ? rs_shape_doubles(pass->expansions->moments) : 0;
            cell->field = memory && receives ? memory + used : NULL;
            used += receives ? rs_shape_doubles(pass->expansions->field) : 0;
        }
    }
    return used;
}

/* A narrow band repeats more of its neighbours' sums, but makes more jobs. */
static int band_for(const rs_level *level, int dim, int threads) {
    const double across = pow((double)level->count, 1.0 / dim);
    int band = 32;
    while (band > 2 && across * ceil(across / band) < 3 * threads)
        band /= 2;
    return band;
}

static bool add_far_field(far_pass *pass, double tolerance) {
    const rs_tree *tree = pass->tree;
    const int threads = tree->task->threads;
    double *expansions =
        rs_buffer_reserve(&pass->memory->expansions, place_expansions(pass, NULL), sizeof(double));
    rs_translation *translations =
        rs_buffer_reserve(&pass->memory->translations, RS_MAX_GAUSSIANS + 1, sizeof *translations);
    if (!expansions || !translations)
        return false;
    place_expansions(pass, expansions);

    const size_t scratch = rs_expansions_scratch(pass->expansions);
    for (int l = tree->level_count - 1; l >= FIRST_FAR_LEVEL; l--)
        if (!run_level(pass, l, gather, scratch))
            return false;
    for (int l = FIRST_FAR_LEVEL; l < tree->level_count; l++) {
        const rs_level *level = &tree->levels[l];
        const int count = rs_translations_init(translations, pass->expansions, level->half_width,
                                               tolerance, threads);
        pass->sweep = (rs_far_sweep){pass->expansions, level, translations, count,
                                     band_for(level, tree->task->rules.dim, threads)};
        if (!run_level(pass, l, translate, rs_far_scratch(&pass->sweep)) ||
            !run_level(pass, l, spread, scratch))
            return false;
    }
    return true;
}

/* A cell's time, in pairs: a Gaussian for each term, and 27 products of p^(d + 1) for each. The
 * least keeps a leaf's tiles mostly full. */
static double cell_cost(const rs_expansions *expansions) {
    const int dim = expansions->rules->dim;
    const double terms = expansions->moment_terms + 1, least = 2.5 * RS_TILE;
    return least * least * rs_neighbourhood(dim) / 2 + 1.4 * pow(terms, dim + 2);
}

static bool sum_tree(const rs_task *task, const rs_box *box, double tolerance,
                     rs_tree_memory *memory) {
    rs_expansions expansions;
    rs_expansions_init(&expansions, &task->rules, tolerance);
    rs_tree tree = {.task = task, .sides = task->self ? 1 : 2};
    if (!rs_tree_grow(&tree, box, cell_cost(&expansions), memory) || !rs_leaves_pack(&tree, memory))
        return false;

    rs_near_field(&tree);
    for (int from = 0; from < tree.sides; from++) {
        far_pass pass = {.tree = &tree,
                         .expansions = &expansions,
                         .from = from,
                         .to = tree.sides - 1 - from,
                         .memory = memory};
        if (tree.fields[pass.to] && !add_far_field(&pass, tolerance))
            return false;
    }
    rs_leaves_unpack(&tree);
    return true;
}

static regsum_status run(const rs_task *task) {
    return sum_tree(task, &task->box, task->tolerance, (rs_tree_memory *)task->memory)
               ? REGSUM_OK
               : REGSUM_ERROR_MEMORY;
}

static bool serves(const rs_problem *problem) {
    return !problem->dense && !rs_problem_is_lopsided(problem) &&
           problem->tolerance >= RS_TREE_LEAST_TOLERANCE;
}

const rs_method rs_tree_method = {
    .name = "tree",
    .summary = "sums far cells through their expansions",
    .tolerance = RS_TOLERANCE_NEEDED,
    .serves = serves,
    .run = run,
};
