#include "methods/tree/expansions.h"

#include <string.h>

#include "methods/tree/leaves.h"

typedef struct {
    const rs_far_field *far;
    size_t first; /* of the families or leaves under way */
} level_pass;

static size_t family_doubles(const rs_far_field *far, const rs_truncation *truncation) {
    return far->operators->channels.count * rs_expansion_doubles(far->tree, truncation);
}

/* These two share out the memory, if there is any, and return the doubles that the level takes. */
static size_t place_moments(const rs_far_field *far, int level, double *memory) {
    const rs_tree *tree = far->tree;
    size_t used = 0;
    for (size_t f = tree->levels[level].first; f < tree->levels[level].end; f++) {
        rs_family *family = &tree->families[f];
        bool exerts = false;
        for (int octant = 0; octant < rs_tree_octants(tree); octant++)
            exerts |= family->cells[octant].population[far->from] > 0;
        exerts &= level >= far->operators->first_level;
        family->moments = memory && exerts ? memory + used : NULL;
        used += exerts ? family_doubles(far, &far->operators->moments) : 0;
    }
    return used;
}

static size_t place_locals(const rs_far_field *far, int level, double *memory) {
    const rs_tree *tree = far->tree;
    size_t used = 0;
    for (size_t f = tree->levels[level].first; f < tree->levels[level].end; f++) {
        rs_family *family = &tree->families[f];
        const bool receives = rs_family_occupied(family, far->to);
        family->locals = memory && receives ? memory + used : NULL;
        used += receives ? family_doubles(far, &far->operators->locals) : 0;
    }
    return used;
}

static void clear_moments(void *context, size_t index, void *scratch) {
    (void)scratch;
    const rs_far_field *far = context;
    double *moments = far->tree->families[index].moments;
    if (moments)
        memset(moments, 0, sizeof(double) * family_doubles(far, &far->operators->moments));
}

static void clear_locals(void *context, size_t index, void *scratch) {
    (void)scratch;
    const level_pass *pass = context;
    rs_family *family = &pass->far->tree->families[pass->first + index];
    atomic_init(&family->turn, 0);
    if (family->locals)
        memset(family->locals, 0,
               sizeof(double) * family_doubles(pass->far, &pass->far->operators->locals));
}

/* For the first channel. Its count is 0 if there is nothing to do. */
static rs_leaf_expansion leaf_expansion(const rs_far_field *far, size_t index, bool is_local,
                                        double *scratch) {
    const rs_tree *tree = far->tree;
    const rs_family *family = rs_family_of(tree, tree->leaves[index]);
    const int octant = (int)(tree->leaves[index] % RS_OCTANTS),
              side = is_local ? far->to : far->from;
    const rs_cell *cell = &family->cells[octant];
    double *expansion = is_local ? family->locals : family->moments;
    if (!expansion || !rs_cell_keeps(cell, side))
        return (rs_leaf_expansion){.count = 0};

    const rs_rules *rules = &tree->task->rules;
    const size_t first = cell->members[side].first_tile;
    rs_leaf_expansion leaf = {
        .tiles = &tree->sides[side].tiles[first * rules->tile_layers + far->set],
        .fields = is_local ? &tree->sides[side].sum[first * rules->field_layers + far->set] : NULL,
        .tile_layers = rules->tile_layers,
        .field_layers = rules->field_layers,
        .count = rs_leaf_count(cell, side),
        .truncation = is_local ? &far->operators->locals : &far->operators->moments,
        .lane = expansion + octant,
        .scratch = scratch};
    const rs_point centre = rs_cell_centre(tree, family, octant);
    for (int axis = 0; axis < tree->dim; axis++) {
        const double half_width = rs_level_half_width(tree, family->level, axis).high;
        leaf.centre[axis] = centre.at[axis].high;
        leaf.below[axis] = centre.at[axis].low;
        leaf.outward[axis] = rs_octant_half(octant, axis) ? half_width : -half_width;
    }
    return leaf;
}

