#include "methods/tree/expansions.h"

#include <string.h>

#include "methods/tree/leaves.h"

typedef struct {
    const rs_far_field *far;
    size_t first; /* of the families under way */
} level_pass;

/* Shares out the memory, if there is any, and returns the doubles that takes. */
static size_t place_expansions(const rs_far_field *far, double *memory) {
    const rs_tree *tree = far->tree;
    size_t used = 0;
    for (size_t f = 1; f < rs_tree_family_count(tree); f++) {
        rs_family *family = &tree->families[f];
        const bool receives = rs_family_occupied(family, far->to);
        bool exerts = false;
        for (int octant = 0; octant < rs_tree_octants(tree); octant++)
            exerts |= family->cells[octant].population[far->from] > 0;
        family->moments = memory && exerts ? memory + used : NULL;
        used += exerts ? rs_expansion_doubles(tree, &far->translations->moments) : 0;
        family->field = memory && receives ? memory + used : NULL;
        used += receives ? rs_expansion_doubles(tree, &far->translations->field) : 0;
    }
    return used;
}

static void clear_family(void *context, size_t index, void *scratch) {
    (void)scratch;
    const rs_far_field *far = context;
    rs_family *family = &far->tree->families[index];
    atomic_init(&family->turn, 0);
    if (family->moments)
        memset(family->moments, 0,
               sizeof(double) * rs_expansion_doubles(far->tree, &far->translations->moments));
    if (family->field)
        memset(family->field, 0,
               sizeof(double) * rs_expansion_doubles(far->tree, &far->translations->field));
}

/* Its count is 0 if there is nothing to do. */
static rs_leaf_expansion leaf_expansion(const rs_far_field *far, size_t index, bool is_field,
                                        double *scratch) {
    const rs_tree *tree = far->tree;
    const rs_family *family = rs_family_of(tree, tree->leaves[index]);
    const int octant = (int)(tree->leaves[index] % RS_OCTANTS),
              side = is_field ? far->to : far->from;
    const rs_cell *cell = &family->cells[octant];
    double *expansion = is_field ? family->field : family->moments;
    if (!expansion || !cell->members[side].count)
        return (rs_leaf_expansion){.count = 0};

    const int sets = tree->task->rules.sets;
    const size_t first = (size_t)cell->members[side].first_tile * sets + far->set;
    rs_leaf_expansion leaf = {.tiles = &tree->sides[side].tiles[first],
                              .fields = is_field ? &tree->sides[side].sum[first] : NULL,
                              .tile_step = sets,
                              .count = rs_leaf_count(cell, side),
                              .shape = is_field ? &far->translations->field
                                                : &far->translations->moments,
                              .lane = expansion + octant,
                              .scratch = scratch};
    const rs_point centre = rs_cell_centre(tree, family, octant);
    const double half_width = tree->levels[family->level].half_width;
    for (int axis = 0; axis < tree->dim; axis++) {
        leaf.centre[axis] = centre.at[axis];
        leaf.below[axis] = centre.below[axis];
        leaf.outward[axis] = rs_octant_half(octant, axis) ? half_width : -half_width;
    }
    return leaf;
}

static void gather_leaf(void *context, size_t index, void *scratch) {
    const rs_far_field *far = context;
    const rs_leaf_expansion leaf = leaf_expansion(far, index, false, scratch);
    if (leaf.count)
        far->tree->task->rules.expansions->find_moments(&leaf);
}

static void spread_leaf(void *context, size_t index, void *scratch) {
    const rs_far_field *far = context;
    const rs_task *task = far->tree->task;
    const rs_leaf_expansion leaf = leaf_expansion(far, index, true, scratch);
    const double to_potential = task->series->gradient_factor / task->series->potential_factor;
    if (leaf.count)
        task->rules.expansions->add_field(&leaf,
                                          task->rules.near.with_potential ? to_potential : 0);
}

/* Applies the matrix along every axis of every lane. The result is added to `total`, or if that is
 * NULL, returned. `in` may be the second half of the scratch. */
static const double *halve(const rs_tree *tree, const rs_pass_matrix *matrix, const rs_shape *shape,
                           const double *in, double *total, double *scratch) {
    for (int axis = 0; axis < tree->dim; axis++) {
        const bool adds = total && axis + 1 == tree->dim;
        double *out = adds ? total : scratch + axis % 2 * rs_expansion_doubles(tree, shape);
        tree->task->rules.expansions->pass(&(rs_pass){
            RS_OWN, axis, matrix, {{NULL, in}}, out, shape, shape, shape, shape, 1, adds});
        in = out;
    }
    return in;
}

