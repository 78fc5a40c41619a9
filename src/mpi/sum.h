/* The way of every sum across ranks: check it, and hand it to the tree or to the ring. */
#ifndef REGSUM_MPI_SUM_H
#define REGSUM_MPI_SUM_H

#include "mpi/ranks.h"

/* Collective: rs_plan_run over the sources of all ranks. The request is this rank's part, and is
 * not dense. */
regsum_status rs_ranks_sum(rs_rank_group *ranks, regsum_plan *plan, const rs_request *request);

#endif
