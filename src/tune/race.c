#include "tune/race.h"

#include <math.h>
#include <stdlib.h>

#include "plan/plan.h"

enum { CHECKED_TARGETS = 24, MOST_ROUNDS = 200 };

/* Long against the clock's step, and short enough to fit between another process's bursts. */
static const double batch_seconds = 1e-4;

/* A sum that takes this long hardly notices a cold start. */
static const double long_seconds = 2e-3;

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
    race->runners[race->count] = (rs_runner){{variant, threads}, RS_RUNNER_SKIPPED, INFINITY, NAN};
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
    runner->seconds = fmin(runner->seconds, fmax((tuner->clock() - start) / sums, 1e-9));
    return status;
}

regsum_status rs_runner_qualify(rs_runner *runner, rs_track *track) {
    bool *barred = rs_tuner_barred(track->tuner, runner->choice.variant);
    if (!*barred) {
        double *gradient = track->request.gradient;
        for (size_t i = 0; i < track->request.targets * track->problem.kernel.dim; i++)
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

/* The more timings a runner has had, the less of its lag can be put down to noise. */
static bool in_contention(const rs_race *race, const rs_runner *runner, double best, int round) {
    const int warm_timings = best > long_seconds ? round + 1 : round - 1;
    return runner->state == RS_RUNNER_TIMED &&
           (warm_timings < 1 ||
            runner->seconds <= best * (1.05 + race->patience + 1.2 / warm_timings));
}

regsum_status rs_race_run(rs_race *race, rs_track *track, double deadline) {
    regsum_status status = REGSUM_OK;
    for (int round = 0; status == REGSUM_OK && round < MOST_ROUNDS; round++) {
        const double best = rs_race_best(race);
        size_t contenders = 0;
        double round_seconds = 0;
        for (size_t i = 0; i < race->count; i++) {
            if (in_contention(race, &race->runners[i], best, round)) {
                contenders++;
                round_seconds += race->runners[i].seconds;
            }
        }
        const bool warm = round >= 2 || best > long_seconds;
        if (warm && (contenders < 2 || track->tuner->clock() + round_seconds > deadline))
            break;
        for (size_t i = 0; status == REGSUM_OK && i < race->count; i++) {
            rs_runner *runner = &race->runners[i];
            if (in_contention(race, runner, best, round))
                status = time_sums(runner, track, runner->seconds < long_seconds,
                                   (int)ceil(batch_seconds / runner->seconds));
        }
    }
    return status;
}

rs_runner *rs_race_winner(rs_race *race) {
    const double best = rs_race_best(race);
    for (size_t i = 0; i < race->count; i++)
        if (race->runners[i].state == RS_RUNNER_TIMED &&
            race->runners[i].seconds <= best * RS_NEAR_TIE)
            return &race->runners[i];
    return NULL;
}
