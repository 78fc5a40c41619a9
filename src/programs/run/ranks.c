#include "programs/run/ranks.h"

#include "dynamics/vortices.h"
#include "programs/cli/errors.h"

enum { BATCH = RUN_MAX_MESSAGE / sizeof(run_particle) };

static size_t share(const run_ranks *ranks, int rank, size_t count) {
    return count / ranks->size + ((size_t)rank < count % ranks->size);
}

size_t run_own_share(const run_ranks *ranks, size_t count) {
    return ranks ? share(ranks, ranks->rank, count) : count;
}

size_t run_own_start(const run_ranks *ranks, size_t count) {
    size_t start = 0;
    for (int rank = 0; ranks && rank < ranks->rank; rank++)
        start += share(ranks, rank, count);
    return start;
}

static size_t batch_size(size_t left) {
    return (left < BATCH ? left : BATCH) * sizeof(run_particle);
}

void run_broadcast(const run_ranks *ranks, void *data, size_t size) {
    if (!run_is_root(ranks))
        ranks->receive(ranks->sums.context, 0, data, size);
    else
        for (int rank = 1; ranks && rank < ranks->size; rank++)
            ranks->send(ranks->sums.context, rank, data, size);
}

int run_root_code(const run_ranks *ranks, int code) {
    double agreed = run_is_root(ranks) ? code : 0;
    rs_ranks_total(ranks ? &ranks->sums : NULL, &agreed, 1);
    return (int)agreed;
}

int run_check_all(const run_ranks *ranks, regsum_status status) {
    enum { STATUSES = 64 };
    double votes[STATUSES] = {0};
    votes[status] = 1;
    rs_ranks_total(ranks ? &ranks->sums : NULL, votes, STATUSES);
    for (int failure = REGSUM_OK + 1; failure < STATUSES; failure++)
        if (votes[failure] > 0 && failure != REGSUM_ERROR_CANCELLED)
            return run_root_code(ranks, run_is_root(ranks) ? cli_check(failure) : CLI_FAILED);
    return votes[REGSUM_ERROR_CANCELLED] > 0 ? RUN_STOPPED : CLI_OK;
}

void run_scatter(const run_ranks *ranks, run_particle *particles, size_t count) {
    const size_t own = run_own_share(ranks, count);
    if (!run_is_root(ranks)) {
        for (size_t j = 0; j < own; j += BATCH)
            ranks->receive(ranks->sums.context, 0, particles + j, batch_size(own - j));
        return;
    }
    particles += own;
    for (int rank = 1; ranks && rank < ranks->size; rank++) {
        const size_t theirs = share(ranks, rank, count);
        for (size_t j = 0; j < theirs; j += BATCH)
            ranks->send(ranks->sums.context, rank, particles + j, batch_size(theirs - j));
        particles += theirs;
    }
}

static run_particle particle_at(const regsum_system *system, size_t j) {
    const size_t dim = system->dim;
    run_particle particle = {.m = system->vortices ? system->vortices->label[j] : system->m[j],
                             .q = system->q[j]};
    for (size_t a = 0; a < dim; a++) {
        particle.x[a] = system->x[j * dim + a];
        particle.v[a] = system->v[j * dim + a];
        particle.x_lost[a] = system->x_lost[j * dim + a];
        particle.v_lost[a] = system->v_lost[j * dim + a];
    }
    return particle;
}

void run_gather(const run_ranks *ranks, const regsum_system *system, const run_identity *identities,
                size_t count, run_visitor *visit, void *context) {
    run_particle batch[BATCH];
    for (size_t j = 0; j < system->count; j++) {
        batch[j % BATCH] = particle_at(system, j);
        batch[j % BATCH].identity = identities[j];
        if (run_is_root(ranks))
            visit(context, &batch[j % BATCH]);
        else if ((j + 1) % BATCH == 0 || j + 1 == system->count)
            ranks->send(ranks->sums.context, 0, batch, batch_size(j % BATCH + 1));
    }
    for (int rank = 1; ranks && ranks->rank == 0 && rank < ranks->size; rank++) {
        const size_t theirs = share(ranks, rank, count);
        for (size_t j = 0; j < theirs; j++) {
            if (j % BATCH == 0)
                ranks->receive(ranks->sums.context, rank, batch, batch_size(theirs - j));
            visit(context, &batch[j % BATCH]);
        }
    }
}
