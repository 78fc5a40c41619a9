/* The commands of regsum-mpi. Every rank calls one; rank 0 alone reads files and prints. */
#ifndef REGSUM_MPI_PROGRAM_PROGRAM_H
#define REGSUM_MPI_PROGRAM_PROGRAM_H

#include "mpi/sum.h"

enum { RANKS_ROOT = 0 };

int ranks_sum(rs_rank_group *ranks, int argc, char **argv);
int ranks_run(rs_rank_group *ranks, int argc, char **argv);
int ranks_bench(rs_rank_group *ranks, int argc, char **argv);

/* On the root: says that a weight matrix, which has N^2 entries, stays there. */
void ranks_note_weights(const rs_rank_group *ranks);

/* What the root's plan was told, in a form that can be sent. */
typedef struct {
    rs_physics physics;
    double tolerance;
    int threads;
    char variant[64];
} ranks_settings;

ranks_settings ranks_settings_of(const regsum_plan *plan);

/* Collective: this rank's own plan for the settings. Destroy it after a failure too. */
regsum_status ranks_create_plan(const rs_rank_group *ranks, const ranks_settings *settings,
                                regsum_plan **plan);

/* The index of the first of `count` items that a rank holds; for ranks->size, the count. */
static inline size_t ranks_first(const rs_rank_group *ranks, int rank, size_t count) {
    return count * (size_t)rank / (size_t)ranks->size;
}

static inline size_t ranks_share(const rs_rank_group *ranks, int rank, size_t count) {
    return ranks_first(ranks, rank + 1, count) - ranks_first(ranks, rank, count);
}

#endif
