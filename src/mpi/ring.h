/* A sum in which every rank's block of sources visits the other ranks. */
#ifndef REGSUM_MPI_RING_H
#define REGSUM_MPI_RING_H

#include "mpi/census.h"

/* Collective. The request is this rank's part. */
regsum_status rs_ring_sum(rs_rank_group *ranks, regsum_plan *plan, const rs_census *census,
                          const rs_request *request);

#endif
