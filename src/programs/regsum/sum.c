/* regsum sum: the field at each particle, or at other points. */
#include "programs/regsum/sum.h"
#include "programs/regsum/commands.h"

#include <stdlib.h>
#include <string.h>

#include "plan/plan.h"
#include "plan/vortex.h"
#include "programs/cli/interrupt.h"
#include "programs/regsum/own_terms.h"
#include "programs/regsum/sum_output.h"

enum { LONG_SUM_SECONDS = 10 };

typedef struct {
    cli_shared shared;
    const char *targets, *weights;
    cli_selection of_targets;
    bool potential, hessian, vortex, gravity;
    double newton;
    io_file_format format;
} sum_options;

typedef struct {
    io_particles sources, targets;
    double *weights;
} sum_input;

static bool is_standard_input(const char *path) {
    return path && strcmp(path, "-") == 0;
}

static int check_combination(const sum_options *options) {
    const cli_shared *shared = &options->shared;
    if (options->targets && options->weights)
        return cli_error(CLI_USAGE, "--weights is for a self sum, and cannot go with --targets");
    const cli_selection *own = &options->of_targets;
    if (!options->targets && (own->columns || own->frame || own->types))
        return cli_error(CLI_USAGE, "--target-%s needs --targets",
                         own->columns ? "columns"
                         : own->frame ? "frame"
                                      : "types");
    const char *not_for_vortices = options->weights        ? "weights"
                                   : options->potential    ? "potential"
                                   : options->gravity      ? "gravity"
                                   : shared->screening > 0 ? "screening"
                                                           : NULL;
    if (options->vortex && not_for_vortices)
        return cli_error(CLI_USAGE, "--vortex gives a velocity, and cannot go with --%s",
                         not_for_vortices);
    const char *not_for_weights = options->hessian        ? "--hessian"
                                  : shared->screening > 0 ? "--screening"
                                  : shared->widths        ? "an --eps for each particle"
                                  : shared->box_from_file || rs_periodic_axes(shared->box) ? "--box"
                                                                                           : NULL;
    if (options->weights && not_for_weights)
        return cli_error(CLI_USAGE, "--weights cannot go with %s", not_for_weights);
    if (is_standard_input(shared->file) &&
        (is_standard_input(options->targets) || is_standard_input(options->weights)))
        return cli_error(CLI_USAGE, "only one file can come from standard input");
    return CLI_OK;
}

static int parse(int argc, char **argv, sum_options *options) {
    const cli_option own[] = {
        {"targets", "FILE", "give the field at these points, from every particle",
         .text = &options->targets},
        {"target-columns", "LIST", "the targets' columns (default: their header, else --columns)",
         .text = &options->of_targets.columns},
        {"target-frame", "K", "the targets' frame (default: --frame)",
         .text = &options->of_targets.frame},
        {"target-types", "LIST", "the targets' particle types (default: --types)",
         .text = &options->of_targets.types},
        {"weights", "FILE", "an N x N matrix, whose entry (j, k) takes the place of q_k",
         .text = &options->weights},
        {"potential", NULL, "add a column with the potential", .flag = &options->potential},
        {"hessian", NULL,
         "add the second derivatives hxx,hxy,hxz,hyy,hyz,hzz; with\n--vortex, the velocity's "
         "gradient dvx_dx,dvx_dy,...",
         .flag = &options->hessian},
        {"gravity", "G",
         "give the accelerations ax,ay,az that the masses cause, and\nthe gravitational potential "
         "and its Hessian",
         .real = &options->newton, .given = &options->gravity},
        {"vortex", NULL,
         "give the velocity vx,vy[,vz] that vortices induce, from\ngamma in 2D and "
         "gamma_x,gamma_y,gamma_z in 3D",
         .flag = &options->vortex},
        {0},
    };
    const cli_syntax syntax = {
        .usage = "sum FILE --dim D [options]",
        .description = "For each particle j, prints the sum over k != j of q_k grad G(x_j - x_k), "
                       "as CSV:\ngx[,gy[,gz]][,potential]. FILE has the columns x, y, z and q or "
                       "m; - is standard input.\n-o writes what its name says: .csv, .tsv, .npy, "
                       ".xyz or .hdf5.",
        .operand = CLI_REQUIRED_FILE,
        .shared = CLI_PLAN | CLI_COLUMNS | CLI_OUTPUT | CLI_BOX | CLI_SCREENING | CLI_WIDTHS,
        .options = own,
    };
    int code = cli_parse(argc, argv, &syntax, &options->shared);
    if (code == CLI_OK)
        code = check_combination(options);
    return code == CLI_OK
               ? cli_output_format("-o", options->shared.output, IO_ANY_FORMAT, &options->format)
               : code;
}

static int read_input(const sum_options *options, sum_input *input) {
    const char *file = options->shared.file;
    const io_purpose purpose = options->vortex    ? IO_FOR_VORTEX_SUM
                               : options->weights ? IO_FOR_POSITIONS
                               : options->gravity ? IO_FOR_GRAVITY_SUM
                                                  : IO_FOR_SUM;
    const int code = cli_read_for(purpose, &options->shared, file, &input->sources);
    if (code != CLI_OK)
        return code;
    const io_particles *sources = &input->sources;
    if (purpose == IO_FOR_GRAVITY_SUM && sources->has_charges && !sources->has_masses)
        return cli_error(CLI_USAGE,
                         "--gravity takes the masses, and %s has only charges: if those are "
                         "the masses, give their column as in --columns m=q",
                         file);
    if (options->gravity)
        cli_note_law_of_gravity(options->shared.kernel.dim);
    if (options->weights)
        return cli_read_weights(options->weights, sources->count, &input->weights);
    if (!options->targets)
        return CLI_OK;
    return cli_read_targets(&options->shared, options->targets, options->of_targets,
                            &input->targets);
}

