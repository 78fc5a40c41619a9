#include "tune/race.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>

#include "plan/plan.h"
#include "tune/stopwatch.h"
#include "validate/cloud.h"

enum { CHECKED_TARGETS = 24, CHECKED_BOX_PAIRS = 4000 };

/* Long against the clock's step, and short enough to fit between another process's bursts. */
static const double batch_seconds = 1e-4;

/* A sum that takes this long hardly notices a cold start. */
static const double long_seconds = 2e-3;

/* In a first sum that takes longer than this, a tree's set-up is a small part. */
static const double set_up_seconds = 0.2;

/* After a round this long, the caller is asked whether to go on. */
static const double watched_seconds = 0.02;

/* In a box, each of the reference's pairs is an Ewald sum. */
static size_t checked_targets(const rs_problem *problem) {
    const double affordable = CHECKED_BOX_PAIRS / (double)problem->sources;
    return rs_periodic_axes(problem->physics.box) ? (size_t)fmin(2 + affordable, CHECKED_TARGETS)
                                                  : CHECKED_TARGETS;
}

regsum_status rs_track_open(rs_track *track, rs_tuner *tuner, const rs_problem *like,
                            const rs_request *request) {
    const size_t dim = like->physics.kernel.dim;
    const unsigned wanted = 1U << REGSUM_GRADIENT | (like->hessian ? 1U << REGSUM_HESSIAN : 0);
    *track = (rs_track){tuner, .request = *request,
                        .output_count = request->targets * rs_outputs_size(wanted, dim)};
    track->outputs = calloc(track->output_count, sizeof *track->outputs);
    if (!track->outputs)
        return REGSUM_ERROR_MEMORY;
    rs_request_set_outputs(&track->request,
                           rs_outputs_in(track->outputs, wanted, dim, request->targets));
    regsum_status status = rs_plan_create_for(&track->plan, &like->physics);
    if (status == REGSUM_OK)
        status = regsum_plan_set_tolerance(track->plan, like->tolerance);
    if (status == REGSUM_OK)
        status = rs_plan_describe(track->plan, &track->request, &track->problem);
    if (status != REGSUM_OK)
        return status;
    track->plan->exact_threads = true;
    track->answer = rs_answer_create_in(&like->physics, &track->request,
                                        like->hessian ? RS_CHECK_ALL : RS_CHECK_BOTH,
                                        checked_targets(&track->problem));
    return track->answer ? REGSUM_OK : REGSUM_ERROR_MEMORY;
}

void rs_track_close(rs_track *track) {
    rs_answer_destroy(track->answer);
    regsum_plan_destroy(track->plan);
    free(track->outputs);
}

rs_runner *rs_race_enter(rs_race *race, const rs_variant *variant, int threads) {
    race->runners[race->count] =
        (rs_runner){.choice = {variant, threads}, .seconds = INFINITY, .error = NAN};
    return &race->runners[race->count++];
}

static regsum_status time_sums(rs_runner *runner, rs_track *track, int warm_ups, int sums) {
    const rs_tuner *tuner = track->tuner;
    rs_pinning_apply(tuner->pinning, runner->choice.threads);
    regsum_status status = regsum_plan_set_variant(track->plan, runner->choice.variant->name);
    if (status == REGSUM_OK)
        status = regsum_plan_set_threads(track->plan, runner->choice.threads);
    for (int i = 0; status == REGSUM_OK && i < warm_ups; i++)
        status = tuner->sum(track->plan, &track->request);
    const double running = rs_thread_seconds(), start = tuner->clock();
    for (int i = 0; status == REGSUM_OK && i < sums; i++)
        status = tuner->sum(track->plan, &track->request);
    double seconds = tuner->clock() - start;
    if (tuner->clock == omp_get_wtime)
        seconds = rs_lap_seconds(seconds, rs_thread_seconds() - running, runner->choice.threads);
    const double lap = fmax(seconds / sums, 1e-9);
    runner->laps[runner->rounds++] = lap;
    runner->seconds = fmin(runner->seconds, lap);
    return status;
}

