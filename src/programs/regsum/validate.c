/* regsum validate: every variant's worst error beside its bound. */
#include <stdlib.h>
#include <string.h>

#include "programs/cli/cli.h"
#include "programs/regsum/commands.h"
#include "programs/regsum/tallies.h"

enum { QUICK_PARTICLES = 70 };

typedef struct {
    cli_shared shared;
    const char *targets, *weights;
    size_t particles;
    bool quick, hessian;
} validate_options;

static int parse(int argc, char **argv, validate_options *options) {
    const cli_option own[] = {
        {"particles", "N", "cut the built-in clouds to at most N particles",
         .count = &options->particles, .least = 2},
        {"quick", NULL, "tiny clouds, for an emulator; far-field paths may not run",
         .flag = &options->quick},
        {"hessian", NULL, "check Hessians too; without FILE, only sums that have them",
         .flag = &options->hessian},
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
            "variants that use one are checked at 1e-6 too. Without FILE, a range is tried for\n"
            "each of --dim, --order, --eps, --box and --screening that is not given, with and\n"
            "without Hessians and a width for each particle.",
        .operand = CLI_OPTIONAL_FILE,
        .shared = CLI_PLAN | CLI_BOX | CLI_SCREENING | CLI_WIDTHS | CLI_COLUMNS | CLI_OUTPUT |
                  CLI_REPORT | CLI_JSON,
        .options = own,
    };
    const int code = cli_parse(argc, argv, &syntax, &options->shared);
    if (code != CLI_OK)
        return code;
    if (!options->shared.file &&
        (options->targets || options->weights || options->shared.selection.columns))
        return cli_error(CLI_USAGE, "--columns, --targets and --weights need a particle file");
    if (!options->shared.file && options->shared.widths)
        return cli_error(CLI_USAGE, "--eps %s needs a particle file", options->shared.widths);
    if (options->shared.file && (options->particles || options->quick))
        return cli_error(CLI_USAGE, "--particles and --quick are for the built-in clouds");
    if (options->targets && options->weights)
        return cli_error(CLI_USAGE, "--weights is for a self sum, and cannot go with --targets");
    const cli_shared *shared = &options->shared;
    if (options->weights && (options->hessian || shared->widths || shared->screening > 0 ||
                             shared->box_from_file || rs_periodic_axes(shared->box)))
        return cli_error(
            CLI_USAGE,
            "--weights takes no --hessian, --box, --screening or --eps for each particle");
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
                                    .dense = weights != NULL,
                                    .eps = sources.eps,
                                    .target_eps = targets.eps};
        const rs_physics physics = cli_physics(&options->shared, &sources);
        code = cli_check(rs_suite_run_on(suite, &physics, &request, tallies));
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
        .range = {.dim = shared->kernel.dim,
                  .order = shared->given & CLI_ORDER ? &shared->kernel.order : NULL,
                  .eps = shared->given & CLI_EPS ? &shared->kernel.eps : NULL,
                  .screening = shared->given & CLI_SCREENING ? &shared->screening : NULL,
                  .box = shared->given & CLI_BOX ? shared->box : NULL,
                  .hessian = options->hessian,
                  .most_particles =
                      options->particles || !options->quick ? options->particles : QUICK_PARTICLES,
                  .few_boxes = options->quick},
        .tolerance = shared->tolerance,
        .threads = shared->threads,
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
        code = cli_print_tallies(output.stream, tallies, options.shared.json, &failures);
    code = cli_close_output(&output, code);
    free(tallies);
    if (code == CLI_OK && failures)
        return cli_error(CLI_FAILED, "validation failed: %zu sums exceed their bounds", failures);
    return code;
}