static void for_each_channel(const level_pass *pass, size_t index, bool is_local, void *scratch) {
    const rs_far_field *far = pass->far;
    const rs_rules *rules = &far->tree->task->rules;
    const rs_channels *channels = &far->operators->channels;
    const double to_potential =
        rules->gradient_scale[far->set] / rules->potential_scale[far->set] / rules->length_scale;
    rs_leaf_expansion leaf = leaf_expansion(far, pass->first + index, is_local, scratch);
    for (int c = 0; leaf.count && c < channels->count; c++) {
        const rs_channel channel = rs_channel_at(channels, c);
        leaf.channel = channels->count > 1 ? &channel : NULL;
        if (is_local)
            rules->expansions->l2p(&leaf, rules->near.with_potential ? to_potential : 0,
                                   rules->near.with_hessian);
        else
            rules->expansions->p2m(&leaf);
        leaf.lane += rs_expansion_doubles(far->tree, leaf.truncation);
    }
}

static void p2m(void *context, size_t index, void *scratch) {
    for_each_channel(context, index, false, scratch);
}

static void l2p(void *context, size_t index, void *scratch) {
    for_each_channel(context, index, true, scratch);
}

/* Applies the matrix along every axis of every lane. The result is added to `total`, or if that is
 * NULL, returned. `in` may be the second half of the scratch. */
