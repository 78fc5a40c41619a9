/* regsum-mpi sum: the root runs `regsum sum`, and shares out the sum that it comes to. */
#include "programs/regsum/sum.h"

#include <stdlib.h>
#include <string.h>

#include "plan/vortex.h"
#include "programs/cli/errors.h"
#include "programs/regsum-mpi/program.h"

/* From the root to the others: a sum to take part in, or the end. */
typedef struct {
    bool finished;
    ranks_settings settings;
    size_t sources, targets;
    bool self, potential;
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

/* `whole` has arrays only on the root. */
static regsum_status sum_shares(rs_rank_group *ranks, regsum_plan *plan, const sum_order *order,
                                const rs_request *whole) {
    const size_t dim = (size_t)order->settings.kernel.dim;
    const size_t sources = ranks_share(ranks, ranks->rank, order->sources);
    const size_t targets = ranks_share(ranks, ranks->rank, order->targets);
    double *x = calloc(sources + 2 * targets + 1, (dim + 1) * sizeof *x);
    regsum_status status = rs_ranks_agree(ranks->communicator, x ? REGSUM_OK : REGSUM_ERROR_MEMORY);
    if (status != REGSUM_OK || !x) {
        free(x);
        return status;
    }
    double *q = x + sources * dim;
    double *at = q + sources;
    double *gradient = at + targets * dim;
    double *potential = order->potential ? gradient + targets * dim : NULL;
    scatter(ranks, whole->x, order->sources, dim, x);
    scatter(ranks, whole->q, order->sources, 1, q);
    if (!order->self)
        scatter(ranks, whole->at, order->targets, dim, at);
    rs_request request =
        order->self ? rs_request_self(sources, x, q) : rs_request_at(sources, x, q, targets, at);
    request.gradient = gradient;
    request.potential = potential;
    status = rs_ranks_sum(ranks, plan, &request);
    if (status == REGSUM_OK)
        gather(ranks, gradient, order->targets, dim, whole->gradient);
    if (status == REGSUM_OK && potential)
        gather(ranks, potential, order->targets, 1, whole->potential);
    free(x);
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
    sum_order order = {false,         ranks_settings_of(plan),   request->sources, request->targets,
                       request->self, request->potential != NULL};
    return carry_out(ranks, &order, request);
}

/* One sum for each component of the strengths. */
static regsum_status induce_from_root(void *ranks, regsum_plan *plan, const rs_request *request) {
    const int dim = plan->physics.kernel.dim;
    const size_t sets = rs_vortex_sets(dim), field = request->targets * (size_t)dim;
    double *q = calloc(sets * (request->sources + field), sizeof *q);
    if (!q)
        return REGSUM_ERROR_MEMORY;
    double *gradient = q + sets * request->sources;
    rs_vortex_weights(dim, request->sources, request->q, q);
    regsum_status status = REGSUM_OK;
    for (size_t set = 0; set < sets && status == REGSUM_OK; set++) {
        rs_request one = *request;
        one.q = q + set * request->sources;
        one.gradient = gradient + set * field;
        status = sum_from_root(ranks, plan, &one);
    }
    if (status == REGSUM_OK)
        rs_vortex_velocities(dim, request->targets, gradient, request->gradient);
    free(q);
    return status;
}

int ranks_sum(rs_rank_group *ranks, int argc, char **argv) {
    const bool root = ranks->rank == RANKS_ROOT;
    const cli_summations summations = {sum_from_root, induce_from_root, ranks};
    const int code = root ? cli_sum_with(argc, argv, &summations) : CLI_OK;
    /* A failure reaches the root too, which reports it. */
    sum_order order = {.finished = root};
    do
        carry_out(ranks, &order, &(rs_request){0});
    while (!order.finished);
    return code;
}
