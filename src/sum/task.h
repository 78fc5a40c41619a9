/* One checked sum on its way to a method, and the methods that visit every pair. */
#ifndef REGSUM_SUM_TASK_H
#define REGSUM_SUM_TASK_H

#include "sum/pack.h"

typedef struct {
    rs_rules rules;
    rs_side sources, targets; /* the same in a self sum */
    bool self;
    bool sorted;
    int threads;
    size_t block_tiles; /* the most that the cache holds, up to RS_BLOCK_TILES */
    rs_packed *packed;  /* the plan's two: for the sources, and for separate targets */
    double multiplies;  /* set by the method */
} rs_task;

/* Each returns false if memory runs out, and has then written nothing. */

/* Blocks of tiles against blocks of tiles, each pair once. */
bool rs_sum_blocks(rs_task *task);

/* Separate targets, with at most a block on one side; the other side is never stored. */
bool rs_sum_lopsided(rs_task *task);

/* A self sum with a row of weights for each particle. */
bool rs_sum_dense(rs_task *task, const double *weights);

#endif