/* Along an axis where a child is the inner one, its coordinate is the reverse of its parent's. So a
 * coefficient changes sign by the parities of its three indices. */
static void find_signs(const rs_tree *tree, const rs_family *family, double signs[8][RS_OCTANTS]) {
    for (int parities = 0; parities < 8; parities++)
        for (int octant = 0; octant < RS_OCTANTS; octant++)
            signs[parities][octant] = octant >= rs_tree_octants(tree)                          ? 0
                                      : __builtin_parity(parities & (octant ^ family->octant)) ? -1
                                                                                               : 1;
}

static void gather_family(void *context, size_t index, void *scratch) {
    const level_pass *pass = context;
    const rs_tree *tree = pass->far->tree;
    const rs_family *family = &tree->families[pass->first + index];
    const rs_shape *shape = &pass->far->translations->moments;
    if (!rs_family_occupied(family, pass->far->from))
        return;
    const double *from =
        halve(tree, &pass->far->translations->to_parent, shape, family->moments, NULL, scratch);
    double *to = tree->families[family->parent].moments + family->octant, signs[8][RS_OCTANTS];
    find_signs(tree, family, signs);
    const int element = tree->task->rules.expansions->element, octants = rs_tree_octants(tree);
    for (int c = 0; shape->length[c][0]; c++)
        for (int b = 0; shape->length[c][b]; b++)
            for (int a = 0; a < shape->length[c][b]; a++, from += element, to += element) {
                const double *sign = signs[a % 2 + b % 2 * 2 + c % 2 * 4];
                double sum = 0;
                for (int octant = 0; octant < octants; octant += 2)
                    sum += sign[octant] * from[octant] + sign[octant + 1] * from[octant + 1];
                *to = sum;
            }
}

static void spread_family(void *context, size_t index, void *scratch) {
    const level_pass *pass = context;
    const rs_tree *tree = pass->far->tree;
    const rs_family *family = &tree->families[pass->first + index];
    const rs_shape *shape = &pass->far->translations->field;
    if (!family->field)
        return;
    const double *from = tree->families[family->parent].field + family->octant;
    double *copies = (double *)scratch + rs_expansion_doubles(tree, shape), *to = copies;
    double signs[8][RS_OCTANTS];
    find_signs(tree, family, signs);
    const int element = tree->task->rules.expansions->element;
    for (int c = 0; shape->length[c][0]; c++)
        for (int b = 0; shape->length[c][b]; b++)
            for (int a = 0; a < shape->length[c][b]; a++, from += element, to += element)
                for (int lane = 0; lane < element; lane++)
                    to[lane] = signs[a % 2 + b % 2 * 2 + c % 2 * 4][lane] * *from;
    halve(tree, &pass->far->translations->to_child, shape, copies, family->field, scratch);
}

static bool run_level(const rs_far_field *far, int level, rs_tree_job *job, const rs_shape *shape) {
    const rs_level *families = &far->tree->levels[level];
    return rs_tree_run(far->tree, families->end - families->first, job,
                       &(level_pass){far, families->first},
                       2 * sizeof(double) * rs_expansion_doubles(far->tree, shape));
}

static bool run_leaves(const rs_far_field *far, rs_tree_job *job, const rs_shape *shape) {
    return rs_tree_run(far->tree, far->tree->leaf_count, job, (void *)far,
                       sizeof(double) * rs_leaf_scratch(shape));
}

bool rs_expansions_gather(const rs_far_field *far) {
    const rs_tree *tree = far->tree;
    double *memory = rs_buffer_reserve(&tree->task->memory[RS_KEPT_EXPANSIONS],
                                       place_expansions(far, NULL), sizeof(double));
    if (!memory)
        return false;
    place_expansions(far, memory);
    bool able = rs_tree_run(tree, rs_tree_family_count(tree), clear_family, (void *)far, 0) &&
                run_leaves(far, gather_leaf, &far->translations->moments);
    for (int level = tree->level_count - 1; able && level >= 2; level--)
        able = run_level(far, level, gather_family, &far->translations->moments);
    return able;
}

bool rs_expansions_spread(const rs_far_field *far) {
    bool able = true;
    for (int level = 2; able && level < far->tree->level_count; level++)
        able = run_level(far, level, spread_family, &far->translations->field);
    return able && run_leaves(far, spread_leaf, &far->translations->field);
}
