/* One tree across the ranks. Each takes the particles on a stretch of a curve (curve.h), and grows
 * the families that they fall in, learning of those beside them (claims.h). It is sent the moments
 * (moments.h) and the sources (ghosts.h) that its targets need, and sends their field home. */
#ifndef REGSUM_MPI_TREE_H
#define REGSUM_MPI_TREE_H

#include "mpi/census.h"

/* Collective. The request is this rank's part, and the choice is the tree for the whole. */
regsum_status rs_shared_tree_sum(rs_rank_group *ranks, regsum_plan *plan, const rs_census *census,
                                 rs_choice choice, const rs_request *request);

#endif
