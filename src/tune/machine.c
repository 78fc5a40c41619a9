/* Tuning the whole machine: timing the variants on drawn problems, and fitting their rates. */
#include <stdio.h>
#include <stdlib.h>

#include "tune/draw.h"
#include "tune/fit.h"
#include "tune/lineup.h"

typedef struct {
    double seconds;
    size_t screen_particles;
    size_t sweeps;  /* through the sizes, in each dimension */
    double longest; /* sum that is timed, in seconds */
} budget;

static const budget quick_budget = {23, 70, 5, 0.008}, full_budget = {150, 300, 14, 0.02};

enum { SIZES = 13, LEAST_SIZE = 6, MOST_SIZE = 50000 };

/* The tree is alone at its sizes, and wins only at sums that are this many times as long. */
enum { TREE_PATIENCE = 12 };

typedef struct {
    rs_tuner *tuner;
    const budget *allowed;
    rs_fit fits[3][RS_MAX_RUNNERS]; /* by dimension and row of the variant table */
    double log_ratios;              /* as in a fit, but over all of them */
    size_t timings;
} census;

/* How many times as long as by the usual rates the sums have taken. */
static double slowness_of(const census *c) {
    return c->timings ? exp(c->log_ratios / (double)c->timings) : 1;
}

/* Portable code races only where there is nothing wider. */
static bool is_contender(const rs_variant *variant, int dim) {
    const rs_isa *isa = rs_variant_isa(variant);
    return !variant->method->is_reference && rs_variant_check(variant, dim, 0.5) == REGSUM_OK &&
           (isa == rs_isa_widest() || isa->lanes > rs_isa_portable.lanes);
}

/* On one thread, and on the team that it would be given. A variant that is far behind the best
 * tells nothing about where it might win. */
static void enter_contenders(const census *c, const rs_problem *problem, rs_race *race) {
    const double best = rs_decide(NULL, problem, NULL).seconds;
    for (size_t i = 0; i < rs_variant_count(); i++) {
        const rs_variant *variant = rs_variant_at(i);
        if (!is_contender(variant, problem->physics.kernel.dim) ||
            !rs_variant_competes(variant, problem) || race->count + 2 > RS_MAX_RUNNERS)
            continue;
        const rs_decision usual = rs_decide(NULL, problem, variant);
        const double longest =
            c->allowed->longest * (variant->method->is_hierarchical ? TREE_PATIENCE : 1);
        if (usual.seconds > 3 * best || usual.seconds * slowness_of(c) > longest)
            continue;
        rs_race_enter(race, variant, 1);
        const int team = (int)fmin(fmax(usual.choice.threads, 2), c->tuner->threads);
        if (team > 1 && rs_variant_work(variant, problem).jobs > 1)
            rs_race_enter(race, variant, team);
    }
}

static void record(census *c, const rs_problem *problem, const rs_runner *runner) {
    const rs_variant *variant = runner->choice.variant;
    rs_fit *fit = &c->fits[problem->physics.kernel.dim - 1][variant - rs_variant_at(0)];
    const rs_work work = rs_variant_work(variant, problem);
    c->log_ratios -= fit->log_ratios;
    rs_fit_add(fit, &work, runner->choice.threads, runner->seconds);
    c->log_ratios += fit->log_ratios;
    c->timings++;
}

static regsum_status time_problem(census *c, rs_drawn *drawn, double deadline) {
    rs_race race = {0};
    enter_contenders(c, &drawn->problem, &race);
    if (race.count == 0)
        return REGSUM_OK;
    char activity[64];
    (void)snprintf(activity, sizeof activity, "%dD, order %d, %zu particles",
                   drawn->problem.physics.kernel.dim, drawn->problem.physics.kernel.order,
                   drawn->problem.sources);
    regsum_status status = rs_tuner_report(c->tuner, activity);
    if (status == REGSUM_OK)
        status = rs_drawn_open(drawn, c->tuner, 1);
    for (size_t i = 0; status == REGSUM_OK && i < race.count; i++)
        status = rs_runner_qualify(&race.runners[i], &drawn->track);
    if (status == REGSUM_OK)
        status = rs_race_time_all(&race, &drawn->track, deadline);
    /* A team that lost badly had to share its cores. */
    for (const rs_runner *runner = race.runners;
         status == REGSUM_OK && runner < race.runners + race.count; runner++)
        if (runner->state == RS_RUNNER_TIMED &&
            (runner->choice.threads == 1 || runner->seconds < runner[-1].seconds + 2e-4))
            record(c, &drawn->track.problem, runner);
    rs_drawn_close(drawn);
    return status;
}

