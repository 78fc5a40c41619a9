/* One tree across the ranks. Each takes the particles on a stretch of a space-filling curve
 * (curve.h), and grows its locally essential tree (owners.h). It is sent the moments (moments.h)
 * and the ghost sources (ghosts.h) that its targets need, and returns the targets' field to the
 * ranks that gave them. */
#ifndef REGSUM_MPI_TREE_H
#define REGSUM_MPI_TREE_H

#include "mpi/census.h"

/* Collective. The request is this rank's part, and the choice is the tree for the whole. */
regsum_status rs_shared_tree_sum(rs_rank_group *ranks, regsum_plan *plan, const rs_census *census,
                                 rs_choice choice, const rs_request *request);

#endif