static const io_particles *targets_of(const sum_input *input) {
    return input->targets.count ? &input->targets : &input->sources;
}

/* Without its outputs. `vortex_weights` are the strengths, as sets. */
static rs_request request_of(const sum_options *options, const sum_input *input,
                             const double *vortex_weights) {
    const io_particles *sources = &input->sources, *targets = targets_of(input);
    const double *q = options->vortex    ? vortex_weights
                      : options->weights ? input->weights
                      : options->gravity ? sources->m
                                         : sources->q;
    rs_request request = rs_request_at(sources->count, sources->x, q, targets->count, targets->x);
    request.self = !options->targets;
    request.dense = options->weights != NULL;
    request.eps = sources->eps;
    request.target_eps = input->targets.eps;
    request.sets = options->vortex ? rs_vortex_sets(options->shared.kernel.dim) : 1;
    return request;
}

static int sum_with_progress(const sum_options *options, regsum_plan *plan,
                             const rs_request *request, cli_summation *summation, void *context) {
    cli_progress progress = cli_progress_start(false);
    if (progress.terminal)
        regsum_plan_set_progress(plan, cli_progress_update, &progress);
    const int code = cli_check(summation(context, plan, request));
    regsum_plan_set_progress(plan, NULL, NULL);
    cli_progress_erase();
    if (code == CLI_OK && progress.terminal && cli_progress_elapsed(&progress) > LONG_SUM_SECONDS &&
        options->shared.tolerance == 0 && !options->weights && !options->vortex)
        cli_note("this sum was at full accuracy, and --tol would make it faster: `regsum tune %s "
                 "--rms E`, with the same kernel, finds the loosest for a relative error E",
                 is_standard_input(options->shared.file) ? "FILE" : options->shared.file);
    return code;
}

static int sum_and_write(const sum_options *options, const sum_input *input, regsum_plan *plan,
                         cli_summation *summation, void *context, FILE *stream) {
    const int dim = options->shared.kernel.dim;
    const size_t sets = options->vortex ? rs_vortex_sets(dim) : 1;
    const size_t rows = sets * targets_of(input)->count;
    const unsigned wanted = 1U << REGSUM_GRADIENT |
                            (unsigned)options->potential << REGSUM_POTENTIAL |
                            (unsigned)options->hessian << REGSUM_HESSIAN;
    const size_t outputs = rows * rs_outputs_size(wanted, (size_t)dim);
    double *memory =
        calloc(outputs + (options->vortex ? sets * input->sources.count : 0) + 1, sizeof *memory);
    if (!memory)
        return cli_check(REGSUM_ERROR_MEMORY);
    if (options->vortex)
        rs_vortex_weights(dim, input->sources.count, input->sources.gamma, memory + outputs);
    rs_request request = request_of(options, input, memory + outputs);
    rs_request_set_outputs(&request, rs_outputs_in(memory, wanted, (size_t)dim, rows));
    sum_note_own_terms(options->shared.kernel, &request);
    int code = sum_with_progress(options, plan, &request, summation, context);
    const sum_output output = {options->vortex    ? SUM_VORTEX
                               : options->gravity ? SUM_GRAVITY
                                                  : SUM_GRADIENT,
                               options->newton, options->format, plan->physics, targets_of(input)};
    if (code == CLI_OK)
        code = sum_write(stream, &output, rs_request_outputs(&request));
    free(memory);
    return code;
}

int cli_sum_with(int argc, char **argv, cli_summation *summation, void *context) {
    sum_options options = {0};
    sum_input input = {0};
    regsum_plan *plan = NULL;
    io_output output = {0};
    int code = parse(argc, argv, &options);
    if (code == CLI_OK)
        code = cli_create_plan(&options.shared, &plan);
    if (code == CLI_OK)
        code = read_input(&options, &input);
    if (code == CLI_OK)
        code = cli_take_box(&options.shared, &input.sources, plan);
    if (code == CLI_OK)
        code = cli_check_types(options.format, targets_of(&input)->type, targets_of(&input)->count);
    if (code == CLI_OK)
        code = cli_open_output(&output, options.shared.output);
    if (code == CLI_OK) {
        cli_interrupt_discards(&output);
        code = sum_and_write(&options, &input, plan, summation, context, output.stream);
        cli_interrupt_discards(NULL);
    }
    code = cli_close_output(&output, code);
    io_particles_free(&input.sources);
    io_particles_free(&input.targets);
    free(input.weights);
    regsum_plan_destroy(plan);
    return code;
}

static regsum_status sum_here(void *context, regsum_plan *plan, const rs_request *request) {
    (void)context;
    return rs_plan_run(plan, request);
}

int cli_sum(int argc, char **argv) {
    return cli_sum_with(argc, argv, sum_here, NULL);
}
