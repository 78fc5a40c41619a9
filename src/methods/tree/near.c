/* A cell meets itself and the later half of its neighbours, which lie within 2 x 3 x 3 places.
 * Cells that far apart have one colour and touch nothing in common. The colours go one after
 * another, so the bits do not depend on the threads. */
#include "methods/tree/near.h"

#include "methods/tree/leaves.h"

typedef struct {
    const rs_tree *tree;
    const rs_level *level;
    int colour;
} near_pass;

static int colour_of(const rs_cell *cell) {
    return (int)(cell->place[0] % 2 + 2 * (cell->place[1] % 3) + 6 * (cell->place[2] % 3));
}

/* Columns are taken in whole groups of vectors, so the rows should be the side that fits worse. */
static double padded_pairs(const rs_span *rows, const rs_span *columns) {
    return (double)rows->count * (double)rs_tiles_for(columns->count);
}

static void sum_leaves(const rs_tree *tree, const rs_cell *sources, const rs_cell *targets) {
    const rs_span a = rs_leaf_span(tree, sources, 0);
    const rs_span b = rs_leaf_span(tree, targets, tree->sides - 1);
    padded_pairs(&a, &b) <= padded_pairs(&b, &a) ? rs_spans_interact(&tree->task->rules, &a, &b)
                                                 : rs_spans_interact(&tree->task->rules, &b, &a);
}

/* At least one of the two is a leaf. */
static void sum_cells(const rs_tree *tree, const rs_cell *sources, const rs_cell *targets) {
    if (!sources || !targets || !sources->members[0].count ||
        !targets->members[tree->sides - 1].count)
        return;
    if (sources->leaf && targets->leaf) {
        sum_leaves(tree, sources, targets);
        return;
    }
    for (int octant = 0; octant < RS_OCTANTS; octant++)
        sources->leaf ? sum_cells(tree, sources, targets->children[octant])
                      : sum_cells(tree, sources->children[octant], targets);
}

static void meet_neighbours(void *context, size_t index) {
    const near_pass *pass = context;
    const rs_tree *tree = pass->tree;
    const rs_cell *cell = &pass->level->cells[index];
    if (colour_of(cell) != pass->colour)
        return;
    const int dim = tree->task->rules.dim;
    for (int number = rs_neighbourhood(dim) / 2; number < rs_neighbourhood(dim); number++) {
        const rs_cell *other = rs_level_neighbour(pass->level, cell, dim, number);
        if (!other || (!cell->leaf && !other->leaf))
            continue;
        sum_cells(tree, cell, other);
        if (tree->sides == 2 && other != cell)
            sum_cells(tree, other, cell);
    }
}

void rs_near_field(const rs_tree *tree) {
    const int colours = rs_neighbourhood(tree->task->rules.dim) / 3 * 2;
    for (const rs_level *level = tree->levels; level < tree->levels + tree->level_count; level++)
        for (int colour = 0; colour < colours; colour++)
            rs_team_run(tree->task->threads, level->count, meet_neighbours,
                        &(near_pass){tree, level, colour});
}
