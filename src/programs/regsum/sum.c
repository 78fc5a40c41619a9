/* regsum sum: the field at each particle, or at other points. */
#include "programs/regsum/sum.h"
#include "programs/regsum/commands.h"

#include <stdlib.h>
#include <string.h>

#include "plan/plan.h"
#include "programs/cli/cli.h"
#include "programs/cli/interrupt.h"

typedef struct {
    cli_shared shared;
    const char *targets, *weights;
    cli_selection of_targets;
    bool potential, vortex;
} sum_options;

typedef struct {
    io_particles sources, targets;
    double *weights;
} sum_input;

static bool is_standard_input(const char *path) {
    return path && strcmp(path, "-") == 0;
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
                       "m; - is standard input.\nWith -o NAME.npy the result is a NumPy array.",
        .operand = CLI_REQUIRED_FILE,
        .shared = CLI_PLAN | CLI_COLUMNS | CLI_OUTPUT,
        .options = own,
    };
    const int code = cli_parse(argc, argv, &syntax, &options->shared);
    if (code != CLI_OK)
        return code;
    if (options->targets && options->weights)
        return cli_error(CLI_USAGE, "--weights is for a self sum, and cannot go with --targets");
    const cli_selection *own_selection = &options->of_targets;
    if (!options->targets &&
        (own_selection->columns || own_selection->frame || own_selection->types))
        return cli_error(CLI_USAGE, "--target-%s needs --targets",
                         own_selection->columns ? "columns"
                         : own_selection->frame ? "frame"
                                                : "types");
    if (options->vortex && (options->weights || options->potential))
        return cli_error(CLI_USAGE, "--vortex gives a velocity, and cannot go with --%s",
                         options->weights ? "weights" : "potential");
    if (is_standard_input(options->shared.file) &&
        (is_standard_input(options->targets) || is_standard_input(options->weights)))
        return cli_error(CLI_USAGE, "only one file can come from standard input");
    return CLI_OK;
}

static int read_input(const sum_options *options, sum_input *input) {
    const io_purpose purpose = options->vortex    ? IO_FOR_VORTEX_SUM
                               : options->weights ? IO_FOR_POSITIONS
                                                  : IO_FOR_SUM;
    const int code = cli_read_for(purpose, &options->shared, options->shared.file, &input->sources);
    if (code != CLI_OK)
        return code;
    if (options->weights)
        return cli_read_weights(options->weights, input->sources.count, &input->weights);
    if (!options->targets)
        return CLI_OK;
    return cli_read_targets(&options->shared, options->targets, options->of_targets,
                            &input->targets);
}

static void write_field(const io_output *output, const rs_request *request, size_t dim,
                        bool vortex) {
    char columns[32];
    snprintf(columns, sizeof columns, "%.*s%s", (int)(3 * dim - 1),
             vortex ? "vx,vy,vz" : "gx,gy,gz", request->potential ? ",potential" : "");
    const io_writer writer = io_write_field(output, columns, request->targets);
    if (!request->potential) {
        io_writer_add_rows(&writer, request->gradient, request->targets);
        return;
    }
    for (size_t j = 0; j < request->targets && !ferror(output->stream); j++) {
        double row[4];
        memcpy(row, request->gradient + j * dim, dim * sizeof *row);
        row[dim] = request->potential[j];
        io_writer_add(&writer, row);
    }
}

static int sum_and_write(const sum_options *options, const sum_input *input, regsum_plan *plan,
                         const cli_summations *summations, const io_output *output) {
    const size_t dim = (size_t)options->shared.kernel.dim;
    const io_particles *targets = options->targets ? &input->targets : &input->sources;
    double *field = calloc(targets->count, (dim + options->potential) * sizeof *field);
    if (!field)
        return cli_check(REGSUM_ERROR_MEMORY);
    const rs_request request = {
        .sources = input->sources.count,
        .x = input->sources.x,
        .q = options->vortex  ? input->sources.gamma
             : input->weights ? input->weights
                              : input->sources.q,
        .targets = targets->count,
        .at = targets->x,
        .self = !options->targets,
        .dense = input->weights != NULL,
        .gradient = field,
        .potential = options->potential ? field + targets->count * dim : NULL,
    };
    cli_progress progress = cli_progress_start(false);
    if (progress.terminal)
        regsum_plan_set_progress(plan, cli_progress_update, &progress);
    cli_summation *summation = options->vortex ? summations->velocity : summations->field;
    const int code = cli_check(summation(summations->context, plan, &request));
    regsum_plan_set_progress(plan, NULL, NULL);
    cli_progress_erase();
    if (code == CLI_OK)
        write_field(output, &request, dim, options->vortex);
    free(field);
    return code;
}

int cli_sum_with(int argc, char **argv, const cli_summations *summations) {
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
        code = cli_open_output(&output, options.shared.output);
    if (code == CLI_OK) {
        cli_interrupt_discards(&output);
        code = sum_and_write(&options, &input, plan, summations, &output);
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

static regsum_status induce_here(void *context, regsum_plan *plan, const rs_request *request) {
    (void)context;
    return regsum_vortex_velocity(plan, request->sources, request->x, request->q, request->targets,
                                  request->self ? NULL : request->at, request->gradient);
}

int cli_sum(int argc, char **argv) {
    return cli_sum_with(argc, argv, &(cli_summations){sum_here, induce_here, NULL});
}
