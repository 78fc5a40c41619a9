/* At step s a rank works on the block of the rank s places behind it, while that block goes on to
 * the next rank and the following one arrives.
 *
 * A self sum evaluates each pair once, so its blocks go only half way round: the field that a rank
 * makes on a visiting block goes straight home, during the next step. The owner adds the parts with
 * compensation, so the error does not grow with the number of ranks. */
#include "mpi/ring.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "kernels/compensated.h"

/* A block is its positions and then its weights; a field is its gradients and then its potentials.
 * Each has room for MAX_WIDTH numbers a particle, and MPI counts them in an int. */
enum { MAX_WIDTH = 4, MAX_SHARE = INT_MAX / MAX_WIDTH };
enum { BLOCK_BUFFERS = 5, TARGET_BUFFERS = 3 };

typedef struct {
    const rs_ring *ring;
    regsum_plan *plan;
    const rs_request *request;
    size_t dim;
    size_t gradient_width, field_width; /* numbers a particle, by what any rank wants */
    regsum_status status;               /* after a failure the rank only passes blocks on */

    double *block, *next_block;
    double *reaction, *sent_reaction, *received_reaction;
    double *part, *sum, *lost;
} ring_sum;

regsum_status rs_ranks_agree(MPI_Comm communicator, regsum_status status) {
    int worst = (int)status;
    MPI_Allreduce(MPI_IN_PLACE, &worst, 1, MPI_INT, MPI_MAX, communicator);
    return worst != REGSUM_OK ? (regsum_status)worst : status;
}

regsum_status rs_ring_init(rs_ring *ring, MPI_Comm communicator) {
    *ring = (rs_ring){0};
    MPI_Comm_dup(communicator, &ring->communicator);
    MPI_Comm_set_errhandler(ring->communicator, MPI_ERRORS_ARE_FATAL);
    MPI_Comm_rank(ring->communicator, &ring->rank);
    MPI_Comm_size(ring->communicator, &ring->size);
    rs_node_survey(&ring->node, ring->communicator);
    ring->shares = calloc((size_t)ring->size, sizeof *ring->shares);
    const regsum_status status =
        rs_ranks_agree(ring->communicator, ring->shares ? REGSUM_OK : REGSUM_ERROR_MEMORY);
    if (status != REGSUM_OK)
        rs_ring_free(ring);
    return status;
}

void rs_ring_free(rs_ring *ring) {
    MPI_Comm_free(&ring->communicator);
    free(ring->shares);
    free(ring->workspace);
}

/* ---- Before the first step ----------------------------------------------------------------- */

static regsum_status check_share(const rs_share *share, const rs_share *first) {
    if (share->status != REGSUM_OK)
        return (regsum_status)share->status;
    if (share->dim != first->dim)
        return REGSUM_ERROR_DIMENSION;
    if (share->order != first->order)
        return REGSUM_ERROR_ORDER;
    if (share->eps != first->eps)
        return REGSUM_ERROR_EPS;
    return share->tolerance == first->tolerance ? REGSUM_OK : REGSUM_ERROR_TOLERANCE;
}

/* Checks every rank's input. *most gets the largest counts, and all that any rank wants. */
static regsum_status exchange_shares(rs_ring *ring, const regsum_plan *plan,
                                     const rs_request *request, rs_share *most) {
    rs_problem problem;
    const bool countable = request->sources <= MAX_SHARE && request->targets <= MAX_SHARE;
    ring->shares[ring->rank] = (rs_share){
        .eps = plan->kernel.eps,
        .tolerance = plan->tolerance,
        .status = (int)(countable ? rs_plan_describe(plan, request, &problem) : REGSUM_ERROR_COUNT),
        .dim = plan->kernel.dim,
        .order = plan->kernel.order,
        .sources = (int)request->sources,
        .targets = (int)request->targets,
        .gradient = request->gradient != NULL,
        .potential = request->potential != NULL,
    };
    MPI_Allgather(MPI_IN_PLACE, 0, MPI_DATATYPE_NULL, ring->shares, sizeof *ring->shares, MPI_BYTE,
                  ring->communicator);
    for (const rs_share *share = ring->shares; share < ring->shares + ring->size; share++) {
        const regsum_status status = check_share(share, ring->shares);
        if (status != REGSUM_OK)
            return status;
        most->sources = share->sources > most->sources ? share->sources : most->sources;
        most->targets = share->targets > most->targets ? share->targets : most->targets;
        most->gradient |= share->gradient;
        most->potential |= share->potential;
    }
    return REGSUM_OK;
}

