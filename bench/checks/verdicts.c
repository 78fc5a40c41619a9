/* How often the rule for who is fastest gets the truth from this machine's real timings. */
#include <math.h>
#include <omp.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "bench/checks/checks.h"
#include "machine/pinning.h"
#include "programs/cli/cli.h"
#include "programs/regsum/beside.h"
#include "tune/standings.h"
#include "tune/stopwatch.h"
#include "validate/cloud.h"

enum { CALLS = 10, MOST_PARTICLES = 384 };

static const char *const checks[] = {"tie", "lead", "repeat", NULL};

/* No race of `tie` or `lead` starts after this long. */
static const double racing_seconds = 5;

typedef struct {
    size_t races;
    bool busy;
    const char *filter;
} check_options;

static int conclude(const char *what, size_t hits, size_t trials, double target, size_t noisy) {
    const bool met = trials > 0 && (double)hits >= target * (double)trials;
    printf("  %s: %zu of %zu (target %.0f%%), with %zu too noisy to decide: %s\n", what, hits,
           trials, 100 * target, noisy, met ? "met" : "MISSED");
    fflush(stdout);
    return met ? CLI_OK : CLI_FAILED;
}

/* ---- One sum against itself ---------------------------------------------------------------- */

/* The first entrant makes `extra` calls more than the second's CALLS, so the truth is exact. */
static regsum_status race(regsum_plan *plan, const rs_cloud *cloud, int extra, uint64_t seed,
                          rs_standings *standings) {
    double gradient[3 * MOST_PARTICLES];
    double seconds[2][RS_MOST_ROUNDS];
    regsum_status status = REGSUM_OK;
    for (size_t round = 0; status == REGSUM_OK && round < RS_MOST_ROUNDS; round++) {
        const size_t first = rs_random_unit(&seed) < 0.5;
        for (size_t turn = 0; turn < 2; turn++) {
            const size_t entrant = (first + turn) % 2;
            const double running = rs_thread_seconds(), start = omp_get_wtime();
            for (int call = entrant ? 0 : -extra; status == REGSUM_OK && call < CALLS; call++)
                status = regsum_sum(plan, cloud->count, cloud->x, cloud->q, gradient, NULL);
            const double wall = omp_get_wtime() - start;
            seconds[entrant][round] = rs_lap_seconds(wall, rs_thread_seconds() - running, 1);
        }
        *standings =
            rs_standings_of((rs_laps[]){{seconds[0], round + 1}, {seconds[1], round + 1}}, 2);
        if (!standings->racing[0] && !standings->racing[1])
            break;
    }
    return status;
}

/* The problems vary, so that a turn takes from a tenth of a millisecond to a few. */
static regsum_status race_problem(size_t index, int extra, rs_standings *standings) {
    const regsum_kernel kernel = {1 + (int)(index % 3), (int)(index % 11), 0.05};
    regsum_plan *plan;
    rs_cloud cloud = {0};
    regsum_status status = regsum_plan_create(&plan, kernel);
    if (status == REGSUM_OK)
        status = regsum_plan_set_threads(plan, 1);
    if (status == REGSUM_OK)
        status = rs_cloud_create(&cloud, RS_CLOUD_UNIFORM, kernel.dim,
                                 MOST_PARTICLES / (1 + index % 4), index);
    if (status == REGSUM_OK)
        status = race(plan, &cloud, extra, index, standings);
    rs_cloud_destroy(&cloud);
    regsum_plan_destroy(plan);
    return status;
}

static int check_races(size_t most, int extra) {
    rs_pinning *pinning = rs_pinning_begin();
    rs_pinning_apply(pinning, 1);
    const double deadline = omp_get_wtime() + racing_seconds;
    size_t races = 0;
    size_t right = 0;
    size_t noisy = 0;
    regsum_status status = REGSUM_OK;
    for (; status == REGSUM_OK && races < most && omp_get_wtime() < deadline; races++) {
        rs_standings standings = {0};
        status = race_problem(races, extra, &standings);
        right += extra ? standings.outcome == RS_OUTCOME_LEAD && standings.recommended == 1
                       : standings.outcome == RS_OUTCOME_TIE;
        noisy += standings.outcome == RS_OUTCOME_NOISY;
    }
    rs_pinning_end(pinning);
    if (status != REGSUM_OK)
        return cli_check(status);
    return extra ? conclude("A lead of 10% was found", right, races, 0.90, noisy)
                 : conclude("A sum tied with itself", right, races, 0.95, noisy);
}

/* ---- Two runs of the benchmark ------------------------------------------------------------- */

/* The result file of a quick run, or NULL. */
static json_t *run_benchmark(const char *filter) {
    char program[PATH_MAX];
    int ends[2];
    if (cli_path_beside_program("regsum-bench", program) != CLI_OK || pipe(ends) != 0)
        return NULL;
    const pid_t child = fork();
    if (child == 0) {
        dup2(ends[1], STDOUT_FILENO);
        setenv("BENCHMARK_FILTER", filter, 1);
        cli_hand_over((char *[]){program, "--suite", "quick", "--json",
                                 "--benchmark_report_aggregates_only=true", NULL});
        _exit(CLI_FAILED);
    }
    close(ends[1]);
    FILE *stream = fdopen(ends[0], "r");
    json_t *document = stream ? json_loadf(stream, 0, NULL) : NULL;
    if (stream)
        fclose(stream);
    if (child > 0)
        waitpid(child, NULL, 0);
    return document;
}

