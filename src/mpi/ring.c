/* At step s a rank works on the block of the rank s places behind it, while that block goes on to
 * the next rank and the following one arrives.
 *
 * A self sum evaluates each pair once, so its blocks go only half way round: the field that a rank
 * makes on a visiting block goes straight home, during the next step. The owner adds the parts with
 * compensation, so the error does not grow with the number of ranks. */
#include "mpi/ring.h"

#include <string.h>

#include "kernels/compensated.h"

/* A block is its positions, its weights and any widths; a field is laid out by rs_outputs_in. */
enum { BLOCK_BUFFERS = 5, TARGET_BUFFERS = 3 };

typedef struct {
    rs_rank_group *ranks;
    regsum_plan *plan;
    const rs_request *request;
    size_t dim;
    unsigned wanted;               /* by any rank */
    size_t block_size, field_size; /* the numbers that a particle has in each */
    regsum_status status;          /* after a failure the rank only passes blocks on */

    double *block, *next_block;
    double *reaction, *sent_reaction, *received_reaction;
    double *part, *sum, *lost;
} ring_sum;

/* ---- Before the first step ----------------------------------------------------------------- */

/* Every rank grows at the same call, so only then must they confer. */
static bool reserve(rs_rank_group *ranks, size_t doubles) {
    if (doubles <= ranks->ring_capacity)
        return true;
    const bool able = rs_ranks_all(
        ranks, rs_buffer_reserve(&ranks->memory[RS_HELD_RING], doubles, sizeof(double)));
    ranks->ring_capacity = able ? doubles : 0;
    return able;
}

static bool prepare(ring_sum *work, const rs_census *census) {
    work->wanted = census->wanted;
    work->block_size = work->dim + 1 + census->problem.widths;
    work->field_size = rs_outputs_size(census->wanted, work->dim);
    const size_t block =
        (census->most_sources + 1) *
        (work->field_size > work->block_size ? work->field_size : work->block_size);
    const size_t field = (census->most_targets + 1) * work->field_size;
    if (!reserve(work->ranks, BLOCK_BUFFERS * block + TARGET_BUFFERS * field))
        return false;

    work->block = work->ranks->memory[RS_HELD_RING].data;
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
    for (size_t i = 0; census->problem.widths && i < own->sources; i++)
        work->block[own->sources * (work->dim + 1) + i] =
            own->eps ? own->eps[i] : work->plan->physics.kernel.eps;
    return true;
}

/* ---- One step's arithmetic ----------------------------------------------------------------- */

static size_t sources_at(const rs_rank_group *ranks, int offset) {
    return (size_t)ranks->shares[rs_rank_at(ranks, offset)].sources;
}

static void accumulate(ring_sum *work, const double *field) {
    for (size_t i = 0; i < work->request->targets * work->field_size; i++)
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
    const rs_rank_group *ranks = work->ranks;
    const rs_request *own = work->request;
    const size_t visitors = sources_at(ranks, -step);
    const bool mutual = own->self && step > 0;
    memset(work->part, 0, own->targets * work->field_size * sizeof *work->part);
    memset(work->reaction, 0, visitors * work->field_size * sizeof *work->reaction);

    /* Ranks that are opposite each other hold the same two blocks. Each takes the pairs with one
     * half of the higher rank's block. */
    const bool shared = mutual && 2 * step == ranks->size;
    const size_t sources = shared && ranks->rank < step ? visitors / 2 : visitors;
    const size_t first = shared && ranks->rank >= step ? own->targets / 2 : 0;
    if (work->status != REGSUM_OK || sources == 0 || own->targets == 0)
        return;
    const size_t dim = work->dim;
    rs_request request = *own;
    if (step > 0) {
        request = rs_request_at(sources, work->block, work->block + visitors * dim,
                                own->targets - first, own->at + first * dim);
        request.eps = work->block_size > dim + 1 ? work->block + visitors * (dim + 1) : NULL;
        request.target_eps = rs_array_from(rs_request_target_eps(own), first);
    }
    const rs_reaction reaction = {rs_array_from(own->q, first),
                                  rs_outputs_in(work->reaction, work->wanted, dim, visitors)};
    request.reaction = mutual ? &reaction : NULL;
    rs_request_set_outputs(
        &request,
        rs_outputs_from(rs_outputs_in(work->part, work->wanted, dim, own->targets), dim, first));
    work->status = rs_plan_run(work->plan, &request);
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
static void start_shift(rs_rank_group *ranks, int offset, int tag, const double *out,
                        size_t out_count, double *in, size_t in_count, MPI_Request transfers[2]) {
    MPI_Irecv(in, (int)in_count, MPI_DOUBLE, offset ? rs_rank_at(ranks, -offset) : MPI_PROC_NULL,
              tag, ranks->communicator, &transfers[0]);
    const int to = offset ? rs_rank_at(ranks, offset) : MPI_PROC_NULL;
    MPI_Isend(out, (int)out_count, MPI_DOUBLE, to, tag, ranks->communicator, &transfers[1]);
    rs_ranks_count_message(ranks, to, out_count * sizeof *out);
}

static void travel(ring_sum *work) {
    rs_rank_group *ranks = work->ranks;
    const rs_request *own = work->request;
    const int last = own->self ? ranks->size / 2 : ranks->size - 1;
    const size_t width = work->block_size;
    /* One more step than there is arithmetic, to bring the last reaction home. */
    for (int step = 0; step <= last + 1; step++) {
        const int owed = own->self && step > 1 ? step - 1 : 0;
        const int onward = step < last;
        MPI_Request transfers[4];
        start_shift(ranks, onward, RS_TAG_BLOCK, work->block, sources_at(ranks, -step) * width,
                    work->next_block, sources_at(ranks, -step - onward) * width, transfers);
        start_shift(ranks, -owed, RS_TAG_REACTION, work->sent_reaction,
                    sources_at(ranks, -owed) * work->field_size, work->received_reaction,
                    own->sources * work->field_size, transfers + 2);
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

static void write_outputs(const ring_sum *work) {
    const size_t targets = work->request->targets;
    const rs_outputs outputs = rs_request_outputs(work->request);
    const rs_outputs sum = rs_outputs_in(work->sum, work->wanted, work->dim, targets);
    const rs_outputs lost = rs_outputs_in(work->lost, work->wanted, work->dim, targets);
    for (int quantity = 0; quantity < RS_QUANTITIES; quantity++) {
        if (!outputs.of[quantity] || !sum.of[quantity] || !lost.of[quantity])
            continue;
        for (size_t i = 0; i < targets * rs_quantity_size(quantity, work->dim); i++)
            outputs.of[quantity][i] = sum.of[quantity][i] + lost.of[quantity][i];
    }
}

regsum_status rs_ring_sum(rs_rank_group *ranks, regsum_plan *plan, const rs_census *census,
                          const rs_request *request) {
    ring_sum work = {ranks, plan, request, .dim = (size_t)plan->physics.kernel.dim};
    if (!prepare(&work, census))
        return REGSUM_ERROR_MEMORY;
    travel(&work);
    const regsum_status status = rs_ranks_agree(ranks->communicator, work.status);
    if (status != REGSUM_OK)
        return status;
    write_outputs(&work);
    return REGSUM_OK;
}