/* Every sweep covers all sizes and dimensions, so a slow machine that runs out of time has some of
 * each. */
static regsum_status time_problems(census *c, double deadline) {
    const size_t count = 3 * c->allowed->sweeps * SIZES;
    uint64_t random = 1;
    regsum_status status = REGSUM_OK;
    for (size_t i = 0; status == REGSUM_OK && i < count && c->tuner->clock() < deadline; i++) {
        const double place = ((double)(i / 3 % SIZES) + rs_random_unit(&random)) / SIZES;
        rs_drawn drawn =
            rs_draw(1 + (int)(i % 3), LEAST_SIZE * pow((double)MOST_SIZE / LEAST_SIZE, place),
                    i / 3, &random);
        const double now = c->tuner->clock();
        status =
            time_problem(c, &drawn, now + (0.25 + place) * (deadline - now) / (double)(count - i));
    }
    return status;
}

/* A variant that was wrong anywhere gets no rates, and so is never chosen. */
static size_t list_rates(census *c, rs_entry *entries) {
    size_t count = 0;
    for (int dim = 1; dim <= 3; dim++)
        for (size_t i = 0; i < rs_variant_count(); i++)
            if (is_contender(rs_variant_at(i), dim) && !c->tuner->barred[i])
                entries[count++] =
                    (rs_entry){.kind = RS_ENTRY_RATES,
                               .problem.physics.kernel.dim = dim,
                               .variant = rs_variant_at(i),
                               .rates = rs_fit_rates(&c->fits[dim - 1][i], slowness_of(c))};
    return count;
}

static regsum_status take_census(census *c) {
    for (int dim = 1; dim <= 3; dim++)
        for (size_t i = 0; i < rs_variant_count(); i++)
            c->fits[dim - 1][i].usual = rs_usual_rates(rs_variant_at(i), dim);
    rs_tuner_begin(c->tuner, c->allowed->seconds);
    regsum_status status = rs_tuner_screen(c->tuner, NULL, c->allowed->screen_particles);
    if (status == REGSUM_OK)
        status = time_problems(c, c->tuner->started + c->allowed->seconds);
    rs_tuner_end(c->tuner);
    return status;
}

regsum_status rs_measure_machine(rs_tuner *tuner, bool quick, rs_entry **entries, size_t *count) {
    census *c = calloc(1, sizeof *c);
    *entries = calloc(3 * rs_variant_count(), sizeof **entries);
    regsum_status status = c && *entries ? REGSUM_OK : REGSUM_ERROR_MEMORY;
    if (status == REGSUM_OK) {
        c->tuner = tuner;
        c->allowed = quick ? &quick_budget : &full_budget;
        status = take_census(c);
    }
    *count = status == REGSUM_OK ? list_rates(c, *entries) : 0;
    free(c);
    return status == REGSUM_OK && *count == 0 ? REGSUM_ERROR_VALIDATION : status;
}

regsum_status rs_tune_machine(rs_tuner *tuner, bool quick, size_t *saved) {
    rs_entry *entries = NULL;
    size_t count = 0;
    regsum_status status = rs_profile_check_writable();
    if (status == REGSUM_OK)
        status = rs_measure_machine(tuner, quick, &entries, &count);
    if (status == REGSUM_OK)
        status = rs_profile_save(entries, count, true);
    *saved = status == REGSUM_OK ? count : 0;
    if (status == REGSUM_OK && tuner->progress)
        tuner->progress(tuner->progress_context, 1, "done");
    free(entries);
    return status;
}

regsum_status regsum_tune(int quick, regsum_progress *progress, void *context) {
    size_t saved;
    return rs_tune_machine(&(rs_tuner){.progress = progress, .progress_context = context},
                           quick != 0, &saved);
}
