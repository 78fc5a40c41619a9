#include "methods/tree/leaves.h"

#include "kernels/compensated.h"
#include "kernels/exact/radial.h"
#include "methods/tree/sort.h"

/* From this tolerance up, a leaf's plain totals lose nothing that matters. */
#define PLAIN_TOLERANCE 1e-11

typedef struct {
    const rs_tree *tree;
    int side;
} leaf_pass;

bool rs_leaves_list(rs_tree *tree) {
    const size_t cells = rs_tree_family_count(tree) * RS_OCTANTS;
    tree->leaves =
        rs_buffer_reserve(&tree->task->memory[RS_KEPT_LEAVES], cells, sizeof(rs_cell_id));
    tree->leaf_count = 0;
    for (rs_level *level = tree->levels; tree->leaves && level < tree->levels + tree->level_count;
         level++) {
        level->first_leaf = tree->leaf_count;
        for (rs_cell_id id = level->first * RS_OCTANTS; id < level->end * RS_OCTANTS; id++) {
            const rs_cell *cell = rs_cell_of(tree, id);
            if (rs_cell_keeps(cell, RS_SOURCES) || rs_cell_keeps(cell, RS_TARGETS) ||
                rs_cell_keeps(cell, RS_GHOSTS))
                tree->leaves[tree->leaf_count++] = id;
        }
        level->end_leaf = tree->leaf_count;
    }
    return tree->leaves;
}

typedef struct {
    double sum, lost;
} total;

static total total_weight(const rs_side *side, int set, const rs_record *records, size_t count) {
    total weight = {0, 0};
    for (size_t i = 0; side->q && i < count; i++)
        rs_add_compensated(&weight.sum, &weight.lost,
                           side->q[set * side->count + records[i].index]);
    return weight;
}

static void pack_leaf(void *context, size_t index) {
    const leaf_pass *pass = context;
    const rs_tree *tree = pass->tree;
    const rs_rules *rules = &tree->task->rules;
    const rs_tree_side *own = &tree->sides[pass->side];
    const rs_cell_id id = tree->leaves[index];
    const rs_cell *leaf = rs_cell_of(tree, id);
    const rs_members *members = &leaf->members[pass->side];
    const size_t count = rs_leaf_count(leaf, pass->side);
    const size_t layers = rules->tile_layers, fields = rules->field_layers;
    rs_record *records = rs_cell_records(tree, rs_family_of(tree, id), id % RS_OCTANTS, pass->side);
    if (count > RS_TILE && rs_problem_shorter_side(&tree->task->problem) > RS_TILE)
        rs_records_sort(records, count, rules->dim, 1);

    for (size_t t = 0; t < rs_tiles_for(count); t++) {
        const size_t tile = members->first_tile + t, place = tile * layers;
        rs_pack_tile(&own->side, rs_places_of(records, count, t), rules, &own->tiles[place]);
        for (int set = 0; leaf->coincident && set < rules->sets; set++) {
            const total weight = total_weight(&own->side, set, records, members->count);
            own->tiles[place + set].q[0] = (weight.sum + weight.lost) * rules->weight_scale[set];
        }
        for (size_t layer = place; layer < place + layers; layer++)
            rs_tile_summarize(&own->tiles[layer], rs_tile_count(count, t), rules->dim,
                              &own->summaries[layer]);
        if (own->sum)
            rs_fields_clear(&own->sum[tile * fields], fields, rules->parts);
        if (own->lost)
            rs_fields_clear(&own->lost[tile * fields], fields, rules->parts);
    }
}

/* What a particle feels of a unit weight at its own place. */
static rs_pair_field field_at_zero(const rs_task *task, const rs_side *side, size_t index) {
    const rs_physics *physics = &task->problem.physics;
    const double eps = side->eps ? side->eps[index] : physics->kernel.eps;
    if (!task->problem.self || eps * eps == 0)
        return (rs_pair_field){0};
    return rs_exact_pair(physics->kernel.dim, physics->kernel.order, eps, physics->screening,
                         (const double[3]){0});
}

/* All share the first one's field. In a self sum each also feels the others, whose weight comes
 * from the compensated total, so that one heavy member does not swamp the rest. */