static const double *halve(const rs_tree *tree, const rs_pass_matrix *matrix,
                           const rs_truncation *truncation, const double *in, double *total,
                           double *scratch) {
    for (int axis = 0; axis < tree->dim; axis++) {
        const bool adds = total && axis + 1 == tree->dim;
        double *out = adds ? total : scratch + axis % 2 * rs_expansion_doubles(tree, truncation);
        tree->task->rules.expansions->pass(&(rs_pass){RS_OWN,
                                                      axis,
                                                      matrix,
                                                      {{NULL, in}},
                                                      out,
                                                      truncation,
                                                      truncation,
                                                      truncation,
                                                      truncation,
                                                      1,
                                                      adds});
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

/* Jobs of M2M and L2L each take one channel of a family. */
static void m2m(void *context, size_t index, void *scratch) {
    const level_pass *pass = context;
    const rs_tree *tree = pass->far->tree;
    const rs_operators *operators = pass->far->operators;
    const rs_family *family = &tree->families[pass->first + index / operators->channels.count];
    const rs_truncation *truncation = &operators->moments;
    if (!rs_family_occupied(family, pass->far->from))
        return;
    const size_t offset =
        index % operators->channels.count * rs_expansion_doubles(tree, truncation);
    const double *from =
        halve(tree, &operators->m2m, truncation, family->moments + offset, NULL, scratch);
    double *to = tree->families[family->parent].moments + offset + family->octant;
    double signs[8][RS_OCTANTS];
    find_signs(tree, family, signs);
    const int element = tree->task->rules.expansions->element, octants = rs_tree_octants(tree);
    for (int c = 0; truncation->length[c][0]; c++)
        for (int b = 0; truncation->length[c][b]; b++)
            for (int a = 0; a < truncation->length[c][b]; a++, from += element, to += element) {
                const double *sign = signs[a % 2 + b % 2 * 2 + c % 2 * 4];
                double sum = 0;
                for (int octant = 0; octant < octants; octant += 2)
                    sum += sign[octant] * from[octant] + sign[octant + 1] * from[octant + 1];
                *to += sum;
            }
}

static void l2l(void *context, size_t index, void *scratch) {
    const level_pass *pass = context;
    const rs_tree *tree = pass->far->tree;
    const rs_operators *operators = pass->far->operators;
    const rs_family *family = &tree->families[pass->first + index / operators->channels.count];
    const rs_truncation *truncation = &operators->locals;
    if (!family->locals)
        return;
    const size_t offset =
        index % operators->channels.count * rs_expansion_doubles(tree, truncation);
    const double *from = tree->families[family->parent].locals + offset + family->octant;
    double *copies = (double *)scratch + rs_expansion_doubles(tree, truncation), *to = copies;
    double signs[8][RS_OCTANTS];
    find_signs(tree, family, signs);
    const int element = tree->task->rules.expansions->element;
    for (int c = 0; truncation->length[c][0]; c++)
        for (int b = 0; truncation->length[c][b]; b++)
            for (int a = 0; a < truncation->length[c][b]; a++, from += element, to += element)
                for (int lane = 0; lane < element; lane++)
                    to[lane] = signs[a % 2 + b % 2 * 2 + c % 2 * 4][lane] * *from;
    halve(tree, &operators->l2l, truncation, copies, family->locals + offset, scratch);
}

static bool run_families(const rs_far_field *far, int level, rs_tree_job *job,
                         const rs_truncation *truncation) {
    const rs_level *families = &far->tree->levels[level];
    return rs_tree_run(far->tree,
                       (families->end - families->first) * far->operators->channels.count, job,
                       &(level_pass){far, families->first},
                       2 * sizeof(double) * rs_expansion_doubles(far->tree, truncation));
}

static bool run_leaves(const rs_far_field *far, size_t first, size_t end, rs_tree_job *job,
                       const rs_truncation *truncation) {
    return rs_tree_run(far->tree, end - first, job, &(level_pass){far, first},
                       sizeof(double) * rs_leaf_scratch(truncation));
}

/* The memory is some spare room, and then each level's moments. Those above a level are done with
 * when its M2L begins, so all that lies before its own is free. Its locals go at one end of that,
 * and its parents' are at the other. The deepest level's, often the largest, go at the far end. */
static bool locals_go_first(const rs_tree *tree, int level) {
    return (tree->level_count - level) % 2 == 0;
}

static size_t spare_doubles(const rs_far_field *far) {
    size_t spare = 0, parents = 0, moments_above = 0, parents_moments = 0;
    for (int level = far->operators->first_level; level < far->tree->level_count; level++) {
        const size_t own = place_locals(far, level, NULL);
        const size_t freed =
            moments_above - (locals_go_first(far->tree, level) ? parents_moments : 0);
        spare = parents + own > spare + freed ? parents + own - freed : spare;
        parents = own;
        parents_moments = place_moments(far, level, NULL);
        moments_above += parents_moments;
    }
    return spare;
}

bool rs_upward_pass(rs_far_field *far) {
    const rs_tree *tree = far->tree;
    far->moments_start[0] = spare_doubles(far);
    for (int level = 0; level < tree->level_count; level++)
        far->moments_start[level + 1] = far->moments_start[level] + place_moments(far, level, NULL);
    far->memory = rs_buffer_reserve(&tree->task->memory[RS_KEPT_EXPANSIONS],
                                    far->moments_start[tree->level_count], sizeof(double));
    if (!far->memory)
        return false;
    for (int level = 0; level < tree->level_count; level++)
        place_moments(far, level, far->memory + far->moments_start[level]);
    bool able = rs_tree_run(tree, rs_tree_family_count(tree), clear_moments, far, 0) &&
                run_leaves(far, 0, tree->leaf_count, p2m, &far->operators->moments);
    for (int level = tree->level_count - 1; able && level > far->operators->first_level; level--)
        able = run_families(far, level, m2m, &far->operators->moments);
    return able;
}

bool rs_locals_clear(const rs_far_field *far, int level) {
    const rs_level *families = &far->tree->levels[level];
    const size_t offset = locals_go_first(far->tree, level)
                              ? 0
                              : far->moments_start[level] - place_locals(far, level, NULL);
    place_locals(far, level, far->memory + offset);
    return rs_tree_run(far->tree, families->end - families->first, clear_locals,
                       &(level_pass){far, families->first}, 0);
}

bool rs_downward_pass(const rs_far_field *far, int level) {
    const rs_level *own = &far->tree->levels[level];
    const rs_truncation *locals = &far->operators->locals;
    return (level == far->operators->first_level || run_families(far, level, l2l, locals)) &&
           run_leaves(far, own->first_leaf, own->end_leaf, l2p, locals);
}
