#include "tune/race.h"

#include <math.h>
#include <stdlib.h>

#include "plan/plan.h"
#include "validate/cloud.h"

enum { CHECKED_TARGETS = 24 };

/* Long against the clock's step, and short enough to fit between another process's bursts. */
static const double batch_seconds = 1e-4;

/* A sum that takes this long hardly notices a cold start. */
static const double long_seconds = 2e-3;

/* After a round this long, the caller is asked whether to go on. */
static const double watched_seconds = 0.02;

regsum_status rs_track_open(rs_track *track, rs_tuner *tuner, regsum_kernel kernel,
                            double tolerance, const rs_request *request) {
    *track = (rs_track){.tuner = tuner, .request = *request};
    track->request.potential = NULL;
    track->request.gradient = calloc(request->targets, (size_t)kernel.dim * sizeof(double));
    regsum_status status =
        track->request.gradient ? regsum_plan_create(&track->plan, kernel) : REGSUM_ERROR_MEMORY;
    if (status == REGSUM_OK)
        status = regsum_plan_set_tolerance(track->plan, tolerance);
    if (status == REGSUM_OK)
        status = rs_plan_describe(track->plan, &track->request, &track->problem);
    if (status != REGSUM_OK)
        return status;
    track->plan->exact_threads = true;
    track->answer = rs_answer_create(kernel, request, CHECKED_TARGETS);
    return track->answer ? REGSUM_OK : REGSUM_ERROR_MEMORY;
}

void rs_track_close(rs_track *track) {
    rs_answer_destroy(track->answer);
    regsum_plan_destroy(track->plan);
    free(track->request.gradient);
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
    const double start = tuner->clock();
    for (int i = 0; status == REGSUM_OK && i < sums; i++)
        status = tuner->sum(track->plan, &track->request);
    const double lap = fmax((tuner->clock() - start) / sums, 1e-9);
    runner->laps[runner->rounds++] = lap;
    runner->seconds = fmin(runner->seconds, lap);
    return status;
}

regsum_status rs_runner_qualify(rs_runner *runner, rs_track *track) {
    bool *barred = rs_tuner_barred(track->tuner, runner->choice.variant);
    if (!*barred) {
        double *gradient = track->request.gradient;
        for (size_t i = 0; i < track->request.targets * track->problem.physics.kernel.dim; i++)
            gradient[i] = NAN; /* so that the last runner's answer cannot pass for this one's */
        const regsum_status status = time_sums(runner, track, 0, 1);
        if (status != REGSUM_OK)
            return status;
        const rs_verdict verdict =
            rs_answer_judge(track->answer, track->problem.tolerance, gradient, NULL);
        runner->error = verdict.gradient.worst;
        *barred = !rs_verdict_passed(&verdict);
    }
    runner->state = *barred ? RS_RUNNER_WRONG : RS_RUNNER_TIMED;
    if (*barred)
        runner->seconds = INFINITY;
    return REGSUM_OK;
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
