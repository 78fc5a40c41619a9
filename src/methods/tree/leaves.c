#include "methods/tree/leaves.h"

#include "kernels/compensated.h"
#include "kernels/scalar.h"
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
    for (rs_cell_id id = 0; tree->leaves && id < cells; id++) {
        const rs_cell *cell = rs_cell_of(tree, id);
        if (cell->children == RS_NONE &&
            (cell->members[RS_SOURCES].count || cell->members[RS_TARGETS].count ||
             cell->members[RS_GHOSTS].count))
            tree->leaves[tree->leaf_count++] = id;
    }
    return tree->leaves;
}

typedef struct {
    double sum, lost;
} total;

static total pile_weight(const rs_side *side, int set, const rs_record *records, size_t count) {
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
    const size_t count = rs_leaf_count(leaf, pass->side), sets = rules->sets;
    rs_record *records = rs_cell_records(tree, rs_family_of(tree, id), id % RS_OCTANTS, pass->side);
    if (count > RS_TILE)
        rs_records_sort(records, count, rules->dim, 1);

    for (size_t t = 0; t < rs_tiles_for(count); t++) {
        const size_t place = (members->first_tile + t) * sets;
        rs_pack_tile(&own->side, rs_places_of(records, count, t), rules, &own->tiles[place]);
        for (size_t set = 0; leaf->pile && set < sets; set++) {
            const total weight = pile_weight(&own->side, (int)set, records, members->count);
            own->tiles[place + set].q[0] = (weight.sum + weight.lost) * rules->weight_scale[set];
        }
        for (size_t copy = place; copy < place + sets; copy++)
            rs_tile_summarize(&own->tiles[copy], rs_tile_count(count, t), rules->dim,
                              &own->summaries[copy]);
        if (own->sum)
            rs_fields_clear(&own->sum[place], sets, rules->parts);
        if (own->lost)
            rs_fields_clear(&own->lost[place], sets, rules->parts);
    }
}

/* All share the first one's field. In a self sum each also sees G(0) of the others, whose weight
 * comes from the compensated total, so that one heavy member does not swamp the rest. */
static void unpack_pile(const rs_task *task, const rs_side *side, int set, const rs_record *records,
                        size_t count) {
    const int dim = task->rules.dim;
    const size_t start = set * side->count, first = start + records[0].index;
    double *const gradient = side->outputs.of[REGSUM_GRADIENT];
    double *const potential = side->outputs.of[REGSUM_POTENTIAL];
    for (size_t i = 1; gradient && i < count; i++)
        for (int axis = 0; axis < dim; axis++)
            gradient[(start + records[i].index) * dim + axis] = gradient[first * dim + axis];
    if (!potential)
        return;
    const rs_series *series = task->series;
    const bool softened = task->problem.self && series->eps * series->eps > 0;
    const double at_zero = softened ? rs_scalar_value(series, dim, 0) : 0;
    const double outside = potential[first];
    const total weight = pile_weight(side, set, records, count);
    for (size_t i = 0; i < count; i++) {
        const size_t own = start + records[i].index;
        const double others = softened ? weight.sum - side->q[own] + weight.lost : 0;
        potential[own] = outside + others * at_zero;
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
        const size_t place = (members->first_tile + t) * rules->sets;
        rs_unpack_tile(&own->side, rs_places_of(records, count, t), rules, &own->sum[place],
                       own->lost ? &own->lost[place] : NULL);
    }
    for (int set = 0; leaf->pile && count && set < rules->sets; set++)
        unpack_pile(tree->task, &own->side, set, records, members->count);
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
    const size_t tiles = own->tile_count = number_tiles(tree, side), sets = tree->task->rules.sets;
    const size_t sum_bytes = rs_side_receives(&own->side) ? sets * sizeof(rs_tile_field) : 0;
    const size_t lost_bytes = tree->task->problem.tolerance < PLAIN_TOLERANCE ? sum_bytes : 0;
    char *cursor = rs_buffer_reserve(&tree->task->memory[RS_KEPT_TILES + side], tiles,
                                     sets * sizeof(rs_tile) + sum_bytes + lost_bytes +
                                         sets * sizeof(rs_tile_summary) + sizeof(rs_turn));
    if (!cursor)
        return false;
    own->tiles = rs_carve(&cursor, tiles * sets * sizeof(rs_tile));
    own->sum = rs_carve(&cursor, tiles * sum_bytes);
    own->lost = rs_carve(&cursor, tiles * lost_bytes);
    own->summaries = rs_carve(&cursor, tiles * sets * sizeof(rs_tile_summary));
    own->turns = rs_carve(&cursor, tiles * sizeof(rs_turn));
    rs_tree_each(tree, tree->task->threads, tree->leaf_count, pack_leaf, &(leaf_pass){tree, side});
    return true;
}

void rs_leaves_unpack(const rs_tree *tree, int side) {
    if (tree->sides[side].sum)
        rs_tree_each(tree, tree->task->threads, tree->leaf_count, unpack_leaf,
                     &(leaf_pass){tree, side});
}
