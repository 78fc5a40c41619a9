/* What a rank gets of the machine that it shares with other ranks. */
#ifndef REGSUM_MPI_NODE_H
#define REGSUM_MPI_NODE_H

#include <mpi.h>

#include "machine/cpus.h"
#include "plan/plan.h"

typedef struct {
    int threads; /* this rank's share of the CPUs, at least 1 */
    /* A profile is keyed by the allowed CPUs, which a launcher narrows. These are the first that
     * have one: the rank's own, those of the node's ranks, or the whole node's. */
    rs_cpus tuned;
} rs_node;

/* Collective. */
void rs_node_survey(rs_node *node, MPI_Comm communicator);

/* The tighter of the plan's own limit and the rank's share. */
static inline int rs_node_threads(const rs_node *node, const regsum_plan *plan) {
    return plan->threads > 0 && plan->threads < node->threads ? plan->threads : node->threads;
}

#endif