/* Every rank grows at the same call, so only then must they confer. */
static regsum_status reserve(rs_ring *ring, size_t doubles) {
    if (doubles <= ring->capacity)
        return REGSUM_OK;
    free(ring->workspace);
    ring->workspace = malloc(doubles * sizeof *ring->workspace);
    const regsum_status status =
        rs_ranks_agree(ring->communicator, ring->workspace ? REGSUM_OK : REGSUM_ERROR_MEMORY);
    ring->capacity = status == REGSUM_OK ? doubles : 0;
    return status;
}

static regsum_status prepare(rs_ring *ring, ring_sum *work) {
    rs_share most = {.sources = 1, .targets = 1};
    regsum_status status = exchange_shares(ring, work->plan, work->request, &most);
    if (status != REGSUM_OK)
        return status;
    const size_t block = (size_t)most.sources * MAX_WIDTH;
    const size_t field = (size_t)most.targets * MAX_WIDTH;
    status = reserve(ring, BLOCK_BUFFERS * block + TARGET_BUFFERS * field);
    if (status != REGSUM_OK)
        return status;

    work->gradient_width = most.gradient ? work->dim : 0;
    work->field_width = work->gradient_width + (size_t)most.potential;
    work->block = ring->workspace;
    work->next_block = work->block + block;
    work->reaction = work->next_block + block;
    work->sent_reaction = work->reaction + block;
    work->received_reaction = work->sent_reaction + block;
    work->part = work->received_reaction + block;
    work->sum = work->part + field;
    work->lost = work->sum + field;
    memset(work->sum, 0, 2 * field * sizeof *work->sum);

    const rs_request *own = work->request;
    if (own->sources > 0) {
        memcpy(work->block, own->x, own->sources * work->dim * sizeof *own->x);
        memcpy(work->block + own->sources * work->dim, own->q, own->sources * sizeof *own->q);
    }
    return REGSUM_OK;
}

/* ---- One step's arithmetic ----------------------------------------------------------------- */

static int rank_at(const rs_ring *ring, int offset) {
    return (ring->rank + offset + ring->size) % ring->size;
}

static size_t sources_at(const rs_ring *ring, int offset) {
    return (size_t)ring->shares[rank_at(ring, offset)].sources;
}

static double *gradient_of(const ring_sum *work, double *field, size_t first) {
    return work->gradient_width > 0 ? field + first * work->dim : NULL;
}

static double *potential_of(const ring_sum *work, double *field, size_t count, size_t first) {
    const bool wanted = work->field_width > work->gradient_width;
    return wanted ? field + count * work->gradient_width + first : NULL;
}

static void accumulate(ring_sum *work, const double *field) {
    for (size_t i = 0; i < work->request->targets * work->field_width; i++)
        rs_add_compensated(&work->sum[i], &work->lost[i], field[i]);
}

/* A block may be done too soon for its own sum to ask. */
static void ask_to_go_on(ring_sum *work, double fraction) {
    const regsum_plan *plan = work->plan;
    if (work->status == REGSUM_OK && plan->progress &&
        plan->progress(plan->progress_context, fraction, "summing") != 0)
        work->status = REGSUM_ERROR_CANCELLED;
}

