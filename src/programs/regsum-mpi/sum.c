/* regsum-mpi sum: the root runs `regsum sum`, and shares out the sum that it comes to. */
#include "programs/regsum/sum.h"

#include <stdlib.h>
#include <string.h>

#include "programs/cli/errors.h"
#include "programs/regsum-mpi/program.h"

/* From the root to the others: a sum to take part in, or the end. */
typedef struct {
    bool finished;
    ranks_settings settings;
    size_t sources, targets;
    bool self, has_eps, has_target_eps;
    unsigned outputs; /* as rs_outputs_wanted */
} sum_order;

/* Only the root has `all`. The reader's limit on rows keeps every share within an int. */
static void scatter(const rs_rank_group *ranks, const double *all, size_t count, size_t width,
                    double *own) {
    const size_t length = ranks_share(ranks, ranks->rank, count) * width;
    if (!all) {
        MPI_Recv(own, (int)length, MPI_DOUBLE, RANKS_ROOT, RS_TAG_FREE, ranks->communicator,
                 MPI_STATUS_IGNORE);
        return;
    }
    memcpy(own, all, length * sizeof *own);
    for (int rank = 1; rank < ranks->size; rank++)
        MPI_Send(all + ranks_first(ranks, rank, count) * width,
                 (int)(ranks_share(ranks, rank, count) * width), MPI_DOUBLE, rank, RS_TAG_FREE,
                 ranks->communicator);
}

static void gather(const rs_rank_group *ranks, const double *own, size_t count, size_t width,
                   double *all) {
    const size_t length = ranks_share(ranks, ranks->rank, count) * width;
    if (!all) {
        MPI_Send(own, (int)length, MPI_DOUBLE, RANKS_ROOT, RS_TAG_FREE, ranks->communicator);
        return;
    }
    memcpy(all, own, length * sizeof *own);
    for (int rank = 1; rank < ranks->size; rank++)
        MPI_Recv(all + ranks_first(ranks, rank, count) * width,
                 (int)(ranks_share(ranks, rank, count) * width), MPI_DOUBLE, rank, RS_TAG_FREE,
                 ranks->communicator, MPI_STATUS_IGNORE);
}

/* Takes this rank's share of an array into *memory, and moves that past it. */
static const double *take_share(const rs_rank_group *ranks, const double *all, size_t count,
                                size_t width, double **memory) {
    double *own = *memory;
    scatter(ranks, all, count, width, own);
    *memory += ranks_share(ranks, ranks->rank, count) * width;
    return own;
}

static rs_request scatter_request(const rs_rank_group *ranks, const sum_order *order, size_t dim,
                                  const rs_request *whole, double *memory) {
    rs_request own = {.sources = ranks_share(ranks, ranks->rank, order->sources),
                      .targets = ranks_share(ranks, ranks->rank, order->targets),
                      .self = order->self};
    own.x = take_share(ranks, whole->x, order->sources, dim, &memory);
    own.q = take_share(ranks, whole->q, order->sources, 1, &memory);
    own.at = order->self ? own.x : take_share(ranks, whole->at, order->targets, dim, &memory);
    if (order->has_eps)
        own.eps = take_share(ranks, whole->eps, order->sources, 1, &memory);
    if (order->has_target_eps)
        own.target_eps = take_share(ranks, whole->target_eps, order->targets, 1, &memory);
    rs_request_set_outputs(&own, rs_outputs_in(memory, order->outputs, dim, own.targets));
    return own;
}

/* `whole` has arrays only on the root. */
static regsum_status sum_shares(rs_rank_group *ranks, regsum_plan *plan, const sum_order *order,
                                const rs_request *whole) {
    const size_t dim = (size_t)plan->physics.kernel.dim;
    const size_t sources = ranks_share(ranks, ranks->rank, order->sources);
    const size_t targets = ranks_share(ranks, ranks->rank, order->targets);
    const size_t size =
        sources * (dim + 2) + targets * (dim + 1 + rs_outputs_size(order->outputs, dim));
    double *memory = calloc(size + 1, sizeof *memory);
    regsum_status status =
        rs_ranks_agree(ranks->communicator, memory ? REGSUM_OK : REGSUM_ERROR_MEMORY);
    if (status != REGSUM_OK || !memory) {
        free(memory);
        return status;
    }
    const rs_request own = scatter_request(ranks, order, dim, whole, memory);
    status = rs_ranks_sum(ranks, plan, &own);
    for (int quantity = 0; status == REGSUM_OK && quantity < RS_QUANTITIES; quantity++)
        if (order->outputs >> quantity & 1)
            gather(ranks, rs_request_outputs(&own).of[quantity], order->targets,
                   rs_quantity_size(quantity, dim), rs_request_outputs(whole).of[quantity]);
    free(memory);
    return status;
}

static regsum_status carry_out(rs_rank_group *ranks, sum_order *order, const rs_request *whole) {
    MPI_Bcast(order, sizeof *order, MPI_BYTE, RANKS_ROOT, ranks->communicator);
    if (order->finished)
        return REGSUM_OK;
    regsum_plan *plan = NULL;
    regsum_status status = ranks_create_plan(ranks, &order->settings, &plan);
    if (status == REGSUM_OK)
        status = sum_shares(ranks, plan, order, whole);
    regsum_plan_destroy(plan);
    return status;
}

static regsum_status sum_from_root(void *ranks, regsum_plan *plan, const rs_request *request) {
    if (request->dense) {
        ranks_note_weights(ranks);
        return rs_plan_run(plan, request);
    }
    sum_order order = {.settings = ranks_settings_of(plan),
                       .sources = request->sources,
                       .targets = request->targets,
                       .self = request->self,
                       .has_eps = request->eps != NULL,
                       .has_target_eps = request->target_eps != NULL,
                       .outputs = rs_outputs_wanted(rs_request_outputs(request))};
    regsum_status status = REGSUM_OK;
    for (size_t set = 0; set < rs_request_sets(request) && status == REGSUM_OK; set++) {
        const rs_request one =
            rs_request_of_sets(request, (size_t)plan->physics.kernel.dim, set, 1);
        status = carry_out(ranks, &order, &one);
    }
    return status;
}

int ranks_sum(rs_rank_group *ranks, int argc, char **argv) {
    const bool root = ranks->rank == RANKS_ROOT;
    const int code = root ? cli_sum_with(argc, argv, sum_from_root, ranks) : CLI_OK;
    /* A failure reaches the root too, which reports it. */
    sum_order order = {.finished = root};
    do
        carry_out(ranks, &order, &(rs_request){0});
    while (!order.finished);
    return code;
}
