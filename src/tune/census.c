#include "tune/census.h"

#include <stdio.h>
#include <stdlib.h>

rs_census *rs_census_create(rs_tuner *tuner) {
    rs_census *census = calloc(1, sizeof *census);
    if (!census)
        return NULL;
    census->tuner = tuner;
    for (int dim = 1; dim <= 3; dim++)
        for (size_t i = 0; i < rs_variant_count(); i++)
            census->plain[dim - 1][i].usual = census->other[dim - 1][i].usual =
                rs_usual_rates(rs_variant_at(i), dim);
    return census;
}

/* Portable code races only where there is nothing wider. */
bool rs_census_includes(const rs_variant *variant, int dim) {
    const rs_isa *isa = rs_variant_isa(variant);
    return !variant->method->is_reference && rs_variant_check(variant, dim, 0.5) == REGSUM_OK &&
           (isa == rs_isa_widest() || isa->lanes > rs_isa_portable.lanes);
}

double rs_census_slowness(const rs_census *census) {
    return census->timings ? exp(census->log_ratios / (double)census->timings) : 1;
}

static void record(rs_census *census, const rs_problem *problem, const rs_runner *runner) {
    const rs_variant *variant = runner->choice.variant;
    const bool is_plain = !rs_problem_kind(problem);
    rs_fit *fit =
        &(is_plain ? census->plain
                   : census->other)[problem->physics.kernel.dim - 1][variant - rs_variant_at(0)];
    const rs_work work = rs_variant_work(variant, problem);
    const double before = fit->log_ratios;
    rs_fit_add(fit, &work, runner->choice.threads, runner->seconds);
    census->log_ratios += is_plain ? fit->log_ratios - before : 0;
    census->timings += is_plain;
}

regsum_status rs_census_time(rs_census *census, rs_drawn *drawn, rs_race *race, double deadline) {
    const regsum_kernel kernel = drawn->problem.physics.kernel;
    char activity[64];
    (void)snprintf(activity, sizeof activity, "%dD, order %d, %zu particles", kernel.dim,
                   kernel.order, drawn->problem.sources);
    regsum_status status = rs_tuner_report(census->tuner, activity);
    if (status == REGSUM_OK)
        status = rs_drawn_open(drawn, census->tuner, 1);
    for (size_t i = 0; status == REGSUM_OK && i < race->count; i++)
        status = rs_runner_qualify(&race->runners[i], &drawn->track);
    if (status == REGSUM_OK) {
        drawn->problem = drawn->track.problem;
        status = rs_race_time_all(race, &drawn->track, deadline);
    }
    /* A team that lost badly had to share its cores. */
    for (const rs_runner *runner = race->runners;
         status == REGSUM_OK && runner < race->runners + race->count; runner++)
        if (runner->state == RS_RUNNER_TIMED &&
            (runner->choice.threads == 1 || runner->seconds < runner[-1].seconds + 2e-4))
            record(census, &drawn->problem, runner);
    rs_drawn_close(drawn);
    return status;
}

size_t rs_census_rates(const rs_census *census, rs_entry *entries) {
    const double slowness = rs_census_slowness(census);
    size_t count = 0;
    for (int dim = 1; dim <= 3; dim++)
        for (size_t i = 0; i < rs_variant_count(); i++) {
            if (!rs_census_includes(rs_variant_at(i), dim) || census->tuner->barred[i])
                continue;
            const rs_fit *plain = &census->plain[dim - 1][i];
            const rs_rates rates = rs_fit_rates(plain, slowness);
            entries[count++] = (rs_entry){
                .kind = RS_ENTRY_RATES,
                .problem.physics.kernel.dim = dim,
                .variant = rs_variant_at(i),
                .rates = rs_fit_other_rates(&census->other[dim - 1][i], plain, &rates, slowness)};
        }
    return count;
}