static void compute(ring_sum *work, int step) {
    const rs_ring *ring = work->ring;
    const rs_request *own = work->request;
    const size_t visitors = sources_at(ring, -step);
    const bool mutual = own->self && step > 0;
    memset(work->part, 0, own->targets * work->field_width * sizeof *work->part);
    memset(work->reaction, 0, visitors * work->field_width * sizeof *work->reaction);

    /* Ranks that are opposite each other hold the same two blocks. Each takes the pairs with one
     * half of the higher rank's block. */
    const bool shared = mutual && 2 * step == ring->size;
    const size_t sources = shared && ring->rank < step ? visitors / 2 : visitors;
    const size_t first = shared && ring->rank >= step ? own->targets / 2 : 0;
    if (work->status != REGSUM_OK || sources == 0 || own->targets == 0)
        return;
    const rs_request request = {
        .sources = sources,
        .x = step > 0 ? work->block : own->x,
        .q = step > 0 ? work->block + visitors * work->dim : own->q,
        .targets = own->targets - first,
        .at = own->at + first * work->dim,
        .self = own->self && step == 0,
        .gradient = gradient_of(work, work->part, first),
        .potential = potential_of(work, work->part, own->targets, first),
    };
    work->status = mutual ? rs_plan_run_mutual(work->plan, &request, own->q + first,
                                               gradient_of(work, work->reaction, 0),
                                               potential_of(work, work->reaction, visitors, 0))
                          : rs_plan_run(work->plan, &request);
    accumulate(work, work->part);
}

/* ---- Round the ring ------------------------------------------------------------------------ */

static void swap(double **a, double **b) {
    double *kept = *a;
    *a = *b;
    *b = kept;
}

/* Starts sending to the rank `offset` places on, and receiving from the one as far back. An offset
 * of 0 moves nothing. */
static void start_shift(const rs_ring *ring, int offset, int tag, const double *out,
                        size_t out_count, double *in, size_t in_count, MPI_Request transfers[2]) {
    MPI_Irecv(in, (int)in_count, MPI_DOUBLE, offset ? rank_at(ring, -offset) : MPI_PROC_NULL, tag,
              ring->communicator, &transfers[0]);
    MPI_Isend(out, (int)out_count, MPI_DOUBLE, offset ? rank_at(ring, offset) : MPI_PROC_NULL, tag,
              ring->communicator, &transfers[1]);
}

static void travel(ring_sum *work) {
    const rs_ring *ring = work->ring;
    const rs_request *own = work->request;
    const int last = own->self ? ring->size / 2 : ring->size - 1;
    const size_t width = work->dim + 1;
    /* One more step than there is arithmetic, to bring the last reaction home. */
    for (int step = 0; step <= last + 1; step++) {
        const int owed = own->self && step > 1 ? step - 1 : 0;
        const int onward = step < last;
        MPI_Request transfers[4];
        start_shift(ring, onward, RS_TAG_BLOCK, work->block, sources_at(ring, -step) * width,
                    work->next_block, sources_at(ring, -step - onward) * width, transfers);
        start_shift(ring, -owed, RS_TAG_REACTION, work->sent_reaction,
                    sources_at(ring, -owed) * work->field_width, work->received_reaction,
                    own->sources * work->field_width, transfers + 2);
        if (step <= last) {
            ask_to_go_on(work, (double)step / (last + 1));
            compute(work, step);
        }
        MPI_Status statuses[4];
        MPI_Waitall(4, transfers, statuses);
        if (owed)
            accumulate(work, work->received_reaction);
        swap(&work->block, &work->next_block);
        swap(&work->reaction, &work->sent_reaction);
    }
}

static void deliver(const ring_sum *work, double *output, size_t offset, size_t count) {
    for (size_t i = 0; output && i < count; i++)
        output[i] = work->sum[offset + i] + work->lost[offset + i];
}

regsum_status rs_ring_run(rs_ring *ring, regsum_plan *plan, const rs_request *request) {
    ring_sum work = {ring, plan, request, .dim = (size_t)plan->kernel.dim};
    const int own_limit = plan->threads;
    plan->threads = rs_node_threads(&ring->node, plan);
    regsum_status status = prepare(ring, &work);
    if (status == REGSUM_OK) {
        travel(&work);
        status = rs_ranks_agree(ring->communicator, work.status);
    }
    plan->threads = own_limit;
    if (status != REGSUM_OK)
        return status;
    const size_t gradients = request->targets * work.gradient_width;
    deliver(&work, request->gradient, 0, gradients);
    deliver(&work, request->potential, gradients, request->targets);
    return REGSUM_OK;
}
