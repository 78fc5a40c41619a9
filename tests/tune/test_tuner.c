/* The tuner on a made-up machine: the sums are real, and a model sets what the clock says. */
#include <omp.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "machine/cpus.h"
#include "machine/limits.h"
#include "plan/plan.h"
#include "support/test.h"
#include "tune/both_sides.h"
#include "tune/contest.h"

enum { COUNT = 300 };
static const char path[] = "tuner.profile";
static const regsum_kernel kernel = {3, 4, 0.05};

typedef enum { SOUND, WRONG_GRADIENT, WRONG_POTENTIAL, WRONG_IF_LARGE, WRONG_IF_TINY } fault;

static struct {
    double now;
    double interaction_seconds, team_seconds;
    const char *star; /* takes `star_share` of the others' time, and has the fault */
    double star_share;
    fault star_fault;
    double tree_from;
    uint64_t scatter; /* unless 0, the state of a random slowing of each sum, by up to 20 times */
    int sums, burst;  /* two of every `burst` sums are three times slower */
} model;

static rs_cloud cloud;

static double model_clock(void) {
    return model.now;
}

static void spoil(const rs_request *request) {
    double *output = model.star_fault == WRONG_POTENTIAL ? request->potential : request->gradient;
    const bool large = request->sources == COUNT;
    const bool wrong = model.star_fault == WRONG_IF_TINY    ? fabs(request->q[0]) < 1e-30
                       : model.star_fault == WRONG_GRADIENT ? true
                                                            : model.star_fault != SOUND && large;
    if (output && wrong)
        output[0] *= 1 + 1e-6;
}

static regsum_status model_sum(regsum_plan *plan, const rs_request *request) {
    const int threads = plan->threads;
    plan->threads = 1; /* the team is made up too, so that a busy machine does not slow the test */
    const regsum_status status = rs_plan_run(plan, request);
    plan->threads = threads;
    const double targets = (double)request->targets;
    const double partners =
        plan->named->method->is_hierarchical ? fmin(model.tree_from, 2 * targets) : targets;
    double seconds = model.interaction_seconds * (double)request->sources * partners;
    if (strcmp(plan->named->name, model.star) == 0) {
        seconds *= model.star_share;
        spoil(request);
    }
    if (model.scatter)
        seconds *= pow(20, rs_random_unit(&model.scatter));
    if (threads > 1)
        seconds = seconds / threads + model.team_seconds;
    model.now += model.burst && model.sums++ % model.burst < 2 ? 3 * seconds : seconds;
    return status;
}

static rs_tuner model_tuner(void) {
    return (rs_tuner){.sum = model_sum, .clock = model_clock};
}

static int reset(void **state) {
    (void)state;
    unlink(path);
    memset(&model, 0, sizeof model);
    model.interaction_seconds = 4e-8;
    model.star = "portable-tiles";
    model.star_share = 0.5;
    model.tree_from = 1e4;
    return 0;
}

static const char *variant_of_a_sum(regsum_plan *plan) {
    double gradient[3 * COUNT];
    assert_ok(regsum_sum(plan, COUNT, cloud.x, cloud.q, gradient, NULL));
    return regsum_plan_variant(plan);
}

static const char *variant_of_a_new_plan(int threads) {
    regsum_plan *plan;
    assert_ok(regsum_plan_create(&plan, kernel));
    assert_ok(regsum_plan_set_threads(plan, threads));
    const char *name = variant_of_a_sum(plan);
    regsum_plan_destroy(plan);
    return name;
}

static rs_entry tuned_winner(void) {
    regsum_plan *plan;
    assert_ok(regsum_plan_create(&plan, kernel));
    rs_tuner tuner = model_tuner();
    const rs_request request = rs_cloud_request(&cloud, NULL);
    rs_ranking ranking;
    assert_ok(rs_tune_problem(&tuner, plan, &request, false, &ranking));
    assert_string_equal(variant_of_a_sum(plan), ranking.winner.variant->name);
    regsum_plan_destroy(plan);
    return ranking.winner;
}

static void the_fastest_wins_through_noise_and_auto_follows(void **state) {
    (void)state;
    assert_string_not_equal(variant_of_a_new_plan(0), model.star);
    model.star_share = 0.9;
    model.burst = 7;
    assert_string_equal(tuned_winner().variant->name, model.star);
    assert_string_equal(variant_of_a_new_plan(0), model.star);
    assert_string_equal(variant_of_a_new_plan(1), model.star);
    setenv("REGSUM_VARIANT", "reference", 1);
    const char *overridden = variant_of_a_new_plan(0);
    unsetenv("REGSUM_VARIANT");
    assert_string_equal(overridden, "reference");
}

