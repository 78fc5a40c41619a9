/* regsum tune: measures the machine, or one problem, and saves what it finds. */
#include <errno.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "plan/plan.h"
#include "programs/regsum/commands.h"
#include "programs/regsum/kinds.h"
#include "tune/draw.h"
#include "tune/tolerance.h"

enum { MOST_PARTICLES = 100000000, MOST_SHOWN = 8 };

typedef struct {
    cli_shared shared;
    cli_kind kind;
    size_t particles, targets;
    bool quick, detail, rms_given;
    double rms;
    char path[PATH_MAX];
} tune_options;

static int parse(int argc, char **argv, tune_options *options) {
    const cli_option own[] = {
        {"quick", NULL, "fewer problems, in under 30 seconds", .flag = &options->quick},
        {"particles", "N", "tune one problem: N particles, uniform in [-1, 1]^D or the box",
         .count = &options->particles, .least = 1, .most = MOST_PARTICLES},
        {"targets", "M", "with --particles: M separate targets (default: a self sum)",
         .count = &options->targets, .least = 1, .most = MOST_PARTICLES},
        {"rms", "E",
         "find the loosest --tol that keeps the gradient's relative\nrms error within E, and save "
         "nothing",
         .real = &options->rms, .given = &options->rms_given},
        cli_hessian_option(&options->kind),
        cli_widths_option(&options->kind),
        {"detail", NULL, "list every variant that raced, and not only the fastest",
         .flag = &options->detail},
        {0},
    };
    const cli_syntax syntax = {
        .usage =
            "tune [--quick]\ntune --dim D --particles N [options]\ntune FILE --dim D [options]\n"
            "tune FILE --dim D --rms E [options]",
        .description =
            "Validates and times the variants, and saves their rates in this machine's profile,\n"
            "which every program that uses regsum then follows. The whole machine takes under 5\n"
            "minutes. One problem takes seconds, and is merged into the profile.\n\n"
            "The profile is $REGSUM_PROFILE, or else a file in ~/.cache/regsum.",
        .operand = CLI_OPTIONAL_FILE,
        .shared = CLI_KERNEL | CLI_KINDS | CLI_THREADS | CLI_TOL | CLI_COLUMNS | CLI_JSON,
        .options = own,
    };
    const int code = cli_parse(argc, argv, &syntax, &options->shared);
    if (code != CLI_OK)
        return code;
    const cli_shared *shared = &options->shared;
    if (shared->file && options->particles)
        return cli_error(CLI_USAGE, "--particles cannot go with a particle file");
    if (options->targets && !options->particles)
        return cli_error(CLI_USAGE, "--targets needs --particles");
    if (!shared->file && !options->particles &&
        (options->rms_given || options->kind.hessian || options->kind.widths_name ||
         shared->given & (CLI_KERNEL | CLI_KINDS | CLI_TOL)))
        return cli_error(CLI_USAGE, "tuning one problem needs --particles N or a particle file");
    if (options->rms_given && shared->given & CLI_TOL)
        return cli_error(CLI_USAGE, "--rms finds the tolerance, so --tol cannot go with it");
    if (options->rms_given && options->kind.hessian)
        return cli_error(CLI_USAGE,
                         "--rms is the gradient's error, so --hessian cannot go with it");
    if (options->rms_given && !(options->rms > 0 && options->rms < 1))
        return cli_error(CLI_USAGE, "--rms must be above 0 and below 1");
    if (!options->rms_given && !rs_profile_path(options->path, sizeof options->path))
        return cli_error(CLI_FAILED, "the profile has no usable path: set REGSUM_PROFILE or HOME");
    return cli_check_kind(shared, &options->kind);
}

static int check_tuning(const tune_options *options, rs_tuner *tuner, regsum_status status) {
    if (status == REGSUM_ERROR_PROFILE)
        return cli_error(CLI_FAILED, "cannot write the profile %s: %s", options->path,
                         errno == EINVAL ? "not a regular file" : strerror(errno));
    cli_progress_erase();
    for (size_t i = 0; i < rs_variant_count(); i++)
        if (tuner->barred[i])
            cli_note("%s failed validation, and was left out", rs_variant_at(i)->name);
    return cli_check(status);
}

/* ---- The whole machine --------------------------------------------------------------------- */

static void print_winners(const rs_profile *profile) {
    static const size_t counts[] = {16, 1000, 100000};
    static const int orders[] = {0, 4, 10};
    printf("What auto takes for a self sum at full accuracy, with the paper's eps:\n\n"
           "dim order  %-26s %-26s %s\n",
           "N = 16", "N = 1000", "N = 100000");
    for (int row = 0; row < 9; row++) {
        const int dim = 1 + row / 3;
        const int order = orders[row % 3];
        printf("%3d %5d ", dim, order);
        for (size_t i = 0; i < 3; i++) {
            const rs_problem problem = {.physics.kernel = {dim, order, rs_paper_eps(dim, order)},
                                        .sources = counts[i],
                                        .targets = counts[i],
                                        .self = true,
                                        .extent = 2};
            printf(" %-*s", i < 2 ? 26 : 0,
                   rs_decide(profile, &problem, NULL).choice.variant->name);
        }
        putchar('\n');
    }
}

