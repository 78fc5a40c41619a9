/* regsum advise: the cheapest run that meets a Hamiltonian error, and its command line. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "programs/regsum/commands.h"
#include "programs/regsum/read_system.h"

enum { DEFAULT_BUDGET = 30 };

typedef struct {
    cli_shared shared;
    run_model model;
    double time, error, budget;
    bool has_time, has_error;
} advise_options;

typedef struct {
    regsum_status status;
    regsum_kernel kernel;
    const char *integrator;
    size_t steps;
    double seconds, error, coverage;
    char *command; /* NULL if there is no run */
} advised_run;

static int parse(int argc, char **argv, advise_options *options) {
    const cli_option own[] = {
        {"time", "T", "the time to integrate for; negative runs backwards", .real = &options->time,
         .given = &options->has_time},
        {"error", "E", "the relative Hamiltonian error allowed at the end", .real = &options->error,
         .given = &options->has_error},
        {"budget", "SECONDS", "search for no longer than this (default 30)",
         .real = &options->budget},
        run_gravity_option(&options->model),
        run_coupling_option(&options->model),
        run_weights_option(&options->model),
        run_external_option(&options->model),
        {0},
    };
    const cli_syntax syntax = {
        .usage = "advise FILE --dim D --time T --error E [options]",
        .description = "Finds by pilot runs the order, eps, integrator and steps that reach this "
                       "error soonest on this\nmachine. Its last line is the `regsum run` command.",
        .operand = CLI_REQUIRED_FILE,
        .shared = (CLI_PLAN & ~(CLI_ORDER | CLI_EPS)) | CLI_BOX | CLI_SCREENING | CLI_COLUMNS |
                  CLI_OUTPUT | CLI_REPORT | CLI_JSON,
        .options = own,
    };
    const int code = cli_parse(argc, argv, &syntax, &options->shared);
    if (code != CLI_OK)
        return code;
    if (!options->has_time || !options->has_error)
        return cli_error(CLI_USAGE, "--%s is required", options->has_time ? "error" : "time");
    if (options->time == 0)
        return cli_error(CLI_USAGE, "--time must not be 0");
    if (options->error <= 0 || options->budget <= 0)
        return cli_error(CLI_USAGE, "--%s must be positive",
                         options->error <= 0 ? "error" : "budget");
    return CLI_OK;
}

/* ---- The command to paste ------------------------------------------------------------------ */

/* So that a POSIX shell reads it back as one word. */
static void print_word(FILE *stream, const char *word) {
    const char *plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+.,/:";
    if (word[strspn(word, plain)] == 0) {
        fputs(word, stream);
        return;
    }
    fputc('\'', stream);
    for (; *word; word++)
        if (*word == '\'')
            fputs("'\\''", stream);
        else
            fputc(*word, stream);
    fputc('\'', stream);
}

static void print_option(FILE *stream, bool given, const char *name, const char *value) {
    if (!given)
        return;
    fprintf(stream, " --%s ", name);
    print_word(stream, value);
}

static void print_command(FILE *stream, const advise_options *options, const advised_run *run) {
    const cli_shared *shared = &options->shared;
    const run_model *model = &options->model;
    const bool like_an_option = shared->file[0] == '-' && shared->file[1];
    fprintf(stream, "regsum run %s", like_an_option ? "./" : "");
    print_word(stream, shared->file);
    fprintf(stream, " --dim %d", run->kernel.dim);
    print_option(stream, shared->selection.columns, "columns", shared->selection.columns);
    print_option(stream, shared->selection.frame, "frame", shared->selection.frame);
    print_option(stream, shared->selection.types, "types", shared->selection.types);
    print_option(stream, shared->box_text, "box", shared->box_text);
    print_option(stream, shared->given & CLI_SCREENING, "screening",
                 io_format(shared->screening).text);
    print_option(stream, model->has_gravity, "gravity", io_format(model->gravity).text);
    print_option(stream, model->has_coupling, "coupling", io_format(model->coupling).text);
    print_option(stream, model->weights, "weights", model->weights);
    for (size_t i = 0; i < model->fields; i++)
        print_option(stream, true, "external", model->external[i]);
    print_option(stream, shared->given & CLI_TOL, "tol", io_format(shared->tolerance).text);
    print_option(stream, shared->given & CLI_VARIANT, "variant", shared->variant);
    print_option(stream, shared->given & CLI_THREADS, "threads", io_format(shared->threads).text);
    fprintf(stream, " --time %s --order %d --eps %s --integrator %s --steps %zu",
            io_format(options->time).text, run->kernel.order, io_format(run->kernel.eps).text,
            run->integrator, run->steps);
}

static int read_run(const advise_options *options, const regsum_advice *advice,
                    regsum_advice_choice choice, advised_run *run) {
    regsum_advice_settings(advice, choice, &run->kernel, &run->integrator, &run->steps);
    run->status =
        regsum_advice_forecast(advice, choice, &run->seconds, &run->error, &run->coverage);
    if (!run->integrator)
        return CLI_OK;
    size_t size = 0;
    FILE *stream = open_memstream(&run->command, &size);
    if (stream)
        print_command(stream, options, run);
    return cli_check(stream && fclose(stream) == 0 ? REGSUM_OK : REGSUM_ERROR_MEMORY);
}

