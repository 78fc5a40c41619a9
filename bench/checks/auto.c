/* How near `auto` comes to the best variant and team, on problems that the tuner has not seen. */
#include <math.h>
#include <stdlib.h>

#include "bench/checks/checks.h"
#include "plan/plan.h"
#include "programs/cli/cli.h"
#include "tune/draw.h"

enum { MOST_PROBLEMS = 1000, LEAST_PARTICLES = 2 };
enum { TUNED, UNTUNED, WAYS };

/* How much longer than the best `auto` may take. */
static const double worst_floor[WAYS] = {0.1, 0.2};

typedef struct {
    size_t problems, most_particles, seed;
    double seconds;
    bool kinds;
} check_options;

static const rs_runner *enter_once(rs_race *race, rs_choice choice) {
    for (const rs_runner *runner = race->runners; runner < race->runners + race->count; runner++)
        if (runner->choice.variant == choice.variant && runner->choice.threads == choice.threads)
            return runner;
    return rs_race_enter(race, choice.variant, choice.threads);
}

/* Every variant, alone and on all threads, but for those that a long sum leaves far behind. */
static void enter_rivals(rs_race *race, const rs_track *track) {
    const rs_problem *problem = &track->problem;
    const double best = rs_decide(NULL, problem, NULL).seconds;
    for (size_t i = 0; i < rs_variant_count(); i++) {
        const rs_variant *variant = rs_variant_at(i);
        const double seconds = rs_decide(NULL, problem, variant).seconds;
        const bool narrow = rs_variant_isa(variant)->lanes <= 2 && rs_isa_widest()->lanes > 2;
        const bool hopeless =
            seconds > 1e-3 && (narrow || variant->method->is_reference || seconds > 4 * best);
        if (hopeless || rs_has_no_loops_for(variant, problem) ||
            rs_variant_check(variant, problem->physics.kernel.dim, problem->tolerance) != REGSUM_OK)
            continue;
        if (seconds < 1e-2)
            enter_once(race, (rs_choice){variant, 1});
        if (seconds > 1e-6 && !variant->method->is_reference)
            enter_once(race, (rs_choice){variant, track->tuner->threads});
    }
}

/* What a user's plan would run, with the machine's profile and with none. */
static regsum_status enter_auto(rs_race *race, const rs_track *track, const rs_runner **chosen) {
    regsum_plan *plan;
    regsum_status status = rs_plan_create_for(&plan, &track->problem.physics);
    if (status == REGSUM_OK)
        status = regsum_plan_set_tolerance(plan, track->problem.tolerance);
    if (status == REGSUM_OK)
        status = regsum_plan_set_threads(plan, track->tuner->threads);
    for (int way = TUNED; status == REGSUM_OK && way < WAYS; way++) {
        rs_choice choice;
        rs_chosen_by chosen_by;
        status = rs_plan_choose(plan, &track->problem, &choice, &chosen_by);
        if (status == REGSUM_OK)
            chosen[way] = enter_once(race, choice);
        if (plan)
            rs_plan_take_profile(plan, NULL);
    }
    regsum_plan_destroy(plan);
    return status;
}

static void print_choice(rs_choice choice) {
    printf("  %26s %2d", choice.variant->name, choice.threads);
}

static void print_row(const rs_drawn *drawn, const rs_runner *best, const rs_runner **chosen,
                      const double *excess) {
    const rs_problem *problem = &drawn->problem;
    printf("%dD %-9s %2d %6.4f %5.0e %7zu ", problem->physics.kernel.dim,
           rs_cloud_name(drawn->kind), problem->physics.kernel.order, problem->physics.kernel.eps,
           problem->tolerance, problem->sources);
    if (problem->self)
        printf("%7s", "self");
    else
        printf("%7zu", problem->targets);
    const unsigned kind = rs_problem_kind(problem);
    if (kind)
        printf(" %-9s", kind & RS_BOX         ? "box"
                        : kind & RS_SCREENING ? "screening"
                        : kind & RS_WIDTHS    ? "widths"
                                              : "hessian");
    print_choice(best->choice);
    for (int way = TUNED; way < WAYS; way++) {
        print_choice(chosen[way]->choice);
        printf(" %+4.0f%%", 100 * excess[way]);
    }
    putchar('\n');
    fflush(stdout);
}

static regsum_status race_problem(rs_drawn *drawn, double seconds, double excess[WAYS]) {
    rs_track *track = &drawn->track;
    rs_race race = {0};
    const rs_runner *chosen[WAYS];
    regsum_status status = enter_auto(&race, track, chosen);
    enter_rivals(&race, track);
    for (size_t i = 0; status == REGSUM_OK && i < race.count; i++) {
        status = rs_runner_qualify(&race.runners[i], track);
        if (status == REGSUM_OK && race.runners[i].state == RS_RUNNER_WRONG)
            status = REGSUM_ERROR_VALIDATION;
    }
    const double longer = seconds * (1 + fmin(200 * rs_race_best(&race), 8));
    if (status == REGSUM_OK && race.count > 1)
        status = rs_race_run(&race, track, track->tuner->clock() + longer);
    if (status != REGSUM_OK)
        return status;
    const rs_runner *best = rs_race_winner(&race);
    for (int way = TUNED; way < WAYS; way++)
        excess[way] = rs_lead_over(rs_runner_laps(best), rs_runner_laps(chosen[way])).ratio - 1;
    print_row(drawn, best, chosen, excess);
    return REGSUM_OK;
}

