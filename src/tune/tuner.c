#include "tune/tuner.h"

#include <assert.h>
#include <math.h>
#include <omp.h>

#include "base/team.h"
#include "machine/limits.h"
#include "plan/plan.h"
#include "validate/suite.h"

void rs_tuner_begin(rs_tuner *tuner, double seconds) {
    assert(rs_variant_count() <= RS_MAX_RUNNERS);
    const int allowed = rs_team_can_start() ? rs_allowed_threads() : 1;
    if (tuner->threads == 0 || tuner->threads > allowed)
        tuner->threads = allowed;
    if (!tuner->sum)
        tuner->sum = rs_plan_run;
    if (!tuner->clock)
        tuner->clock = omp_get_wtime;
    tuner->started = tuner->clock();
    tuner->seconds = seconds;
    tuner->pinning = rs_team_can_start() ? rs_pinning_begin() : NULL;
}

void rs_tuner_end(rs_tuner *tuner) {
    rs_pinning_end(tuner->pinning);
    tuner->pinning = NULL;
}

bool *rs_tuner_barred(rs_tuner *tuner, const rs_variant *variant) {
    return &tuner->barred[variant - rs_variant_at(0)];
}

regsum_status rs_tuner_report(const rs_tuner *tuner, const char *activity) {
    if (!tuner->progress)
        return REGSUM_OK;
    const double fraction = fmin((tuner->clock() - tuner->started) / tuner->seconds, 0.99);
    rs_pinning_pause(tuner->pinning);
    const bool cancelled = tuner->progress(tuner->progress_context, fraction, activity);
    rs_pinning_resume(tuner->pinning);
    return cancelled ? REGSUM_ERROR_CANCELLED : REGSUM_OK;
}

typedef struct {
    const rs_tuner *tuner;
    regsum_status status;
} screening;

/* On a very slow machine the screen stops at a third of the time. Every race validates again. */
static int watch_screen(void *context, double fraction, const char *cloud) {
    (void)fraction;
    (void)cloud;
    screening *screen = context;
    const rs_tuner *tuner = screen->tuner;
    screen->status = rs_tuner_report(tuner, "validating");
    return screen->status != REGSUM_OK || tuner->clock() - tuner->started > tuner->seconds / 3;
}

regsum_status rs_tuner_screen(rs_tuner *tuner, const regsum_kernel *kernel, size_t particles) {
    screening screen = {tuner, REGSUM_OK};
    const rs_suite suite = {
        .range = {.dim = kernel ? kernel->dim : 0,
                  .order = kernel ? &kernel->order : NULL,
                  .box = (const double[3]){0}, /* whose reference would take most of the time */
                  .most_particles = particles},
        .threads = 1,
        .sum = tuner->sum,
        .progress = watch_screen,
        .progress_context = &screen,
    };
    rs_tally tallies[RS_MAX_RUNNERS] = {0};
    const regsum_status status = rs_suite_run(&suite, tallies);
    for (size_t i = 0; i < rs_variant_count(); i++)
        tuner->barred[i] = tallies[i].failures > 0;
    return status == REGSUM_ERROR_CANCELLED ? screen.status : status;
}