static bool share_a_winner(const json_t *verdict, const json_t *other) {
    const json_t *names = json_object_get(verdict, "fastest");
    const json_t *others = json_object_get(other, "fastest");
    for (size_t i = 0; i < json_array_size(names); i++)
        for (size_t j = 0; j < json_array_size(others); j++)
            if (json_equal(json_array_get(names, i), json_array_get(others, j)))
                return true;
    return false;
}

static bool ended_as(const json_t *verdict, rs_outcome outcome) {
    const char *name = json_string_value(json_object_get(verdict, "outcome"));
    return name && strcmp(name, rs_outcome_name(outcome)) == 0;
}

static int compare_verdicts(const json_t *first, const json_t *second) {
    size_t races = 0;
    size_t shared = 0;
    size_t noisy = 0;
    for (size_t i = 0; i < json_array_size(first); i++) {
        const json_t *pair[] = {json_array_get(first, i), json_array_get(second, i)};
        if (ended_as(pair[0], RS_OUTCOME_ALONE))
            continue;
        races++;
        noisy += ended_as(pair[0], RS_OUTCOME_NOISY) || ended_as(pair[1], RS_OUTCOME_NOISY);
        const bool agree = share_a_winner(pair[0], pair[1]);
        shared += agree;
        for (size_t run = 0; !agree && run < 2; run++) {
            json_dumpf(pair[run], stdout, JSON_COMPACT | JSON_REAL_PRECISION(5));
            putchar('\n');
        }
    }
    return conclude("Two runs shared a winner", shared, races, 0.95, noisy);
}

static int check_repeat(const char *filter) {
    json_t *first = run_benchmark(filter);
    json_t *second = first ? run_benchmark(filter) : NULL;
    const int code = second ? compare_verdicts(json_object_get(first, "verdicts"),
                                               json_object_get(second, "verdicts"))
                            : cli_error(CLI_FAILED, "regsum-bench gave no results");
    json_decref(first);
    json_decref(second);
    return code;
}

/* A child that spins until it is killed or orphaned. */
static pid_t start_busy_process(void) {
    const pid_t parent = getpid();
    const pid_t child = fork();
    if (child != 0)
        return child;
    for (volatile double x = 2; getppid() == parent;)
        for (int i = 0; i < 1000000; i++)
            x = sqrt(x) + 1;
    _exit(0);
}

static int check(const char *name, const check_options *options) {
    if (strcmp(name, "repeat") == 0)
        return check_repeat(options->filter);
    return check_races(options->races, strcmp(name, "lead") == 0 ? CALLS / 10 : 0);
}

/* The check of that name, or all of them for NULL. */
static int check_each(const char *only, const check_options *options, bool busy) {
    puts(busy ? "With a busy process beside" : "With the machine as it is");
    fflush(stdout);
    const pid_t spinner = busy ? start_busy_process() : 0;
    if (spinner < 0)
        return cli_error(CLI_FAILED, "cannot start the busy process");
    int code = CLI_OK;
    for (const char *const *name = checks; *name; name++)
        if ((!only || strcmp(only, *name) == 0) && check(*name, options) != CLI_OK)
            code = CLI_FAILED;
    if (spinner > 0) {
        kill(spinner, SIGKILL);
        waitpid(spinner, NULL, 0);
    }
    return code;
}

static int check_named(const char *name, const check_options *options) {
    for (const char *const *known = checks; *known; known++)
        if (strcmp(name, *known) == 0)
            return check_each(name, options, options->busy);
    return cli_error(CLI_USAGE, "the checks are tie, lead and repeat, not '%s'", name);
}

static int check_all(const check_options *options) {
    const int alone = options->busy ? CLI_OK : check_each(NULL, options, false);
    const int beside = check_each(NULL, options, true);
    return alone == CLI_OK ? beside : alone;
}

int check_verdicts(int argc, char **argv) {
    check_options options = {.races = 1000, .filter = "-N:(4096|8192|.....)/|order:(2|20)/"};
    const cli_option own[] = {
        {"busy", NULL, "run only with the busy process beside", .flag = &options.busy},
        {"races", "K", "for tie and lead: how many at most (default 1000, or 5 s of them)",
         .count = &options.races, .least = 1},
        {"filter", "REGEX",
         "for repeat: which rows, or `all` (default: N up to 2048, orders 0, 4, 10)",
         .text = &options.filter},
        {0},
    };
    const cli_syntax syntax = {
        .usage = "verdicts [tie|lead|repeat] [options]",
        .description =
            "Tries the verdicts on real timings, and exits with 1 if a target is missed.\n"
            "  tie     a sum raced against itself ties\n"
            "  lead    ten calls of a sum beat eleven\n"
            "  repeat  two runs of `regsum-bench --suite quick` share their winners\n"
            "With no name it runs all three, and then again with a busy process beside them.",
        .operand = CLI_OPTIONAL_FILE,
        .options = own,
    };
    cli_shared shared;
    int code = cli_parse(argc, argv, &syntax, &shared);
    if (code != CLI_OK)
        return code;
    return shared.file ? check_named(shared.file, &options) : check_all(&options);
}
