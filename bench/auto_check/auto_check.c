/* How near `auto` comes to the best variant and team, on problems that are off the tuning grid. */
#include <math.h>
#include <stdlib.h>

#include "plan/plan.h"
#include "programs/cli/cli.h"
#include "tune/race.h"
#include "validate/cloud.h"

enum { MOST_PROBLEMS = 1000, LEAST_PARTICLES = 20 };
enum { TUNED, UNTUNED, WAYS };

/* How much longer than the best `auto` may take. */
static const double median_target[WAYS] = {0.05, 0.15}, worst_target[WAYS] = {0.15, INFINITY};

typedef struct {
    size_t problems, most_particles, seed;
    double seconds;
} check_options;

static double log_uniform(uint64_t *state, double least, double most) {
    return least * pow(most / least, rs_random_unit(state));
}

/* The sizes are stratified, so that a few dozen problems cover the whole range. */
static rs_problem draw_problem(const check_options *options, size_t index, uint64_t *state) {
    static const double tolerances[] = {0, 0, 1e-5, 0, 1e-9, 0, 2e-4};
    const double place = ((double)index + rs_random_unit(state)) / (double)options->problems;
    const double size =
        LEAST_PARTICLES * pow((double)options->most_particles / LEAST_PARTICLES, place);
    rs_problem problem = {.tolerance = tolerances[index % 7], .self = index % 4 != 3};
    problem.kernel.dim = 1 + (int)(index % 3);
    problem.kernel.order = (int)log_uniform(state, 1, 20) - 1;
    problem.kernel.eps = log_uniform(state, 1e-3, 0.3);
    const double skew = problem.self ? 1 : log_uniform(state, 0.1, 10);
    problem.sources = (size_t)ceil(size * skew);
    problem.targets = (size_t)ceil(size / skew);
    return problem;
}

static const rs_runner *enter_once(rs_race *race, rs_choice choice) {
    for (const rs_runner *runner = race->runners; runner < race->runners + race->count; runner++)
        if (runner->choice.variant == choice.variant && runner->choice.threads == choice.threads)
            return runner;
    return rs_race_enter(race, choice.variant, choice.threads);
}

/* Every variant, alone and on all threads, but for those that a large sum leaves far behind. */
static void enter_rivals(rs_race *race, const rs_track *track) {
    const rs_problem *problem = &track->problem;
    const double size = rs_problem_size(problem);
    for (size_t i = 0; i < rs_variant_count(); i++) {
        const rs_variant *variant = rs_variant_at(i);
        const bool reference = variant->method == &rs_reference_method;
        const bool narrow = variant->isa && variant->isa->lanes == 2 && rs_isa_widest()->lanes > 2;
        if (rs_variant_check(variant, problem->kernel.dim, problem->tolerance) != REGSUM_OK ||
            (reference && size > 200) || (narrow && size > 2000))
            continue;
        if (size <= 4000)
            enter_once(race, (rs_choice){variant, 1});
        enter_once(race, (rs_choice){variant, reference ? 1 : track->tuner->threads});
    }
}

/* What a user's plan would run, with the machine's profile and with none. */
static regsum_status enter_auto(rs_race *race, const rs_track *track, const rs_runner **chosen) {
    regsum_plan *plan;
    regsum_status status = regsum_plan_create(&plan, track->problem.kernel);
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
        rs_profile_free(plan->profile);
        plan->profile = NULL;
    }
    regsum_plan_destroy(plan);
    return status;
}

static void print_choice(rs_choice choice) {
    printf("  %26s %2d", choice.variant->name, choice.threads);
}

static void print_row(const rs_problem *problem, const rs_runner *best, const rs_runner **chosen,
                      const double *excess) {
    printf("%dD %2d %6.4f %5.0e %6zu ", problem->kernel.dim, problem->kernel.order,
           problem->kernel.eps, problem->tolerance, problem->sources);
    if (problem->self)
        printf("%6s", "self");
    else
        printf("%6zu", problem->targets);
    print_choice(best->choice);
    for (int way = TUNED; way < WAYS; way++) {
        print_choice(chosen[way]->choice);
        printf(" %+4.0f%%", 100 * excess[way]);
    }
    putchar('\n');
    fflush(stdout);
}

