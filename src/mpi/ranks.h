/* The ranks of a communicator, as one of them sees them. */
#ifndef REGSUM_MPI_RANKS_H
#define REGSUM_MPI_RANKS_H

#include "mpi/node.h"

/* Messages on the communicator. RS_TAG_FREE is for its owner. */
enum { RS_TAG_BLOCK, RS_TAG_REACTION, RS_TAG_EXCHANGE, RS_TAG_FREE };

/* What a rank tells the others before a sum. */
typedef struct {
    rs_physics physics;
    double tolerance;
    rs_survey survey;
    int status;
    int sources, targets;
    unsigned wanted; /* its outputs, as rs_outputs_wanted has them */
    bool widths;
} rs_share;

/* What a rank keeps between sums, besides its plan's. A route and particles are kept for each
 * of the tree's sides, and the ghosts' route is reused by every other exchange. */
enum {
    RS_HELD_RING,
    RS_HELD_CHUNKS,
    RS_HELD_SEND_LIST,
    RS_HELD_ROUTE,
    RS_HELD_PARTICLES = RS_HELD_ROUTE + 3,
    RS_HELD_PENDING = RS_HELD_PARTICLES + 3,
    RS_HELD_CURVE,
    RS_HELD_COSTS,
    RS_HELD_OWNERS,
    RS_HELD_FIRST_OWNERS,
    RS_HELD_SCRATCH,
    RS_HELD_END
};

typedef struct {
    MPI_Comm communicator;
    int rank, size;
    rs_node node;
    rs_share *shares;     /* by rank */
    size_t *last_sends;   /* by rank: its latest entry in the send list */
    size_t ring_capacity; /* in doubles, and the same on every rank */
    rs_buffer memory[RS_HELD_END];
    double bytes_sent, messages_sent; /* to other ranks, collectives aside; for the benchmark */
} rs_rank_group;

/* Collective. After a failure there is nothing to free. */
regsum_status rs_ranks_init(rs_rank_group *ranks, MPI_Comm communicator);
void rs_ranks_free(rs_rank_group *ranks);

/* Collective: REGSUM_OK if it is so on every rank; else one of the failures, the same on each. */
regsum_status rs_ranks_agree(MPI_Comm communicator, regsum_status status);

/* Collective: whether it holds on every rank. */
static inline bool rs_ranks_all(const rs_rank_group *ranks, bool holds) {
    int all = holds;
    MPI_Allreduce(MPI_IN_PLACE, &all, 1, MPI_INT, MPI_MIN, ranks->communicator);
    return all && holds;
}

/* The rank that many places on, which may be negative. */
static inline int rs_rank_at(const rs_rank_group *ranks, int offset) {
    return (ranks->rank + offset + ranks->size) % ranks->size;
}

void rs_ranks_count_message(rs_rank_group *ranks, int to, size_t bytes);

/* The workspace of the ranks and the plan. It never shrinks, so this is its peak. */
size_t rs_ranks_bytes_held(const rs_rank_group *ranks, const regsum_plan *plan);

#endif
