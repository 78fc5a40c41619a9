/* A run's particles may be spread over ranks. Rank 0 alone reads the options and the files, writes,
 * and prints. In these functions NULL stands for a single process, and every rank must call. */
#ifndef REGSUM_CLI_RUN_RANKS_H
#define REGSUM_CLI_RUN_RANKS_H

#include "dynamics/system.h"
#include "programs/run/checkpoint.h"

typedef struct {
    rs_ranks sums; /* its context goes to send and receive too */
    int rank, size;
    int threads; /* this rank's share of its node's cores; 0 for no limit */
    /* Blocking, and in order between two ranks. The size is at most RUN_MAX_MESSAGE. */
    void (*send)(void *context, int to, const void *data, size_t size);
    void (*receive)(void *context, int from, void *data, size_t size);
} run_ranks;

#define RUN_MAX_MESSAGE (1 << 16)

static inline bool run_is_root(const run_ranks *ranks) {
    return !ranks || ranks->rank == 0;
}

/* How many of `count` particles this rank holds. The shares are in the order of the ranks. */
size_t run_own_share(const run_ranks *ranks, size_t count);

/* How many come before them. */
size_t run_own_start(const run_ranks *ranks, size_t count);

/* Gives every rank the root's data. */
void run_broadcast(const run_ranks *ranks, void *data, size_t size);

/* The root's exit code. */
int run_root_code(const run_ranks *ranks, int code);

/* Not an exit code, and nothing has been printed: a signal has cut a sum short. */
enum { RUN_STOPPED = -2 };

/* The exit code for a failure on any rank, with one message; or RUN_STOPPED. */
int run_check_all(const run_ranks *ranks, regsum_status status);

/* The root passes all `count` particles, and keeps the first share of them. The others pass room
 * for their own share. */
void run_scatter(const run_ranks *ranks, run_particle *particles, size_t count);

typedef void run_visitor(void *context, const run_particle *particle);

/* Calls `visit` on the root for each of the `count` particles of all ranks' systems, in order. */
void run_gather(const run_ranks *ranks, const regsum_system *system, const run_identity *identities,
                size_t count, run_visitor *visit, void *context);

#endif