static int ascending(const void *left, const void *right) {
    const double a = *(const double *)left;
    const double b = *(const double *)right;
    return (a > b) - (a < b);
}

static bool summarize(int way, double *excess, size_t count) {
    qsort(excess, count, sizeof *excess, ascending);
    const double median = (excess[(count - 1) / 2] + excess[count / 2]) / 2;
    const double worst = excess[count - 1];
    const bool met = worst <= worst_floor[way];
    printf("%-17s median %+.1f%%, nine in ten %+.1f%%, worst %+.1f%% (floor %.0f%%): %s\n",
           way == TUNED ? "With the profile:" : "With none:", 100 * median,
           100 * excess[count * 9 / 10], 100 * worst, 100 * worst_floor[way],
           met ? "met" : "MISSED");
    return met;
}

static int check_problems(const check_options *options, int threads) {
    static double excess[WAYS][MOST_PROBLEMS];
    printf("%2s %-9s %2s %6s %5s %7s %7s  %29s  %35s  %35s\n", "d", "cloud", "n", "eps", "tol", "N",
           "at", "best, threads", "auto with the profile", "auto with none");
    rs_tuner tuner = {.threads = threads};
    rs_tuner_begin(&tuner, INFINITY);
    uint64_t random = options->seed + 1; /* the tuner has 1 */
    regsum_status status = REGSUM_OK;
    for (size_t i = 0; status == REGSUM_OK && i < options->problems; i++) {
        /* The sizes are stratified, so that a few dozen problems cover the whole range. */
        const double place = ((double)i + rs_random_unit(&random)) / (double)options->problems;
        const double size =
            LEAST_PARTICLES * pow((double)options->most_particles / LEAST_PARTICLES, place);
        rs_drawn drawn = (options->kinds ? rs_draw_other_kind : rs_draw)(
            1 + (int)(i % 3), size, i + options->seed, &random);
        double row[WAYS] = {0};
        status = rs_drawn_open(&drawn, &tuner, 11);
        if (status == REGSUM_OK)
            status = race_problem(&drawn, options->seconds, row);
        rs_drawn_close(&drawn);
        excess[TUNED][i] = row[TUNED];
        excess[UNTUNED][i] = row[UNTUNED];
    }
    rs_tuner_end(&tuner);
    if (status == REGSUM_ERROR_VALIDATION)
        return cli_error(CLI_FAILED, "a variant gave a wrong answer: run `regsum validate`");
    if (status != REGSUM_OK)
        return cli_check(status);
    printf("\nTime over the best, on %zu problems:\n", options->problems);
    const bool tuned_met = summarize(TUNED, excess[TUNED], options->problems);
    return summarize(UNTUNED, excess[UNTUNED], options->problems) && tuned_met ? CLI_OK
                                                                               : CLI_FAILED;
}

static int require_profile(void) {
    rs_profile *profile = rs_profile_load();
    int code = cli_check(profile ? REGSUM_OK : REGSUM_ERROR_MEMORY);
    if (profile && rs_profile_count(profile) == 0)
        code = cli_error(CLI_USAGE, "the profile %s: run `regsum tune`", rs_profile_fault(profile));
    rs_profile_free(profile);
    return code;
}

int check_auto(int argc, char **argv) {
    check_options options = {.problems = 90, .most_particles = 1000000, .seed = 1, .seconds = 0.2};
    const cli_option own[] = {
        {"problems", "K", "how many problems (default 90)", .count = &options.problems, .least = 1,
         .most = MOST_PROBLEMS},
        {"particles", "N", "the size of the largest (default 1000000)",
         .count = &options.most_particles, .least = LEAST_PARTICLES, .most = 1000000},
        {"seed", "S", "which problems are drawn (default 1)", .count = &options.seed},
        {"seconds", "T", "the time for a small problem (default 0.2)", .real = &options.seconds},
        {"kinds", NULL, "sums with screening, a box, widths or Hessians", .flag = &options.kinds},
        {0},
    };
    const cli_syntax syntax = {
        .usage = "auto [options]",
        .description = "Times what `auto` chooses, with the profile and with none, against every "
                       "variant.\nExits with 1 if a floor is missed.",
        .shared = CLI_THREADS,
        .options = own,
    };
    unsetenv("REGSUM_VARIANT");
    cli_shared shared;
    int code = cli_parse(argc, argv, &syntax, &shared);
    if (code == CLI_OK)
        code = require_profile();
    if (code == CLI_OK)
        code = check_problems(&options, shared.threads);
    return code;
}