static void a_near_tie_falls_to_the_built_in_choice(void **state) {
    (void)state;
    const char *built_in = variant_of_a_new_plan(0);
    model.star_share = 0.99;
    assert_string_equal(tuned_winner().variant->name, built_in);
}

static void a_wrong_variant_cannot_win(void **state) {
    for (fault kind = WRONG_GRADIENT; kind <= WRONG_IF_TINY; kind++) {
        reset(state);
        model.star_share = 0.1;
        model.star_fault = kind;
        assert_string_not_equal(tuned_winner().variant->name, model.star);
    }
}

static void a_team_is_used_only_where_it_pays(void **state) {
    (void)state;
    if (rs_allowed_threads() < 2)
        skip();
    rs_entry winner = tuned_winner();
    assert_true(rs_entry_threads(&winner, &winner.problem, 2) > 1);
    model.team_seconds = 0.004;
    winner = tuned_winner();
    assert_int_equal(rs_entry_threads(&winner, &winner.problem, 2), 1);
    assert_true(winner.team_from > COUNT);
}

static void the_crossover_is_found_between_rungs(void **state) {
    (void)state;
    rs_cloud large;
    assert_ok(rs_cloud_create(&large, RS_CLOUD_UNIFORM, 3, 2048, 1));
    const rs_request request = rs_cloud_request(&large, NULL);
    rs_ranking contest = {
        .timed = {{.kernel = kernel}, 1e-6, COUNT, COUNT, .self = true, .extent = 2},
        .winner.variant = rs_variant_find("portable-pairs")};
    rs_race_enter(&contest.variants, contest.winner.variant, 1)->seconds = 1e-3;
    rs_tuner tuner = model_tuner();
    tuner.threads = 1;
    size_t size;
    model.tree_from = 700;
    assert_ok(rs_find_crossover(&tuner, &contest, &request, 256, model.now + 10, &size));
    assert_in_range(size, 700, 730);
    model.tree_from = 3000;
    assert_ok(rs_find_crossover(&tuner, &contest, &request, 256, model.now + 10, &size));
    assert_int_equal(size, 0);
    rs_cloud_destroy(&large);
}

static int watch(void *context, double fraction, const char *activity) {
    double *last = context;
    assert_true(fraction >= *last && fraction <= 1 && *activity);
    *last = fraction;
    return 0;
}

static void a_quick_tune_keeps_its_time_on_a_slow_machine(void **state) {
    (void)state;
    tuned_winner();
    model.interaction_seconds = 2e-6;
    rs_cpus before, after;
    rs_cpus_of_thread(&before);
    double fraction = 0;
    rs_tuner tuner = model_tuner();
    tuner.progress = watch;
    tuner.progress_context = &fraction;
    const double start = model.now;
    size_t saved;
    assert_ok(rs_tune_machine(&tuner, true, &saved));
    assert_at_most(model.now - start, 30);
    assert_true(fraction == 1 && saved >= 9);
    rs_cpus_of_thread(&after);
    assert_memory_equal(&before, &after, sizeof before);

    rs_profile *profile = rs_profile_load();
    assert_int_equal(rs_profile_count(profile), saved + 1);
    rs_profile_free(profile);
    assert_string_equal(variant_of_a_new_plan(0), "portable-tiles");
}

/* How near the race comes to the made-up machine's time, with the likeliest of the method's
 * variants.
 */
static double miss_of(const rs_profile *profile, const rs_entry *race, const rs_method *method) {
    rs_problem problem = race->problem;
    problem.physics.kernel.eps *= problem.extent = 2;
    const double size = rs_problem_size(&problem), misfit = race->misfit[rs_method_number(method)];
    double miss = INFINITY;
    for (size_t i = 0; i < rs_variant_count(); i++)
        if (rs_variant_at(i)->method == method) {
            const double kept = misfit * rs_decide(profile, &problem, rs_variant_at(i)).seconds;
            miss = fmin(miss, fabs(kept / (model.interaction_seconds * size * size) - 1));
        }
    return miss;
}

