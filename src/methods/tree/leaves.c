#include "methods/tree/leaves.h"

#include "kernels/compensated.h"
#include "kernels/scalar.h"

typedef struct {
    const rs_tree *tree;
    const rs_level *level;
    int side;
} leaf_pass;

static size_t packed_count(const rs_cell *leaf, int side) {
    const size_t count = leaf->members[side].count;
    return leaf->pile && count ? 1 : count;
}

rs_span rs_leaf_span(const rs_tree *tree, const rs_cell *leaf, int side) {
    const size_t first = leaf->members[side].first_tile;
    return (rs_span){&tree->tiles[side][first], &tree->summaries[side][first],
                     packed_count(leaf, side),
                     tree->fields[side] ? &tree->fields[side][first] : NULL};
}

typedef struct {
    double sum, lost;
} total;

static total pile_weight(const rs_side *side, const rs_record *records, size_t count) {
    total weight = {0, 0};
    for (size_t i = 0; side->q && i < count; i++)
        rs_add_compensated(&weight.sum, &weight.lost, side->q[records[i].index]);
    return weight;
}

static void pack_leaf(void *context, size_t index) {
    const leaf_pass *pass = context;
    const rs_tree *tree = pass->tree;
    const rs_rules *rules = &tree->task->rules;
    const rs_cell *leaf = &pass->level->cells[index];
    const rs_members *members = &leaf->members[pass->side];
    if (!leaf->leaf)
        return;
    rs_record *records = &tree->records[pass->side][members->first];
    rs_side side = *rs_tree_side(tree, pass->side);
    side.count = packed_count(leaf, pass->side);
    rs_records_sort(records, side.count, rules->dim, 1);

    for (size_t t = 0; t < rs_tiles_for(side.count); t++) {
        const size_t place = members->first_tile + t;
        rs_tile *tile = &tree->tiles[pass->side][place];
        rs_pack_tile(&side, records, t, rules, tile);
        if (leaf->pile) {
            const total weight = pile_weight(&side, records, members->count);
            tile->q[0] = (weight.sum + weight.lost) * rules->weight_scale[0];
        }
        rs_tile_summarize(tile, rs_tile_count(side.count, t), rules->dim,
                          &tree->summaries[pass->side][place]);
        if (tree->fields[pass->side])
            rs_fields_clear(&tree->fields[pass->side][place], 1, rules->parts);
    }
}

/* All share the first one's field. In a self sum each also sees G(0) of the others, whose weight
 * comes from the compensated total, so that one heavy member does not swamp the rest. */
static void unpack_pile(const rs_task *task, const rs_side *side, const rs_record *records,
                        size_t count) {
    const int dim = task->rules.dim;
    for (size_t i = 1; side->gradient && i < count; i++)
        for (int axis = 0; axis < dim; axis++)
            side->gradient[records[i].index * dim + axis] =
                side->gradient[records[0].index * dim + axis];
    if (!side->potential)
        return;
    const rs_series *series = task->rules.near.series;
    const bool softened = task->self && series->eps * series->eps > 0;
    const double at_zero = softened ? rs_scalar_value(series, dim, 0) : 0;
    const double outside = side->potential[records[0].index];
    const total weight = pile_weight(side, records, count);
    for (size_t i = 0; i < count; i++) {
        const double others = softened ? weight.sum - side->q[records[i].index] + weight.lost : 0;
        side->potential[records[i].index] = outside + others * at_zero;
    }
}

static void unpack_leaf(void *context, size_t index) {
    const leaf_pass *pass = context;
    const rs_tree *tree = pass->tree;
    const rs_cell *leaf = &pass->level->cells[index];
    const rs_members *members = &leaf->members[pass->side];
    if (!leaf->leaf || !members->count)
        return;
    const rs_record *records = &tree->records[pass->side][members->first];
    const rs_span span = rs_leaf_span(tree, leaf, pass->side);
    rs_side side = *rs_tree_side(tree, pass->side);
    side.count = span.count;
    for (size_t t = 0; t < rs_tiles_for(span.count); t++)
        rs_unpack_tile(&side, records, t, &tree->task->rules, &span.field[t], NULL);
    if (leaf->pile)
        unpack_pile(tree->task, &side, records, members->count);
}

static void for_each_cell(const rs_tree *tree, int side, rs_job *job) {
    for (const rs_level *level = tree->levels; level < tree->levels + tree->level_count; level++)
        rs_team_run(tree->task->threads, level->count, job, &(leaf_pass){tree, level, side});
}

static size_t number_tiles(const rs_tree *tree, int side) {
    size_t tiles = 0;
    for (const rs_level *level = tree->levels; level < tree->levels + tree->level_count; level++)
        for (rs_cell *cell = level->cells; cell < level->cells + level->count; cell++) {
            cell->members[side].first_tile = tiles;
            tiles += cell->leaf ? rs_tiles_for(packed_count(cell, side)) : 0;
        }
    return tiles;
}

bool rs_leaves_pack(rs_tree *tree, rs_tree_memory *memory) {
    for (int side = 0; side < tree->sides; side++) {
        const size_t tiles = number_tiles(tree, side);
        const size_t field_bytes =
            rs_side_receives(rs_tree_side(tree, side)) ? sizeof(rs_tile_field) : 0;
        char *cursor = rs_buffer_reserve(&memory->tiles[side], tiles,
                                         sizeof(rs_tile) + field_bytes + sizeof(rs_tile_summary));
        if (!cursor)
            return false;
        tree->tiles[side] = rs_carve(&cursor, tiles * sizeof(rs_tile));
        tree->fields[side] = rs_carve(&cursor, tiles * field_bytes);
        tree->summaries[side] = rs_carve(&cursor, tiles * sizeof(rs_tile_summary));
        for_each_cell(tree, side, pack_leaf);
    }
    return true;
}

void rs_leaves_unpack(const rs_tree *tree) {
    for (int side = 0; side < tree->sides; side++)
        if (tree->fields[side])
            for_each_cell(tree, side, unpack_leaf);
}