static void unpack_coincident(const rs_task *task, const rs_side *side, int set,
                              const rs_record *records, size_t count) {
    const size_t dim = task->rules.dim, start = set * side->count;
    const rs_pair_field at_zero = field_at_zero(task, side, records->index);
    const total weight = total_weight(side, set, records, count);
    for (int quantity = 0; quantity < RS_QUANTITIES; quantity++) {
        const size_t size = rs_quantity_size(quantity, dim);
        double *const values = side->outputs.of[quantity];
        for (size_t k = 0; values && k < size; k++) {
            const double shared = values[(start + records->index) * size + k];
            const double each = quantity == REGSUM_POTENTIAL ? at_zero.value
                                : quantity == REGSUM_HESSIAN ? at_zero.hessian[k / dim][k % dim]
                                                             : 0;
            for (size_t i = 0; i < count; i++) {
                const size_t own = start + records[i].index;
                const double others = each != 0 ? weight.sum - side->q[own] + weight.lost : 0;
                values[own * size + k] = shared + others * each;
            }
        }
    }
}

static void unpack_leaf(void *context, size_t index) {
    const leaf_pass *pass = context;
    const rs_tree *tree = pass->tree;
    const rs_rules *rules = &tree->task->rules;
    const rs_tree_side *own = &tree->sides[pass->side];
    const rs_cell_id id = tree->leaves[index];
    const rs_cell *leaf = rs_cell_of(tree, id);
    const rs_members *members = &leaf->members[pass->side];
    const size_t count = rs_leaf_count(leaf, pass->side);
    const rs_record *records =
        rs_cell_records(tree, rs_family_of(tree, id), id % RS_OCTANTS, pass->side);
    for (size_t t = 0; t < rs_tiles_for(count); t++) {
        const size_t place = (members->first_tile + t) * rules->field_layers;
        rs_unpack_tile(&own->side, rs_places_of(records, count, t), rules, &own->sum[place],
                       own->lost ? &own->lost[place] : NULL);
    }
    for (int set = 0; leaf->coincident && count && set < rules->sets; set++)
        unpack_coincident(tree->task, &own->side, set, records, members->count);
}

static size_t number_tiles(const rs_tree *tree, int side) {
    size_t tiles = 0;
    for (size_t i = 0; i < tree->leaf_count; i++) {
        rs_cell *leaf = rs_cell_of(tree, tree->leaves[i]);
        leaf->members[side].first_tile = (uint32_t)tiles;
        tiles += rs_tiles_for(rs_leaf_count(leaf, side));
    }
    return tiles;
}

bool rs_leaves_pack(rs_tree *tree, int side) {
    rs_tree_side *own = &tree->sides[side];
    const rs_rules *rules = &tree->task->rules;
    const size_t tiles = own->tile_count = number_tiles(tree, side), layers = rules->tile_layers;
    const size_t sum_bytes =
        rs_side_receives(&own->side) ? rules->field_layers * sizeof(rs_tile_field) : 0;
    const size_t lost_bytes = tree->task->problem.tolerance < PLAIN_TOLERANCE ? sum_bytes : 0;
    char *cursor = rs_buffer_reserve(&tree->task->memory[RS_KEPT_TILES + side], tiles,
                                     layers * sizeof(rs_tile) + sum_bytes + lost_bytes +
                                         layers * sizeof(rs_tile_summary) + sizeof(rs_turn));
    if (!cursor)
        return false;
    own->tiles = rs_carve(&cursor, tiles * layers * sizeof(rs_tile));
    own->sum = rs_carve(&cursor, tiles * sum_bytes);
    own->lost = rs_carve(&cursor, tiles * lost_bytes);
    own->summaries = rs_carve(&cursor, tiles * layers * sizeof(rs_tile_summary));
    own->turns = rs_carve(&cursor, tiles * sizeof(rs_turn));
    rs_tree_each(tree, tree->task->threads, tree->leaf_count, pack_leaf, &(leaf_pass){tree, side});
    return true;
}

void rs_leaves_unpack(const rs_tree *tree, int side) {
    if (tree->sides[side].sum)
        rs_tree_each(tree, tree->task->threads, tree->leaf_count, unpack_leaf,
                     &(leaf_pass){tree, side});
}
