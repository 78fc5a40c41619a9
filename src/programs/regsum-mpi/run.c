/* regsum-mpi run: `regsum run`, with its sums spread over the ranks. */
#include "programs/run/run.h"

#include <signal.h>
#include <string.h>

#include "mpi/census.h"
#include "programs/regsum-mpi/program.h"
#include "programs/regsum/commands.h"

static regsum_status sum(void *ranks, regsum_plan *plan, const rs_request *request) {
    return rs_ranks_sum(ranks, plan, request);
}

static regsum_status describe(void *ranks, const regsum_plan *plan, const rs_request *request,
                              rs_problem *problem) {
    rs_census census;
    const regsum_status status = rs_census_take(ranks, plan, request, &census);
    if (status == REGSUM_OK)
        *problem = census.problem;
    return status;
}

/* MPI_Allreduce need not give every rank the same bits. */
static void total(void *context, double *values, size_t count) {
    const rs_rank_group *ranks = context;
    MPI_Reduce(ranks->rank == RANKS_ROOT ? MPI_IN_PLACE : values, values, (int)count, MPI_DOUBLE,
               MPI_SUM, RANKS_ROOT, ranks->communicator);
    MPI_Bcast(values, (int)count, MPI_DOUBLE, RANKS_ROOT, ranks->communicator);
}

static void send_bytes(void *context, int to, const void *data, size_t size) {
    const rs_rank_group *ranks = context;
    MPI_Send(data, (int)size, MPI_BYTE, to, RS_TAG_FREE, ranks->communicator);
}

static void receive_bytes(void *context, int from, void *data, size_t size) {
    const rs_rank_group *ranks = context;
    MPI_Recv(data, (int)size, MPI_BYTE, from, RS_TAG_FREE, ranks->communicator, MPI_STATUS_IGNORE);
}

static bool names_weights(int argc, char **argv) {
    for (int i = 1; i < argc; i++)
        if (strncmp(argv[i], "--weights", strlen("--weights")) == 0)
            return true;
    return false;
}

int ranks_run(rs_rank_group *ranks, int argc, char **argv) {
    if (ranks->size == 1)
        return cli_run(argc, argv);
    int alone = names_weights(argc, argv);
    MPI_Bcast(&alone, 1, MPI_INT, RANKS_ROOT, ranks->communicator);
    if (alone && ranks->rank != RANKS_ROOT) {
        /* If an idle rank died of the signal, the launcher would kill the root before it saves. */
        signal(SIGINT, SIG_IGN);
        signal(SIGTERM, SIG_IGN);
        return CLI_OK;
    }
    if (alone) {
        ranks_note_weights(ranks);
        return cli_run(argc, argv);
    }
    const run_ranks across = {{ranks, sum, total, describe}, ranks->rank, ranks->size,
                              ranks->node.threads,           send_bytes,  receive_bytes};
    return cli_run_across(argc, argv, &across);
}