/* ---- The answer ---------------------------------------------------------------------------- */

static json_t *run_as_json(const advised_run *run) {
    if (!run->command)
        return json_null();
    return json_pack("{s:i, s:f, s:I, s:s, s:o, s:o, s:f, s:b, s:o}", "order", run->kernel.order,
                     "eps", run->kernel.eps, "steps", (json_int_t)run->steps, "integrator",
                     run->integrator, "seconds", cli_json_number(run->seconds), "error",
                     cli_json_number(run->error), "coverage", run->coverage, "met",
                     run->status == REGSUM_OK, "command", cli_json_text(run->command));
}

static int print_json(FILE *stream, const advised_run *best, const advised_run *plain) {
    json_t *document = run_as_json(best);
    if (json_object_set_new(document, "order_0", run_as_json(plain)) == 0)
        return cli_print_json(stream, document);
    json_decref(document);
    return cli_check(REGSUM_ERROR_MEMORY);
}

static void print_row(FILE *stream, const char *name, const advised_run *run) {
    if (run->command)
        fprintf(stream, "%-8s %5d %9.3g  %-11s %11zu %9.3g %8.1e %7.3g%%\n", name,
                run->kernel.order, run->kernel.eps, run->integrator, run->steps, run->seconds,
                run->error, 100 * run->coverage);
}

static void print_comparison(FILE *stream, const advised_run *best, const advised_run *plain) {
    if (best->kernel.order == 0)
        fprintf(stream, "Order 0 is the best here.\n");
    else if (plain->status == REGSUM_ERROR_BUDGET)
        fprintf(stream, "The budget left no time to try order 0.\n");
    else if (plain->status != REGSUM_OK)
        fprintf(stream, "No run of order 0 that was tried meets the error.\n");
    else
        fprintf(stream, "Order 0 would take %.3g times as long%s.\n",
                plain->seconds / best->seconds,
                plain->coverage < 1 ? ", and far longer if a close pass follows its pilot" : "");
}

static void print_text(FILE *stream, const advised_run *best, const advised_run *plain) {
    fprintf(stream, "%-8s %5s %9s  %-11s %11s %9s %8s %8s\n", "", "order", "eps", "integrator",
            "steps", "seconds", "error", "piloted");
    print_row(stream, "best", best);
    print_row(stream, "order 0", plain);
    fputc('\n', stream);
    print_comparison(stream, best, plain);
    if (best->coverage == 1)
        fprintf(stream, "The pilots covered the whole time span.\n");
    else
        fprintf(stream,
                "The pilots covered the first %.3g%% of the time span, so a later close pass can "
                "defeat this advice.\nA larger --budget covers more.\n",
                100 * best->coverage);
    fprintf(stream, "\n%s\n", best->command);
}

static int print_answer(FILE *stream, const advise_options *options, const advised_run *best,
                        const advised_run *plain) {
    cli_progress_erase();
    if (isinf(best->error))
        return cli_error(CLI_USAGE, "every pilot diverged: --time %g is too long", options->time);
    const double rounded_up = 1.05 * best->error;
    if (best->status != REGSUM_OK)
        return cli_error(CLI_USAGE,
                         "--error %g cannot be reached, or needs a larger --budget%s; the best "
                         "found is %.2g, by: %s",
                         options->error, options->shared.tolerance > 0 ? " or a smaller --tol" : "",
                         rounded_up, best->command);
    if (options->shared.json)
        return print_json(stream, best, plain);
    print_text(stream, best, plain);
    return CLI_OK;
}

static int find_advice(const advise_options *options, const regsum_system *system,
                       regsum_advice **advice) {
    cli_progress progress = cli_progress_start(false);
    const regsum_status status = regsum_advise(advice, system, options->time, options->error,
                                               options->budget, cli_progress_update, &progress);
    if (status == REGSUM_ERROR_BUDGET)
        return cli_error(CLI_USAGE, "--budget %g: %s", options->budget, regsum_strerror(status));
    return cli_check(status);
}

int cli_advise(int argc, char **argv) {
    advise_options options = {.budget = DEFAULT_BUDGET};
    regsum_plan *plan = NULL;
    regsum_system *system = NULL;
    regsum_advice *advice = NULL;
    advised_run best = {0}, plain = {0};
    io_output output = {0};
    int code = parse(argc, argv, &options);
    if (code == CLI_OK)
        code = cli_create_plan(&options.shared, &plan);
    if (code == CLI_OK)
        code = cli_open_output(&output, options.shared.output);
    if (code == CLI_OK)
        code = cli_read_system(&options.model, &options.shared, plan, &system);
    if (code == CLI_OK)
        code = find_advice(&options, system, &advice);
    if (code == CLI_OK)
        code = read_run(&options, advice, REGSUM_ADVICE_BEST, &best);
    if (code == CLI_OK)
        code = read_run(&options, advice, REGSUM_ADVICE_ORDER_0, &plain);
    if (code == CLI_OK)
        code = print_answer(output.stream, &options, &best, &plain);
    free(best.command);
    free(plain.command);
    regsum_advice_destroy(advice);
    regsum_system_destroy(system);
    regsum_plan_destroy(plan);
    return cli_close_output(&output, code);
}
