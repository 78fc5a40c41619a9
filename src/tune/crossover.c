/* The size from which the tree beats the best direct variant. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "tune/contest.h"

/* Near its crossover the tree is mostly direct sums, and noise could pass for a win. The ladder
 * goes on until it takes no more than this share of the direct time. */
static const double decisive_ratio = 0.75;

const rs_variant *rs_tree_for(const rs_problem *problem) {
    for (size_t i = 0; i < rs_variant_count(); i++) {
        const rs_variant *variant = rs_variant_at(i);
        if (variant->method->is_hierarchical && rs_method_accepts(variant->method, problem) &&
            rs_variant_check(variant, problem->physics.kernel.dim, problem->tolerance) == REGSUM_OK)
            return variant;
    }
    return NULL;
}

/* Copies `count` of the `total` rows to *cursor, which it advances. NULL stays NULL. */
static const double *copy_spread(double **cursor, size_t count, const double *from, size_t total,
                                 size_t width) {
    if (!from)
        return NULL;
    double *to = *cursor;
    for (size_t i = 0; i < count; i++)
        memcpy(to + i * width, from + i * total / count * width, width * sizeof *to);
    *cursor += count * width;
    return to;
}

regsum_status rs_sample_take(rs_sample *sample, const rs_request *request, int dim, size_t most) {
    *sample = (rs_sample){*request, NULL};
    if (request->sources <= most && request->targets <= most)
        return REGSUM_OK;
    rs_request *part = &sample->request;
    const size_t sources = part->sources = request->sources < most ? request->sources : most;
    const size_t targets = part->targets = request->targets < most ? request->targets : most;
    double *cursor = sample->storage = calloc((sources + targets) * (dim + 2), sizeof *cursor);
    if (!cursor)
        return REGSUM_ERROR_MEMORY;
    part->at = part->x = copy_spread(&cursor, sources, request->x, request->sources, dim);
    part->q = copy_spread(&cursor, sources, request->q, request->sources, 1);
    part->eps = copy_spread(&cursor, sources, request->eps, request->sources, 1);
    if (!request->self) {
        part->at = copy_spread(&cursor, targets, request->at, request->targets, dim);
        part->target_eps = copy_spread(&cursor, targets, request->target_eps, request->targets, 1);
    }
    return REGSUM_OK;
}

typedef struct {
    const rs_variant *direct, *tree;
    double direct_cost;  /* seconds an interaction, as last timed */
    double tree_seconds; /* on the last rung; INFINITY if it was wrong */
    double ratio;        /* and that over the direct variant's time */
} ladder;

/* Once the direct sum would take too long, its time is taken to grow as sources x targets. */
static regsum_status race_rung(ladder *state, rs_track *track, double deadline) {
    const double now = track->tuner->clock();
    const double interactions = (double)track->problem.sources * (double)track->problem.targets;
    const int threads = rs_contest_threads(track);
    rs_race race = {0};
    rs_runner *direct = rs_race_enter(&race, state->direct, threads);
    rs_runner *tree = rs_race_enter(&race, state->tree, threads);
    regsum_status status = rs_runner_qualify(tree, track);
    if (status == REGSUM_OK && state->direct_cost * interactions < (deadline - now) / 5)
        status = rs_runner_qualify(direct, track);
    if (status == REGSUM_OK)
        status =
            rs_race_run(&race, track, fmin(now + (deadline - now) / 4, now + 8 * tree->seconds));
    if (direct->state == RS_RUNNER_TIMED)
        state->direct_cost = direct->seconds / interactions;
    state->tree_seconds = tree->seconds;
    state->ratio = RS_NEAR_TIE * tree->seconds / (state->direct_cost * interactions);
    return status;
}

static regsum_status climb(ladder *state, rs_tuner *tuner, const rs_problem *problem,
                           const rs_request *request, size_t size, double deadline) {
    rs_sample sample;
    rs_track track = {0};
    regsum_status status = rs_sample_take(&sample, request, problem->physics.kernel.dim, size);
    if (status == REGSUM_OK)
        status = rs_tuner_report(tuner, "the tree's crossover");
    if (status == REGSUM_OK)
        status = rs_track_open(&track, tuner, problem, &sample.request);
    if (status == REGSUM_OK)
        status = race_rung(state, &track, deadline);
    rs_track_close(&track);
    free(sample.storage);
    return status;
}

regsum_status rs_find_crossover(rs_tuner *tuner, const rs_ranking *contest,
                                const rs_request *request, size_t first_size, double deadline,
                                size_t *size) {
    const rs_problem *problem = &contest->timed;
    const double interactions = (double)problem->sources * (double)problem->targets;
    const size_t whole = request->sources > request->targets ? request->sources : request->targets;
    ladder state = {contest->winner.variant, rs_tree_for(problem),
                    rs_race_best(&contest->variants) / interactions, 0, 0};
    *size = 0;
    double last_size = 0;
    double last_ratio = 0;
    /* The next rung takes the tree two to four times as long as the last. */
    for (size_t rung = first_size; state.tree && last_size < (double)whole &&
                                   tuner->clock() + 3 * state.tree_seconds < deadline;
         rung *= 2) {
        const double here = fmin((double)rung, (double)whole);
        const regsum_status status = climb(&state, tuner, problem, request, rung, deadline);
        if (status != REGSUM_OK)
            return status;
        if (state.ratio >= 1)
            *size = 0;
        else if (last_size == 0)
            *size = (size_t)here;
        else if (*size == 0) /* where the ratio passes 1, on logarithmic axes */
            *size = (size_t)ceil(
                last_size * pow(here / last_size, log(last_ratio) / log(last_ratio / state.ratio)));
        if (state.ratio <= decisive_ratio)
            break;
        last_size = here;
        last_ratio = state.ratio;
    }
    return REGSUM_OK;
}
