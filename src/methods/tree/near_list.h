/* The near field's interaction lists: its jobs, in the order in which they add to each leaf. */
#ifndef REGSUM_METHODS_TREE_NEAR_LIST_H
#define REGSUM_METHODS_TREE_NEAR_LIST_H

#include "methods/tree/cells.h"

/* Particles of one leaf, from the start of a tile. */
typedef struct {
    uint32_t first_tile, count;
    uint32_t leaf; /* its first tile, which holds its turn */
    uint32_t turn; /* this job's */
} rs_leaf_part;

/* A tile of rows, against columns of other leaves. In a self sum one of its jobs has the tile meet
 * itself as well, and the later tiles of its leaf are the first columns. */
typedef struct {
    rs_leaf_part rows;
    uint8_t row_side, column_side;
    uint8_t level;  /* of the rows */
    rs_image image; /* of the columns */
    bool meets_itself;
    bool follows; /* the job before, in a bundle */
    uint32_t column_count;
    rs_leaf_part *columns;
} rs_near_job;

typedef struct {
    rs_near_job *jobs;
    size_t count;
    int sides[2];
    size_t tiles, most_tiles; /* of all jobs' columns, and of one job's */
} rs_near_jobs;

/* Every pair of particles on the two sides, which may be one, that are in a leaf and a cell that
 * touches it. The order does not depend on the threads. False if memory runs out. */
bool rs_near_jobs_list(const rs_tree *tree, int side, int other_side, rs_near_jobs *list);

#endif