static void the_races_at_the_crossovers_keep_what_they_measured(void **state) {
    (void)state;
    model.star_share = 1;
    rs_tuner tuner = model_tuner();
    rs_tuner_begin(&tuner, 1);
    rs_census *census = rs_census_create(&tuner);
    rs_entry *entries = calloc(3 * rs_variant_count() + RS_MOST_RACES, sizeof *entries);
    size_t count, checked = 0;
    assert_ok(rs_race_both_sides(census, model.now + 3, entries, &count));
    rs_tuner_end(&tuner);
    rs_profile *profile = rs_profile_of(entries, count);
    for (const rs_entry *race = entries; race < entries + count; race++)
        for (size_t method = 0; rs_method_at(method); method++)
            if (race->misfit[method] > 0 && !rs_method_at(method)->is_hierarchical) {
                assert_at_most(miss_of(profile, race, rs_method_at(method)), 0.1);
                checked++;
            }
    assert_true(checked >= 24);
    rs_profile_free(profile);
    free(entries);
    free(census);
}

static void an_undecided_race_is_saved_as_one(void **state) {
    (void)state;
    assert_false(tuned_winner().undecided);
    model.star_share = 1;
    model.scatter = 1;
    assert_true(tuned_winner().undecided);
}

/* Every kind of work comes up in some timing, and each timing is off by up to 3%. */
static void the_fit_finds_the_rates_that_made_the_timings(void **state) {
    (void)state;
    const rs_variant *variant = rs_variant_find("portable-tiles");
    rs_fit fit = {.usual = rs_usual_rates(variant, 3)};
    rs_rates truth = fit.usual;
    uint64_t random = seeded(1);
    for (int kind = 0; kind < RS_WORK_KINDS; kind++)
        truth.of[kind] *= 2 + 4 * rs_random_unit(&random);
    for (size_t i = 0; i < 400; i++) {
        const rs_problem problem =
            rs_draw(3, 8 * pow(1000, rs_random_unit(&random)), 2 * i, &random).problem;
        const rs_work work = rs_variant_work(variant, &problem);
        const int threads = 1 + (int)(i % 3);
        const double seconds = rs_work_seconds(&work, &truth, threads);
        if (i < 300) {
            rs_fit_add(&fit, &work, threads, seconds * (0.97 + 0.06 * rs_random_unit(&random)));
            continue;
        }
        const rs_rates found = rs_fit_rates(&fit, 1);
        assert_at_most(fabs(rs_work_seconds(&work, &found, threads) / seconds - 1), 0.03);
    }
}

static int cancel(void *context, double fraction, const char *activity) {
    (void)fraction, (void)activity;
    return ++*(int *)context == 3;
}

static void a_cancelled_or_refused_tune_writes_nothing(void **state) {
    (void)state;
    int calls = 0;
    assert_int_equal(regsum_tune(1, cancel, &calls), REGSUM_ERROR_CANCELLED);
    assert_int_equal(calls, 3);
    regsum_plan *plan;
    assert_ok(regsum_plan_create(&plan, kernel));
    const double nowhere[] = {0, NAN, 0};
    assert_int_equal(regsum_plan_tune(NULL, 1, cloud.x, cloud.q, 0, NULL), REGSUM_ERROR_NULL);
    assert_int_equal(regsum_plan_tune(plan, 1, cloud.x, cloud.q, 1, nowhere),
                     REGSUM_ERROR_POSITION);
    assert_ok(regsum_plan_tune(plan, 0, NULL, NULL, 0, NULL));
    regsum_plan_destroy(plan);
    assert_int_not_equal(access(path, F_OK), 0);
}

int main(void) {
    setenv("REGSUM_PROFILE", path, 1);
    unsetenv("REGSUM_VARIANT");
    omp_set_num_threads(rs_allowed_cpus()); /* a tuner held to fewer records no best team */
    if (rs_cloud_create(&cloud, RS_CLOUD_UNIFORM, 3, COUNT, 1) != REGSUM_OK)
        return 1;
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(the_fastest_wins_through_noise_and_auto_follows, reset),
        cmocka_unit_test_setup(a_near_tie_falls_to_the_built_in_choice, reset),
        cmocka_unit_test_setup(a_wrong_variant_cannot_win, reset),
        cmocka_unit_test_setup(a_team_is_used_only_where_it_pays, reset),
        cmocka_unit_test_setup(the_crossover_is_found_between_rungs, reset),
        cmocka_unit_test_setup(a_quick_tune_keeps_its_time_on_a_slow_machine, reset),
        cmocka_unit_test_setup(the_races_at_the_crossovers_keep_what_they_measured, reset),
        cmocka_unit_test_setup(an_undecided_race_is_saved_as_one, reset),
        cmocka_unit_test(the_fit_finds_the_rates_that_made_the_timings),
        cmocka_unit_test_setup(a_cancelled_or_refused_tune_writes_nothing, reset),
    };
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    rs_cloud_destroy(&cloud);
    return failures;
}
