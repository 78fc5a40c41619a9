/* The order in which threads take the near field's jobs. */
#ifndef REGSUM_METHODS_TREE_SCHEDULE_H
#define REGSUM_METHODS_TREE_SCHEDULE_H

#include "methods/tree/near_list.h"

/* Jobs that one thread takes, one after another. */
typedef struct {
    uint32_t first, count;
} rs_bundle;

typedef struct {
    rs_bundle *bundles;
    size_t count;
} rs_schedule;

/* Gives every part its turn, and every job a bundle, after those of the jobs that it waits for.
 * The turns do not depend on the threads. False if memory runs out. */
bool rs_near_jobs_schedule(const rs_tree *tree, const rs_near_jobs *list, rs_schedule *schedule);

#endif
