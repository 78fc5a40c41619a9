/* regsum-checks advice: does following the advice meet the error, at near the least cost? */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "advice/advice.h"
#include "bench/checks/brute_force.h"
#include "bench/checks/checks.h"

static const double most_cost_ratio = 2;
static const double errors[] = {1e-4, 1e-6, 1e-8};

typedef struct {
    const char *name;
    int dim;
    bool gravity;
    double time;
    rs_sum_price *price;
} example;

typedef struct {
    cli_shared shared;
    const char *only;
    double budget, time;
    size_t witnesses;
    bool counted;
} check_options;

/* For --counted: a sum's cost grows with the order as the built-in rule has it. */
static double price_of_few(regsum_kernel kernel) {
    return 5e-8 * (1 + kernel.order / 8.0);
}

static double price_of_cluster(regsum_kernel kernel) {
    return 600 * price_of_few(kernel);
}

static const example examples[] = {
    {"oscillator_1d", 1, false, 8, price_of_few},
    {"oscillator_2d", 2, false, 8, price_of_few},
    {"oscillator_3d", 3, false, 8, price_of_few},
    {"five_body", 3, true, 2 * M_PI / 5, price_of_few},
    {"cluster", 3, true, 0.5, price_of_cluster},
};

static regsum_status take_advice(const brute_problem *problem, double budget,
                                 regsum_advice *advice) {
    regsum_plan *plan = NULL;
    regsum_system *system = NULL;
    const run_record *record = &problem->start.record;
    regsum_status status = regsum_plan_create(&plan, (regsum_kernel){(int)record->dim, 0, 0});
    if (status == REGSUM_OK)
        status = regsum_plan_set_threads(plan, problem->threads);
    if (status == REGSUM_OK)
        status = run_model_create_system(&problem->start, record->count, plan, &system);
    rs_pilots pilots = {
        .system = system, .time = problem->time, .budget = budget, .price = problem->price};
    if (status == REGSUM_OK)
        status = rs_advise(&pilots, problem->error, advice);
    regsum_system_destroy(system);
    regsum_plan_destroy(plan);
    return status;
}

static void print_run(const rs_run *run) {
    printf("  %2d %8.3g %-11s %6zu %8.2e", run->kernel.order, run->kernel.eps, run->integrator,
           run->steps, run->seconds);
}

/* The search priced them at different moments, and favoured a lucky timing. Here they take turns.
 */
static regsum_status price_side_by_side(const brute_problem *problem, rs_run *first,
                                        rs_run *second) {
    enum { ROUNDS = 5 };
    regsum_status status = REGSUM_OK;
    first->seconds = second->seconds = INFINITY;
    for (int turn = 0; status == REGSUM_OK && turn < 2 * ROUNDS; turn++) {
        rs_run *run = turn % 2 ? second : first;
        const double least = run->seconds;
        status = brute_price(problem, run);
        run->seconds = fmin(run->seconds, least);
    }
    return status;
}

static regsum_status compare(const char *name, const brute_problem *problem, double budget,
                             bool *met) {
    regsum_advice advice;
    regsum_status status = take_advice(problem, budget, &advice);
    if (status != REGSUM_OK)
        return status;
    const rs_run *advised = &advice.runs[REGSUM_ADVICE_BEST];
    rs_run followed = *advised;
    status = brute_run(problem, &followed);
    if (status == REGSUM_OK)
        status = brute_price(problem, &followed);
    rs_run best = followed;
    if (status == REGSUM_OK)
        status = brute_search(problem, &best);
    if (status == REGSUM_OK)
        status = price_side_by_side(problem, &followed, &best);
    if (status != REGSUM_OK)
        return status;

    const double ratio = followed.seconds / best.seconds;
    *met = followed.error <= problem->error && ratio <= most_cost_ratio;
    printf("%-13s %.0e", name, problem->error);
    print_run(&followed);
    printf(" %8.2e %7.1e %6.0f%% %8.3g", advised->seconds, followed.error, 100 * advised->coverage,
           advice.runs[REGSUM_ADVICE_ORDER_0].seconds / advised->seconds);
    print_run(&best);
    printf("  %5.2f%s\n", ratio, *met ? "" : " MISSED");
    fflush(stdout);
    return REGSUM_OK;
}

static int check_example(const check_options *options, const example *e, int *misses) {
    char path[4096];
    snprintf(path, sizeof path, "%s/examples/%s.csv", SOURCE_DIR, e->name);
    brute_problem problem = {.time = options->time != 0 ? options->time : e->time,
                             .threads = options->shared.threads,
                             .witnesses = options->witnesses,
                             .price = options->counted ? e->price : NULL};
    int code = run_model_read(&(run_model){.gravity = 1, .has_gravity = e->gravity},
                              &(cli_shared){.kernel.dim = e->dim, .file = path}, &problem.start);
    for (size_t i = 0; code == CLI_OK && i < sizeof errors / sizeof *errors; i++) {
        bool met = false;
        problem.error = errors[i];
        code = cli_check(compare(e->name, &problem, options->budget, &met));
        *misses += !met;
    }
    run_checkpoint_free(&problem.start);
    return code;
}

static int check_examples(const check_options *options) {
    int code = CLI_OK, checked = 0, misses = 0;
    for (size_t i = 0; code == CLI_OK && i < sizeof examples / sizeof *examples; i++) {
        if (options->only && !strstr(examples[i].name, options->only))
            continue;
        if (checked++ == 0)
            printf("%-19s  %-39s %8s %7s %7s %8s  %-39s  %5s\n", "problem, error",
                   "advice: n, eps, integrator, steps, cost", "forecast", "error", "piloted",
                   "order 0", "brute force", "ratio");
        code = check_example(options, &examples[i], &misses);
    }
    if (code != CLI_OK)
        return code;
    if (checked == 0)
        return cli_error(CLI_USAGE, "--only %s matches no problem", options->only);
    printf("\nThe error met, at no more than %g times the brute force's cost: %s\n",
           most_cost_ratio, misses ? "MISSED" : "met");
    return misses ? CLI_FAILED : CLI_OK;
}

int check_advice(int argc, char **argv) {
    check_options options = {.budget = 30, .witnesses = 4};
    const cli_option own[] = {
        {"only", "NAME", "the problems that match: oscillator, five_body or cluster",
         .text = &options.only},
        {"time", "T", "this time span, for each problem's own", .real = &options.time},
        {"budget", "SECONDS", "the adviser's (default 30)", .real = &options.budget},
        {"witnesses", "W",
         "the brute force's run counts if the next W, each 9% longer, meet the\n"
         "error too (default 4; 0 lets a lucky run count)",
         .count = &options.witnesses, .most = 16},
        {"counted", NULL, "count sums at a made-up price, and time nothing",
         .flag = &options.counted},
        {0},
    };
    const cli_syntax syntax = {
        .usage = "advice [options]",
        .description = "Follows the advice on the examples, and searches by brute force for a "
                       "cheaper run. Costs are\nseconds; `order 0` is its forecast over the "
                       "advice's. Exits with 1 if a target is missed.",
        .shared = CLI_THREADS,
        .options = own,
    };
    int code = cli_parse(argc, argv, &syntax, &options.shared);
    if (code == CLI_OK && options.budget <= 0)
        code = cli_error(CLI_USAGE, "--budget must be positive");
    if (code == CLI_OK)
        code = check_examples(&options);
    return code;
}
