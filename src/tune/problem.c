/* Tuning one problem, on the caller's own particles. */
#include <math.h>
#include <stdlib.h>

#include "plan/plan.h"
#include "tune/contest.h"

static const double contest_seconds = 2.5, crossover_seconds = 4;

/* A problem whose direct sum takes longer than this is tuned on a sample of its particles. */
static const double longest_sum_seconds = 0.06;

enum { SCREEN_PARTICLES = 100, PROBE_PARTICLES = 2048 };

/* The most sources and targets that can be raced, going by the built-in choice's time on a few. */
static regsum_status affordable_count(rs_tuner *tuner, const rs_problem *problem,
                                      const rs_request *request, size_t *most) {
    rs_sample sample;
    rs_track track = {0};
    regsum_status status =
        rs_sample_take(&sample, request, problem->physics.kernel.dim, PROBE_PARTICLES);
    if (status == REGSUM_OK)
        status = rs_track_open(&track, tuner, problem, &sample.request);
    *most = PROBE_PARTICLES;
    if (status == REGSUM_OK) {
        rs_race race = {0};
        status = rs_runner_qualify(rs_race_enter(&race, rs_default_choice(&track.problem).variant,
                                                 rs_contest_threads(&track)),
                                   &track);
        if (status == REGSUM_OK)
            status = rs_race_run(&race, &track, 0);
        const double size = rs_problem_size(&track.problem);
        const double interactions = size * size * longest_sum_seconds / rs_race_best(&race);
        const double fewer = fmin((double)problem->sources, (double)problem->targets);
        *most = (size_t)fmax(PROBE_PARTICLES, fmax(sqrt(interactions), interactions / fewer));
    }
    rs_track_close(&track);
    free(sample.storage);
    return status;
}

/* Turns the winner on a sample into the entry for the whole problem. */
static void scale_up(rs_ranking *ranking, const rs_problem *problem) {
    rs_entry *entry = &ranking->winner;
    entry->problem = rs_problem_scaled(problem);
    if (ranking->tree_from) {
        entry->variant = rs_tree_for(problem);
        entry->undecided = false;
    }
    if (rs_problem_size(problem) > 2 * rs_problem_size(&ranking->timed))
        entry->threads = 0;
}

static regsum_status rank(rs_tuner *tuner, const rs_problem *problem, const rs_request *request,
                          rs_ranking *ranking) {
    size_t most = 0;
    rs_sample sample = {0};
    rs_track track = {0};
    regsum_status status = rs_tuner_screen(tuner, &problem->physics.kernel, SCREEN_PARTICLES);
    if (status == REGSUM_OK)
        status = affordable_count(tuner, problem, request, &most);
    if (status == REGSUM_OK)
        status = rs_sample_take(&sample, request, problem->physics.kernel.dim, most);
    if (status == REGSUM_OK)
        status = rs_track_open(&track, tuner, problem, &sample.request);
    if (status == REGSUM_OK)
        status = rs_tuner_report(tuner, "timing");
    if (status == REGSUM_OK)
        status = rs_contest(&track, tuner->clock() + contest_seconds, ranking);
    rs_track_close(&track);
    if (status == REGSUM_OK && sample.storage && !ranking->winner.variant->method->is_hierarchical)
        status = rs_find_crossover(tuner, ranking, request, 2 * most,
                                   tuner->clock() + crossover_seconds, &ranking->tree_from);
    free(sample.storage);
    if (status == REGSUM_OK)
        scale_up(ranking, problem);
    return status;
}

static regsum_status adopt_profile(regsum_plan *plan) {
    rs_profile *profile = rs_profile_load();
    if (!profile)
        return REGSUM_ERROR_MEMORY;
    rs_plan_take_profile(plan, profile);
    return regsum_plan_set_variant(plan, "auto");
}

regsum_status rs_tune_problem(rs_tuner *tuner, regsum_plan *plan, const rs_request *request,
                              bool hessian, rs_ranking *ranking) {
    *ranking = (rs_ranking){0};
    rs_problem problem;
    regsum_status status = plan ? rs_plan_describe(plan, request, &problem) : REGSUM_ERROR_NULL;
    if (status != REGSUM_OK || request->sources == 0 || request->targets == 0)
        return status;
    problem.hessian = hessian;
    status = rs_profile_check_writable();
    if (status != REGSUM_OK)
        return status;
    tuner->threads = plan->threads;
    rs_tuner_begin(tuner, contest_seconds + crossover_seconds);
    status = rank(tuner, &problem, request, ranking);
    rs_tuner_end(tuner);
    if (status == REGSUM_OK)
        status = rs_profile_save(&ranking->winner, 1, false);
    return status == REGSUM_OK ? adopt_profile(plan) : status;
}

regsum_status regsum_plan_tune(regsum_plan *plan, size_t sources, const double *x, const double *q,
                               size_t targets, const double *at) {
    const rs_request request =
        at ? rs_request_at(sources, x, q, targets, at) : rs_request_self(sources, x, q);
    rs_ranking ranking;
    rs_tuner tuner = {.progress = plan ? plan->progress : NULL,
                      .progress_context = plan ? plan->progress_context : NULL};
    return rs_tune_problem(&tuner, plan, &request, false, &ranking);
}
