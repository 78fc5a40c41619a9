/* regsum validate: every variant's worst error beside its bound. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "programs/cli/cli.h"
#include "programs/regsum/commands.h"
#include "validate/suite.h"

enum { QUICK_PARTICLES = 70 };

typedef struct {
    cli_shared shared;
    const char *targets, *weights;
    size_t particles;
    bool quick;
} validate_options;

static int parse(int argc, char **argv, validate_options *options) {
    const cli_option own[] = {
        {"particles", "N", "cut the built-in clouds to at most N particles",
         .count = &options->particles, .least = 2},
        {"quick", NULL, "tiny clouds, for an emulator; far-field paths may not run",
         .flag = &options->quick},
        {"targets", "FILE", "check the particles' field at these points",
         .text = &options->targets},
        {"weights", "FILE", "check the sum with this N x N matrix of weights",
         .text = &options->weights},
        {0},
    };
    const cli_syntax syntax = {
        .usage = "validate [options]\nvalidate FILE --dim D [options]",
        .description =
            "Checks every variant that this CPU runs against the scalar reference, on built-in\n"
            "clouds or on FILE, and exits with 1 if an error exceeds its bound. With no --tol,\n"
            "variants that use one are checked at 1e-6 too. Without FILE, a range of dimensions,\n"
            "orders and widths is tried for each of --dim, --order and --eps that is not given.",
        .operand = CLI_OPTIONAL_FILE,
        .shared = CLI_PLAN | CLI_COLUMNS | CLI_OUTPUT | CLI_JSON,
        .options = own,
    };
    const int code = cli_parse(argc, argv, &syntax, &options->shared);
    if (code != CLI_OK)
        return code;
    if (!options->shared.file &&
        (options->targets || options->weights || options->shared.selection.columns))
        return cli_error(CLI_USAGE, "--columns, --targets and --weights need a particle file");
    if (options->shared.file && (options->particles || options->quick))
        return cli_error(CLI_USAGE, "--particles and --quick are for the built-in clouds");
    if (options->targets && options->weights)
        return cli_error(CLI_USAGE, "--weights is for a self sum, and cannot go with --targets");
    return CLI_OK;
}

static int find_variant(const cli_shared *shared, const rs_variant **variant) {
    if (strcmp(shared->variant, "auto") == 0)
        return CLI_OK;
    *variant = rs_variant_find(shared->variant);
    regsum_status status = REGSUM_OK;
    if (!*variant)
        status = REGSUM_ERROR_VARIANT_UNKNOWN;
    else if (shared->kernel.dim)
        status = rs_variant_check(*variant, shared->kernel.dim, RS_SUITE_TOLERANCE);
    else if (!rs_variant_available(*variant))
        status = REGSUM_ERROR_VARIANT_CPU;
    if (status == REGSUM_OK)
        return CLI_OK;
    return cli_error(CLI_USAGE, "--variant %s: %s", shared->variant, regsum_strerror(status));
}

static int run_on_file(const validate_options *options, const rs_suite *suite, rs_tally *tallies) {
    io_particles sources, targets = {0};
    double *weights = NULL;
    int code = cli_read_particles(&options->shared, options->shared.file, &sources);
    if (code == CLI_OK && options->targets)
        code = cli_read_targets(&options->shared, options->targets, (cli_selection){0}, &targets);
    if (code == CLI_OK && options->weights)
        code = cli_read_weights(options->weights, sources.count, &weights);
    if (code == CLI_OK) {
        const io_particles *at = options->targets ? &targets : &sources;
        const rs_request request = {.sources = sources.count,
                                    .x = sources.x,
                                    .q = weights ? weights : sources.q,
                                    .targets = at->count,
                                    .at = at->x,
                                    .self = !options->targets,
                                    .dense = weights != NULL};
        code = cli_check(rs_suite_run_on(suite, options->shared.kernel, &request, tallies));
    }
    free(weights);
    io_particles_free(&sources);
    io_particles_free(&targets);
    return code;
}

static int run(const validate_options *options, rs_tally *tallies) {
    const cli_shared *shared = &options->shared;
    cli_progress progress = cli_progress_start(false);
    rs_suite suite = {
        .dim = shared->kernel.dim,
        .order = shared->given & CLI_ORDER ? &shared->kernel.order : NULL,
        .eps = shared->given & CLI_EPS ? &shared->kernel.eps : NULL,
        .tolerance = shared->tolerance,
        .threads = shared->threads,
        .most_particles =
            options->particles || !options->quick ? options->particles : QUICK_PARTICLES,
        .progress = cli_progress_update,
        .progress_context = &progress,
    };
    int code = find_variant(shared, &suite.variant);
    if (code == CLI_OK)
        code = shared->file ? run_on_file(options, &suite, tallies)
                            : cli_check(rs_suite_run(&suite, tallies));
    cli_progress_erase();
    return code;
}

static json_t *worst_case_json(const rs_worst_case *worst) {
    return json_pack("{so sf so ss ss si si sf}", "error", cli_json_number(worst->error.worst),
                     "bound", worst->error.bound, "norm_error", cli_json_number(worst->error.norm),
                     "cloud", worst->cloud, "shape", worst->shape, "dim", worst->kernel.dim,
                     "order", worst->kernel.order, "eps", worst->kernel.eps);
}

static int print_json(FILE *stream, const rs_tally *tallies, bool passed) {
    json_t *rows = json_array();
    for (size_t i = 0; i < rs_variant_count(); i++) {
        const rs_tally *tally = &tallies[i];
        if (tally->sums == 0)
            continue;
        json_array_append_new(rows, json_pack("{ss sb sI sI so so}", "name", rs_variant_at(i)->name,
                                              "passed", tally->failures == 0, "sums",
                                              (json_int_t)tally->sums, "failures",
                                              (json_int_t)tally->failures, "gradient",
                                              worst_case_json(&tally->gradient), "potential",
                                              worst_case_json(&tally->potential)));
    }
    return cli_print_json(stream, json_pack("{sb so}", "passed", passed, "variants", rows));
}

static void print_row(FILE *stream, const char *name, const rs_tally *tally) {
    const rs_error *gradient = &tally->gradient.error, *potential = &tally->potential.error;
    const bool potential_is_worse =
        isnan(potential->worst) ||
        potential->worst / potential->bound > gradient->worst / gradient->bound;
    const rs_worst_case *worst = potential_is_worse ? &tally->potential : &tally->gradient;
    fprintf(stream, "%-26s %8.1e %7.1e %9.1e %5.2g %7.1e %-4s %dD n=%d %s %s\n", name,
            gradient->worst, gradient->bound, potential->worst, potential->bound, gradient->norm,
            tally->failures ? "FAIL" : "ok", worst->kernel.dim, worst->kernel.order, worst->cloud,
            worst->shape);
}

static int print_results(FILE *stream, const rs_tally *tallies, bool json, size_t *failures) {
    size_t sums = 0;
    for (size_t i = 0; i < rs_variant_count(); i++) {
        sums += tallies[i].sums;
        *failures += tallies[i].failures;
    }
    if (sums == 0)
        return cli_error(CLI_USAGE, "nothing to check: the variant does not serve this sum");
    if (json)
        return print_json(stream, tallies, *failures == 0);
    fprintf(stream, "%-26s %8s %7s %9s %5s %7s %-4s %s\n", "variant", "gradient", "bound",
            "potential", "bound", "2-norm", "", "nearest its bound");
    for (size_t i = 0; i < rs_variant_count(); i++)
        if (tallies[i].sums)
            print_row(stream, rs_variant_at(i)->name, &tallies[i]);
    fprintf(stream, "%zu of %zu sums are within their bounds.\n", sums - *failures, sums);
    return CLI_OK;
}

int cli_validate(int argc, char **argv) {
    validate_options options = {0};
    int code = parse(argc, argv, &options);
    if (code != CLI_OK)
        return code;
    rs_tally *tallies = calloc(rs_variant_count(), sizeof *tallies);
    if (!tallies)
        return cli_check(REGSUM_ERROR_MEMORY);
    io_output output = {0};
    size_t failures = 0;
    code = cli_open_output(&output, options.shared.output);
    if (code == CLI_OK)
        code = run(&options, tallies);
    if (code == CLI_OK)
        code = print_results(output.stream, tallies, options.shared.json, &failures);
    code = cli_close_output(&output, code);
    free(tallies);
    if (code == CLI_OK && failures)
        return cli_error(CLI_FAILED, "validation failed: %zu sums exceed their bounds", failures);
    return code;
}