regsum_status rs_runner_qualify(rs_runner *runner, rs_track *track) {
    bool *barred = rs_tuner_barred(track->tuner, runner->choice.variant);
    if (!*barred) {
        /* So that the last runner's answer cannot pass for this one's. */
        for (size_t i = 0; i < track->output_count; i++)
            track->outputs[i] = NAN;
        const regsum_status status = time_sums(runner, track, 0, 1);
        if (status != REGSUM_OK)
            return status;
        const rs_verdict verdict = rs_answer_judge_outputs(track->answer, track->problem.tolerance,
                                                           rs_request_outputs(&track->request));
        runner->error = verdict.gradient.worst;
        *barred = !rs_verdict_passed(&verdict);
    }
    runner->state = *barred ? RS_RUNNER_WRONG : RS_RUNNER_TIMED;
    if (*barred)
        runner->seconds = INFINITY;
    if (*barred || !runner->choice.variant->method->is_hierarchical ||
        runner->seconds > set_up_seconds)
        return REGSUM_OK;
    runner->rounds = 0; /* or its set-up could put it too far behind to race again */
    return time_sums(runner, track, 0, 1);
}

double rs_race_best(const rs_race *race) {
    double best = INFINITY;
    for (size_t i = 0; i < race->count; i++)
        best = fmin(best, race->runners[i].seconds);
    return best;
}

bool rs_race_standings(const rs_race *race, rs_standings *standings) {
    rs_laps entrants[RS_MAX_RUNNERS];
    size_t places[RS_MAX_RUNNERS];
    size_t count = 0;
    for (size_t i = 0; i < race->count; i++) {
        if (race->runners[i].state == RS_RUNNER_TIMED) {
            entrants[count] = rs_runner_laps(&race->runners[i]);
            places[count++] = i;
        }
    }
    *standings = (rs_standings){0};
    if (count == 0)
        return false;
    const rs_standings found = rs_standings_of(entrants, count);
    *standings = (rs_standings){.outcome = found.outcome,
                                .recommended = places[found.recommended],
                                .runner_up = places[found.runner_up],
                                .lead = found.lead};
    for (size_t i = 0; i < count; i++) {
        standings->fastest[places[i]] = found.fastest[i];
        standings->racing[places[i]] = found.racing[i];
    }
    return true;
}

/* The order is drawn afresh, so that neither a drift in the machine's speed nor the rhythm of its
 * scheduler can favour one runner. */
static regsum_status run_round(rs_race *race, rs_track *track, const bool *racing, uint64_t *seed) {
    const size_t first = (size_t)(rs_random_unit(seed) * (double)race->count);
    const size_t step = rs_random_unit(seed) < 0.5 ? 1 : race->count - 1;
    regsum_status status = REGSUM_OK;
    for (size_t turn = 0; status == REGSUM_OK && turn < race->count; turn++) {
        const size_t i = (first + turn * step) % race->count;
        rs_runner *runner = &race->runners[i];
        if (racing[i])
            status = time_sums(runner, track, runner->seconds < long_seconds,
                               (int)ceil(batch_seconds / runner->seconds));
    }
    return status;
}

regsum_status rs_race_run(rs_race *race, rs_track *track, double deadline) {
    regsum_status status = REGSUM_OK;
    rs_standings standings;
    uint64_t seed = 1;
    for (int round = 1;
         status == REGSUM_OK && round < RS_MOST_ROUNDS && rs_race_standings(race, &standings);
         round++) {
        const bool warm = round > 2 || rs_race_best(race) > long_seconds;
        standings.racing[standings.recommended] |= !warm; /* even one alone needs a warm timing */
        double round_seconds = 0;
        for (size_t i = 0; i < race->count; i++)
            round_seconds += standings.racing[i] ? race->runners[i].seconds : 0;
        if (warm && (round_seconds == 0 || track->tuner->clock() + round_seconds > deadline))
            break;
        status = run_round(race, track, standings.racing, &seed);
        if (status == REGSUM_OK && round_seconds > watched_seconds)
            status = rs_tuner_report(track->tuner, "timing");
    }
    return status;
}

regsum_status rs_race_time_all(rs_race *race, rs_track *track, double deadline) {
    bool timed[RS_MAX_RUNNERS] = {0};
    for (size_t i = 0; i < race->count; i++)
        timed[i] = race->runners[i].state == RS_RUNNER_TIMED;
    regsum_status status = REGSUM_OK;
    uint64_t seed = 1;
    bool has_time = true;
    for (int round = 1; status == REGSUM_OK && has_time && round < RS_MOST_ROUNDS; round++) {
        const double start = track->tuner->clock();
        status = run_round(race, track, timed, &seed);
        has_time = 2 * track->tuner->clock() - start < deadline;
    }
    return status;
}

rs_runner *rs_race_winner(rs_race *race) {
    rs_standings standings;
    return rs_race_standings(race, &standings) ? &race->runners[standings.recommended] : NULL;
}
