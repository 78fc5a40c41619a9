/* Sums over a ring of ranks. Every function here is collective. */
#ifndef REGSUM_MPI_RING_H
#define REGSUM_MPI_RING_H

#include "mpi/node.h"

/* Messages on the ring's communicator. RS_TAG_FREE is for its owner. */
enum { RS_TAG_BLOCK, RS_TAG_REACTION, RS_TAG_FREE };

/* What a rank tells the others before a sum. */
typedef struct {
    double eps, tolerance;
    int status, dim, order;
    int sources, targets;
    int gradient, potential; /* whether it wants them */
} rs_share;

typedef struct {
    MPI_Comm communicator;
    int rank, size;
    rs_node node;
    rs_share *shares; /* by rank */
    double *workspace;
    size_t capacity; /* of the workspace, and the same on every rank */
} rs_ring;

/* After a failure there is nothing to free. */
regsum_status rs_ring_init(rs_ring *ring, MPI_Comm communicator);
void rs_ring_free(rs_ring *ring);

/* REGSUM_OK if it is so on every rank; else one of the failures, the same on each. */
regsum_status rs_ranks_agree(MPI_Comm communicator, regsum_status status);

/* rs_plan_run over the sources of all ranks. The request is this rank's part, and is not dense. */
regsum_status rs_ring_run(rs_ring *ring, regsum_plan *plan, const rs_request *request);

#endif
