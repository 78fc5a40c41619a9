#include "mpi/ghosts.h"

#include "methods/tree/leaves.h"
#include "methods/tree/sort.h"
#include "mpi/particles.h"
#include "mpi/reach.h"

/* The sources of the leaves that some rank needs. An item is a place in these arrays. */
typedef struct {
    const rs_owners *owners;
    const rs_tree *tree;
    rs_send_list sends;
    double *x, *q, *eps; /* the last is NULL if particles have no widths of their own */
    uint32_t count;
} boundary;

static void list_first_source(void *context, int32_t family, int octant) {
    boundary *b = context;
    rs_send_to_owners(b->owners, family, 1U << octant, b->tree->targets, &b->sends, b->count);
}

/* Coincident particles go as the one that stands for them in their tile. */
static void copy_leaf(boundary *b, rs_cell_id id) {
    const rs_tree *tree = b->tree;
    const rs_tree_side *sources = &tree->sides[RS_SOURCES];
    const rs_cell *leaf = rs_cell_of(tree, id);
    const rs_record *records =
        rs_cell_records(tree, rs_family_of(tree, id), id % RS_OCTANTS, RS_SOURCES);
    const rs_rules *rules = &tree->task->rules;
    const size_t first_tile = (size_t)leaf->members[RS_SOURCES].first_tile * rules->tile_layers;
    for (uint32_t i = 0; i < rs_leaf_count(leaf, RS_SOURCES); i++, b->count++) {
        for (int axis = 0; axis < tree->dim; axis++)
            b->x[(size_t)b->count * tree->dim + axis] = records[i].x[axis];
        b->q[b->count] = leaf->coincident ? sources->tiles[first_tile].q[0] / rules->weight_scale[0]
                                          : sources->side.q[records[i].index];
        if (b->eps)
            b->eps[b->count] = sources->side.eps[records[i].index];
    }
}

static void list_leaf(boundary *b, rs_cell_id id) {
    const size_t count = rs_leaf_count(rs_cell_of(b->tree, id), RS_SOURCES),
                 before = b->sends.count;
    if (count == 0)
        return;
    rs_leaf_reach(b->tree, id, list_first_source, b);
    const size_t receivers = b->sends.count - before;
    rs_send *rest = receivers ? rs_send_list_append(&b->sends, (count - 1) * receivers) : NULL;
    if (!rest)
        return;
    for (rs_send *send = rest; send < rest + (count - 1) * receivers; send++) {
        *send = *(send - receivers);
        send->item++;
    }
    copy_leaf(b, id);
}

bool rs_ghosts_share(const rs_owners *owners, rs_tree *tree, bool able) {
    rs_buffer *memory = owners->ranks->memory;
    const size_t most = tree->sides[RS_SOURCES].side.count;
    boundary b = {owners, tree, .sends.ranks = owners->ranks};
    b.x = rs_buffer_reserve(&memory[RS_HELD_SCRATCH], most * (tree->dim + 2), sizeof(double));
    b.sends.failed = !able || !b.x;
    b.q = b.x ? b.x + most * tree->dim : NULL;
    const bool widths = tree->task->problem.widths;
    b.eps = b.x && widths ? b.q + most : NULL;
    for (size_t i = 0; !b.sends.failed && i < tree->leaf_count; i++)
        list_leaf(&b, tree->leaves[i]);
    rs_route route;
    return rs_route_find(&route, &b.sends, &memory[RS_HELD_ROUTE + RS_GHOSTS]) &&
           rs_particles_send(&route, (rs_side_arrays){tree->dim, .weights = true, .widths = widths},
                             &(rs_side){.count = b.count, .x = b.x, .q = b.q, .eps = b.eps},
                             &memory[RS_HELD_PARTICLES + RS_GHOSTS], &tree->sides[RS_GHOSTS].side);
}