static int tune_machine(const tune_options *options, rs_tuner *tuner) {
    size_t saved;
    tuner->threads = options->shared.threads;
    const int code = check_tuning(options, tuner, rs_tune_machine(tuner, options->quick, &saved));
    if (code != CLI_OK)
        return code;
    if (options->shared.json)
        return cli_print_json(stdout, json_pack("{so sI}", "profile", cli_json_text(options->path),
                                                "entries", (json_int_t)saved));
    rs_profile *profile = rs_profile_load();
    if (profile)
        print_winners(profile);
    rs_profile_free(profile);
    printf("\nSaved %zu entries in %s\n", saved, options->path);
    return CLI_OK;
}

/* ---- One problem --------------------------------------------------------------------------- */

static const char *const state_names[] = {
    [RS_RUNNER_SKIPPED] = "skipped", [RS_RUNNER_TIMED] = "timed", [RS_RUNNER_WRONG] = "wrong"};

static int by_time(const void *left, const void *right) {
    const rs_runner *a = left;
    const rs_runner *b = right;
    if (a->seconds != b->seconds)
        return a->seconds < b->seconds ? -1 : 1;
    return strcmp(a->choice.variant->name, b->choice.variant->name);
}

static int threads_of(const rs_runner *runner) {
    return runner->choice.variant->method->is_reference ? 1 : runner->choice.threads;
}

/* The race is sorted, fastest first. */
static void print_race(const rs_race *race, const rs_problem *timed, bool detail) {
    const size_t shown = detail || race->count < MOST_SHOWN ? race->count : MOST_SHOWN;
    const double interactions = (double)(timed->sources - timed->self) * (double)timed->targets;
    printf("%-26s %7s %11s %15s %9s %9s\n", "variant", "threads", "seconds", "interactions/s",
           "vs best", "error");
    for (const rs_runner *runner = race->runners; runner < race->runners + shown; runner++) {
        printf("%-26s %7d ", runner->choice.variant->name, threads_of(runner));
        if (runner->state == RS_RUNNER_TIMED)
            printf("%11.3e %15.3e %8.2fx %9.1e\n", runner->seconds, interactions / runner->seconds,
                   runner->seconds / race->runners[0].seconds, runner->error);
        else
            puts(runner->state == RS_RUNNER_WRONG ? "  failed validation" : "  too slow to time");
    }
    if (shown < race->count)
        printf("and %zu more, which --detail lists\n", race->count - shown);
    putchar('\n');
}

static json_t *race_json(const rs_race *race) {
    json_t *rows = json_array();
    for (const rs_runner *runner = race->runners; runner < race->runners + race->count; runner++)
        json_array_append_new(
            rows,
            json_pack("{ss si ss so so}", "variant", runner->choice.variant->name, "threads",
                      threads_of(runner), "state", state_names[runner->state], "seconds",
                      cli_json_number(runner->seconds), "error", cli_json_number(runner->error)));
    return rows;
}

/* The variants' standings, in the words of the benchmark's result file. */
static json_t *verdict_json(const rs_race *race) {
    rs_standings standings;
    rs_race_standings(race, &standings);
    json_t *fastest = json_array();
    for (size_t i = 0; i < race->count; i++)
        if (standings.fastest[i])
            json_array_insert_new(fastest,
                                  i == standings.recommended ? 0 : json_array_size(fastest),
                                  json_string(race->runners[i].choice.variant->name));
    return json_pack("{so ss so s[oo]}", "fastest", fastest, "outcome",
                     rs_outcome_name(standings.outcome), "lead",
                     cli_json_number(standings.lead.ratio), "interval",
                     cli_json_number(standings.lead.low), cli_json_number(standings.lead.high));
}

static void print_verdict(const rs_race *race) {
    rs_standings standings;
    rs_race_standings(race, &standings);
    const char *first = race->runners[standings.recommended].choice.variant->name;
    const char *second = race->runners[standings.runner_up].choice.variant->name;
    if (standings.outcome == RS_OUTCOME_LEAD)
        printf("%s is %.2fx as fast as %s (%.2f to %.2f).\n", first, standings.lead.ratio, second,
               standings.lead.low, standings.lead.high);
    else if (standings.outcome == RS_OUTCOME_TIE)
        printf("%s ties with %s.\n", first, second);
    else if (standings.outcome == RS_OUTCOME_NOISY)
        printf("The timings are too noisy to part %s from %s.\n", first, second);
}

