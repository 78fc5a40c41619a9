/* The tree variant: a fast multipole method on Chebyshev expansions, in O(N).
 *
 * Space is halved into cells (cells.h). Cells that touch are summed on the tile loops (near.h).
 * The rest meet through expansions (expansion.h), at the coarsest level at which they do not touch.
 * There the kernel is a short sum of Gaussians (gaussians.h), each of which is a product over the
 * axes, so a level's far field is a few one-dimensional convolutions (translation.h, far.h).
 *
 * Every pair's term is within the tolerance, so the bound holds for any weights. */
#ifndef REGSUM_TREE_TREE_H
#define REGSUM_TREE_TREE_H

#include "sum/task.h"

/* Below this the expansions' rounding would show, and the variant visits every pair instead. */
#define RS_TREE_LEAST_TOLERANCE 1e-11

/* A cell's place on its level must fit an int64_t. */
enum { RS_TREE_LEVELS = 62 };

/* What a plan keeps between sums. */
typedef struct {
    rs_buffer records[2], levels[RS_TREE_LEVELS], tiles[2], expansions, translations, scratch;
} rs_tree_memory;

void rs_tree_memory_free(rs_tree_memory *memory);

/* `box` is around all the points. False if memory runs out; it has then written nothing. */
bool rs_sum_tree(rs_task *task, const rs_box *box, double tolerance, rs_tree_memory *memory);

#endif
