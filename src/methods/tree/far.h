/* One level's far field: from each cell to those that do not touch it, but whose parents touch its
 * parent. */
#ifndef REGSUM_TREE_FAR_H
#define REGSUM_TREE_FAR_H

#include "methods/tree/translation.h"

typedef struct {
    const rs_expansions *expansions;
    const rs_level *level;
    const rs_translation *translations;
    int translation_count;
    int band; /* the places along y that one job takes: even, and it does not affect the bits */
} rs_far_sweep;

/* The doubles of scratch that a job needs. */
size_t rs_far_scratch(const rs_far_sweep *sweep);

/* A job adds to the fields of the cells with one x, a band of y and a run of z. Each cell that
 * comes first in its job does the whole of it, and the others nothing. */
void rs_far_job(const rs_far_sweep *sweep, const rs_cell *cell, double *scratch);

#endif