static regsum_status race_problem(rs_track *track, double seconds, double excess[WAYS]) {
    rs_race race = {0};
    const rs_runner *chosen[WAYS];
    regsum_status status = enter_auto(&race, track, chosen);
    enter_rivals(&race, track);
    for (size_t i = 0; status == REGSUM_OK && i < race.count; i++) {
        status = rs_runner_qualify(&race.runners[i], track);
        if (status == REGSUM_OK && race.runners[i].state == RS_RUNNER_WRONG)
            status = REGSUM_ERROR_VALIDATION;
    }
    const double longer = fmax(seconds, 60 * seconds * rs_race_best(&race));
    if (status == REGSUM_OK)
        status = rs_race_run(&race, track, track->tuner->clock() + longer);
    if (status != REGSUM_OK)
        return status;
    const rs_runner *best = rs_race_winner(&race);
    for (int way = TUNED; way < WAYS; way++)
        excess[way] = rs_lead_over(rs_runner_laps(best), rs_runner_laps(chosen[way])).ratio - 1;
    print_row(&track->problem, best, chosen, excess);
    return REGSUM_OK;
}

static regsum_status check_problem(rs_tuner *tuner, const rs_problem *problem, double seconds,
                                   double excess[WAYS]) {
    const int dim = problem->kernel.dim;
    rs_cloud sources = {0};
    rs_cloud targets = {0};
    rs_track track = {0};
    regsum_status status = rs_cloud_create(&sources, RS_CLOUD_UNIFORM, dim, problem->sources, 11);
    if (status == REGSUM_OK)
        status = rs_cloud_create(&targets, RS_CLOUD_UNIFORM, dim, problem->targets, 12);
    const rs_request request = rs_cloud_request(&sources, problem->self ? NULL : &targets);
    if (status == REGSUM_OK)
        status = rs_track_open(&track, tuner, problem->kernel, problem->tolerance, &request);
    if (status == REGSUM_OK)
        status = race_problem(&track, seconds, excess);
    rs_track_close(&track);
    rs_cloud_destroy(&sources);
    rs_cloud_destroy(&targets);
    return status;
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
    const bool met = median <= median_target[way] && worst <= worst_target[way];
    printf("%-17s median %+.1f%% (target %.0f%%), worst %+.1f%%",
           way == TUNED ? "With the profile:" : "With none:", 100 * median,
           100 * median_target[way], 100 * worst);
    if (isfinite(worst_target[way]))
        printf(" (target %.0f%%)", 100 * worst_target[way]);
    printf(": %s\n", met ? "met" : "MISSED");
    return met;
}

static int check_problems(const check_options *options, int threads) {
    static double excess[WAYS][MOST_PROBLEMS];
    printf("%2s %2s %6s %5s %6s %6s  %29s  %35s  %35s\n", "d", "n", "eps", "tol", "N", "at",
           "best, threads", "auto with the profile", "auto with none");
    rs_tuner tuner = {.threads = threads};
    rs_tuner_begin(&tuner, INFINITY);
    uint64_t state = options->seed;
    regsum_status status = REGSUM_OK;
    for (size_t i = 0; status == REGSUM_OK && i < options->problems; i++) {
        const rs_problem problem = draw_problem(options, i, &state);
        double row[WAYS] = {0};
        status = check_problem(&tuner, &problem, options->seconds, row);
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

int main(int argc, char **argv) {
    check_options options = {.problems = 36, .most_particles = 20000, .seed = 1, .seconds = 1};
    const cli_option own[] = {
        {"problems", "K", "how many problems (default 36)", .count = &options.problems, .least = 1,
         .most = MOST_PROBLEMS},
        {"particles", "N", "the size of the largest (default 20000)",
         .count = &options.most_particles, .least = LEAST_PARTICLES, .most = 1000000},
        {"seed", "S", "which problems are drawn (default 1)", .count = &options.seed},
        {"seconds", "T", "the time for a small problem (default 1)", .real = &options.seconds},
        {0},
    };
    const cli_syntax syntax = {
        .usage = "[options]",
        .description = "Times what `auto` chooses, with the profile and with none, against every "
                       "variant.\nExits with 1 if a target is missed.",
        .shared = CLI_THREADS,
        .options = own,
    };
    cli_program = "regsum-auto-check";
    unsetenv("REGSUM_VARIANT");
    cli_shared shared;
    int code = cli_parse(argc, argv, &syntax, &shared);
    if (code == CLI_OK)
        code = require_profile();
    if (code == CLI_OK)
        code = check_problems(&options, shared.threads);
    return code == CLI_DONE ? CLI_OK : code;
}
