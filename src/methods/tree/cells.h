/* The cells: a cube, halved along every axis wherever that saves work. Empty cells are left out. */
#ifndef REGSUM_TREE_CELLS_H
#define REGSUM_TREE_CELLS_H

#include <stdint.h>

#include "methods/task.h"

/* A cell's place on its level must fit an int64_t. */
enum { RS_TREE_LEVELS = 62 };

/* What a plan keeps between sums. */
typedef struct {
    rs_buffer records[2], levels[RS_TREE_LEVELS], tiles[2], expansions, translations, scratch;
} rs_tree_memory;

enum { RS_OCTANTS = 8 };

/* A cell's particles on one side. In a self sum there is one side, else sources and targets. */
typedef struct {
    size_t first, count;            /* in that side's records */
    size_t first_tile;              /* of a leaf */
    uint32_t in_octant[RS_OCTANTS]; /* counts, once they are partitioned */
} rs_members;

typedef struct rs_cell {
    int64_t place[3];           /* in cell widths; 0 on the axes past the dimension */
    double centre[3], below[3]; /* and what rounding took from it, which a deep cell would feel */
    rs_members members[2];
    bool leaf;
    bool pile; /* a leaf of many points at one place, which stand as one */
    struct rs_cell *parent, *children[RS_OCTANTS];
    double *moments, *field; /* expansions, or NULL */
} rs_cell;

/* Cells are in order of place[0], then place[2], then place[1]: the order of the far sweep. */
typedef struct {
    rs_cell *cells;
    size_t count;
    double half_width; /* in the loops' units, as centres are */
} rs_level;

typedef struct {
    const rs_task *task;
    int sides, level_count;
    rs_level levels[RS_TREE_LEVELS];
    rs_record *records[2];

    /* The leaves' particles. See leaves.h. */
    rs_tile *tiles[2];
    rs_tile_field *fields[2]; /* NULL if the side receives nothing */
    rs_tile_summary *summaries[2];
} rs_tree;

static inline const rs_side *rs_tree_side(const rs_tree *tree, int side) {
    return side ? &tree->task->targets : &tree->task->sources;
}

/* Bit a of an octant is set in the upper half of axis a. */
static inline int rs_octant_half(int octant, int axis) {
    return octant >> axis & 1;
}

/* Sets the levels and the records. A cell's expansions take as long as `cell_cost` pairs. */
bool rs_tree_grow(rs_tree *tree, const rs_box *box, double cell_cost, rs_tree_memory *memory);

/* NULL if that place is empty. */
rs_cell *rs_level_find(const rs_level *level, const int64_t place[3]);

/* The 3^d places at and around a cell are numbered so that its own is the middle one. */
static inline int rs_neighbourhood(int dim) {
    return dim == 1 ? 3 : dim == 2 ? 9 : 27;
}

rs_cell *rs_level_neighbour(const rs_level *level, const rs_cell *cell, int dim, int number);

#endif