static int report_ranking(const tune_options *options, const rs_tuner *tuner, rs_ranking *ranking) {
    const rs_race as_entered = ranking->variants;
    qsort(ranking->variants.runners, ranking->variants.count, sizeof(rs_runner), by_time);
    qsort(ranking->teams.runners, ranking->teams.count, sizeof(rs_runner), by_time);
    const rs_entry *winner = &ranking->winner;
    const rs_problem *timed = &ranking->timed;
    const int threads = (int)fmin(
        rs_entry_threads(winner, &winner->problem,
                         rs_decide(NULL, &winner->problem, winner->variant).choice.threads),
        tuner->threads);
    if (options->shared.json)
        return cli_print_json(
            stdout,
            json_pack("{ss si so sI sI so so so}", "variant", winner->variant->name, "threads",
                      threads, "profile", cli_json_text(options->path), "timed_sources",
                      (json_int_t)timed->sources, "timed_targets", (json_int_t)timed->targets,
                      "ranking", race_json(&ranking->variants), "teams", race_json(&ranking->teams),
                      "verdict", verdict_json(&as_entered)));
    if (timed->sources != winner->problem.sources || timed->targets != winner->problem.targets)
        printf("Timed on a sample of %zu sources and %zu targets.\n\n", timed->sources,
               timed->targets);
    print_race(&ranking->variants, timed, options->detail);
    if (ranking->teams.count)
        print_race(&ranking->teams, timed, options->detail);
    print_verdict(&as_entered);
    if (ranking->tree_from)
        printf("On larger samples, %s wins from %zu particles.\n", winner->variant->name,
               ranking->tree_from);
    printf("%s %s on %d thread%s. Saved in %s\n",
           winner->undecided ? "Undecided; auto will take" : "Winner:", winner->variant->name,
           threads, threads == 1 ? "" : "s", options->path);
    return CLI_OK;
}

static int rank_variants(const tune_options *options, rs_tuner *tuner, regsum_plan *plan,
                         const rs_request *request) {
    rs_ranking ranking;
    const int code = check_tuning(
        options, tuner, rs_tune_problem(tuner, plan, request, options->kind.hessian, &ranking));
    return code == CLI_OK ? report_ranking(options, tuner, &ranking) : code;
}

static int find_tolerance(const tune_options *options, rs_tuner *tuner, regsum_plan *plan,
                          const rs_request *request) {
    rs_tolerance_found found;
    regsum_plan_set_progress(plan, tuner->progress, tuner->progress_context);
    const regsum_status status = rs_tolerance_for_rms(plan, request, options->rms, &found);
    cli_progress_erase();
    if (status != REGSUM_OK)
        return cli_check(status);
    if (options->shared.json)
        return cli_print_json(stdout,
                              json_pack("{sf sf sf sI si}", "tolerance", found.tolerance, "rms",
                                        options->rms, "measured_rms", found.error, "samples",
                                        (json_int_t)found.samples, "sums", found.sums));
    printf("Use --tol %g\n", found.tolerance);
    if (found.tolerance == 0)
        printf("Only full accuracy is sure to keep the gradient's rms error within %g.\n",
               options->rms);
    else
        printf("The gradient's rms error is then %.2g, measured at %zu of the %zu targets.\n",
               found.error, found.samples, request->targets);
    return CLI_OK;
}

static int tune_problem(const tune_options *options, rs_tuner *tuner) {
    const cli_shared *shared = &options->shared;
    regsum_plan *plan = NULL;
    io_particles file = {0};
    rs_drawn drawn = {.kind = RS_CLOUD_UNIFORM, .widths = options->kind.widths};
    rs_request request = {0};
    int code = cli_create_plan(shared, &plan);
    if (code == CLI_OK && shared->file) {
        code = cli_read_self_sum(shared, plan, &file, &request);
    } else if (code == CLI_OK) {
        drawn.problem = cli_made_up_problem(plan, &options->kind, options->particles,
                                            options->targets, !options->targets);
        code = cli_check(rs_drawn_create(&drawn, 1));
        request = drawn.request;
    }
    if (code == CLI_OK && request.sources == 0)
        code = cli_error(CLI_USAGE, "there are no particles to tune on");
    if (code == CLI_OK)
        code =
            (options->rms_given ? find_tolerance : rank_variants)(options, tuner, plan, &request);
    rs_drawn_close(&drawn);
    io_particles_free(&file);
    regsum_plan_destroy(plan);
    return code;
}

int cli_tune(int argc, char **argv) {
    tune_options options = {0};
    const int code = parse(argc, argv, &options);
    if (code != CLI_OK)
        return code;
    const bool one_problem = options.shared.file || options.particles;
    cli_progress progress = cli_progress_start(!one_problem);
    rs_tuner tuner = {.progress = cli_progress_update, .progress_context = &progress};
    return one_problem ? tune_problem(&options, &tuner) : tune_machine(&options, &tuner);
}
