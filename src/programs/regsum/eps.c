/* regsum eps: the kernel's width for a smoothing error or a modelling error. */
#include "programs/regsum/commands.h"
#include "programs/regsum/read_system.h"

typedef struct {
    cli_shared shared;
    run_model model;
    double error, radius;
    bool smoothing, modelling, has_radius;
} eps_options;

static int parse(int argc, char **argv, eps_options *options) {
    const cli_option own[] = {
        {"smoothing-error", "E", "the integral of the gradient's error over a ball",
         .real = &options->error, .given = &options->smoothing},
        {"radius", "R", "that ball's radius (default 1; inf is all space)",
         .real = &options->radius, .infinite = true, .given = &options->has_radius},
        {"modelling-error", "E", "the relative error in the energy of FILE's particles",
         .real = &options->error, .given = &options->modelling},
        run_gravity_option(&options->model),
        run_coupling_option(&options->model),
        run_weights_option(&options->model),
        run_external_option(&options->model),
        {0},
    };
    const cli_syntax syntax = {
        .usage = "eps --dim D [--order N] --smoothing-error E [--radius R]\n"
                 "eps FILE --dim D [--order N] --modelling-error E [options]",
        .description = "Prints the eps at which the kernel of order N has this error against the "
                       "singular kernel.",
        .operand = CLI_OPTIONAL_FILE,
        .shared = (CLI_PLAN & ~CLI_EPS) | CLI_BOX | CLI_SCREENING | CLI_COLUMNS | CLI_OUTPUT |
                  CLI_REPORT | CLI_JSON,
        .options = own,
    };
    const int code = cli_parse(argc, argv, &syntax, &options->shared);
    if (code != CLI_OK)
        return code;
    if (options->smoothing == options->modelling)
        return cli_error(CLI_USAGE, "give exactly one of --smoothing-error and --modelling-error");
    if (options->error <= 0)
        return cli_error(CLI_USAGE, "--%s-error must be positive",
                         options->smoothing ? "smoothing" : "modelling");
    if (options->modelling && !options->shared.file)
        return cli_error(CLI_USAGE, "--modelling-error needs a particle file");
    if (options->modelling && options->has_radius)
        return cli_error(CLI_USAGE, "--radius goes with --smoothing-error");
    if (options->smoothing && (options->shared.file || run_model_is_given(&options->model)))
        return cli_error(CLI_USAGE, "--smoothing-error depends on no particles, force or weights");
    if (options->smoothing && rs_periodic_axes(options->shared.box) > 0)
        return cli_error(CLI_USAGE, "--smoothing-error is that of one particle in free space: "
                                    "--box goes with --modelling-error");
    if (options->smoothing && !(options->radius > options->error))
        return cli_error(CLI_USAGE, "--radius must be larger than --smoothing-error");
    return CLI_OK;
}

static int solve_for_modelling_error(const eps_options *options, regsum_plan *plan, double *eps) {
    regsum_system *system = NULL;
    int code = cli_read_system(&options->model, &options->shared, plan, &system);
    if (code == CLI_OK)
        code = cli_check(regsum_eps_for_modelling_error(system, options->error, eps));
    regsum_system_destroy(system);
    return code;
}

static int solve_and_print(const eps_options *options, regsum_plan *plan, FILE *stream) {
    const regsum_kernel kernel = options->shared.kernel;
    double eps = 0;
    const int code = options->modelling ? solve_for_modelling_error(options, plan, &eps)
                                        : cli_check(regsum_eps_for_screened_smoothing_error(
                                              kernel.dim, kernel.order, options->shared.screening,
                                              options->error, options->radius, &eps));
    if (code != CLI_OK)
        return code;
    if (options->shared.json)
        return cli_print_json(
            stream,
            json_pack("{s:i, s:i, s:f, s:f}", "dim", kernel.dim, "order", kernel.order, "eps", eps,
                      options->modelling ? "modelling_error" : "smoothing_error", options->error));
    fprintf(stream, "%s\n", io_format(eps).text);
    return CLI_OK;
}

int cli_eps(int argc, char **argv) {
    eps_options options = {.radius = 1};
    regsum_plan *plan = NULL;
    io_output output = {0};
    int code = parse(argc, argv, &options);
    if (code == CLI_OK)
        code = cli_create_plan(&options.shared, &plan);
    if (code == CLI_OK)
        code = cli_open_output(&output, options.shared.output);
    if (code == CLI_OK)
        code = solve_and_print(&options, plan, output.stream);
    regsum_plan_destroy(plan);
    return cli_close_output(&output, code);
}
