#include "mpi/ghosts.h"

#include "methods/tree/leaves.h"
#include "methods/tree/sort.h"
#include "mpi/particles.h"
#include "mpi/reach.h"

/* The sources of the leaves that some rank needs. An item is a place in these arrays. */
typedef struct {
    const rs_claims *claims;
    const rs_tree *tree;
    rs_letters letters;
    double *x, *q, *eps; /* the last is NULL if particles have no widths of their own */
    uint32_t count;
} boundary;

static void post_first_source(void *context, int32_t family, int octant) {
    boundary *b = context;
    rs_claims_post(b->claims, family, 1U << octant, b->tree->targets, &b->letters, b->count);
}

/* Coincident particles go as the one that stands for them in their tile. */
static void copy_leaf(boundary *b, rs_cell_id id) {
    const rs_tree *tree = b->tree;
    const rs_tree_side *sources = &tree->sides[RS_SOURCES];
    const rs_cell *leaf = rs_cell_of(tree, id);
    const rs_record *records =
        rs_cell_records(tree, rs_family_of(tree, id), id % RS_OCTANTS, RS_SOURCES);
    for (uint32_t i = 0; i < rs_leaf_count(leaf, RS_SOURCES); i++, b->count++) {
        for (int axis = 0; axis < tree->dim; axis++)
            b->x[(size_t)b->count * tree->dim + axis] = records[i].x[axis];
        b->q[b->count] = leaf->coincident
                             ? sources->tiles[leaf->members[RS_SOURCES].first_tile].q[0] /
                                   tree->task->rules.weight_scale[0]
                             : sources->side.q[records[i].index];
        if (b->eps)
            b->eps[b->count] = sources->side.eps[records[i].index];
    }
}

static void post_leaf(boundary *b, rs_cell_id id) {
    const size_t count = rs_leaf_count(rs_cell_of(b->tree, id), RS_SOURCES),
                 before = b->letters.count;
    if (count == 0)
        return;
    rs_leaf_reach(b->tree, id, post_first_source, b);
    const size_t receivers = b->letters.count - before;
    rs_letter *rest = receivers ? rs_letters_append(&b->letters, (count - 1) * receivers) : NULL;
    if (!rest)
        return;
    for (rs_letter *letter = rest; letter < rest + (count - 1) * receivers; letter++) {
        *letter = *(letter - receivers);
        letter->item++;
    }
    copy_leaf(b, id);
}

bool rs_ghosts_share(const rs_claims *claims, rs_tree *tree, bool able) {
    rs_buffer *memory = claims->ranks->memory;
    const size_t most = tree->sides[RS_SOURCES].side.count;
    boundary b = {claims, tree, .letters.ranks = claims->ranks};
    b.x = rs_buffer_reserve(&memory[RS_HELD_SCRATCH], most * (tree->dim + 2), sizeof(double));
    b.letters.failed = !able || !b.x;
    b.q = b.x ? b.x + most * tree->dim : NULL;
    const bool widths = tree->task->problem.widths;
    b.eps = b.x && widths ? b.q + most : NULL;
    for (size_t i = 0; !b.letters.failed && i < tree->leaf_count; i++)
        post_leaf(&b, tree->leaves[i]);
    rs_route route;
    return rs_route_find(&route, &b.letters, &memory[RS_HELD_ROUTE + RS_GHOSTS]) &&
           rs_particles_send(&route, (rs_side_arrays){tree->dim, .weights = true, .widths = widths},
                             &(rs_side){.count = b.count, .x = b.x, .q = b.q, .eps = b.eps},
                             &memory[RS_HELD_PARTICLES + RS_GHOSTS], &tree->sides[RS_GHOSTS].side);
}
