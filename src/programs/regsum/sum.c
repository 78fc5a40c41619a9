/* regsum sum: the field at each particle, or at other points. */
#include "programs/regsum/sum.h"
#include "programs/regsum/commands.h"

#include <stdlib.h>
#include <string.h>

#include "plan/plan.h"
#include "programs/cli/cli.h"

typedef struct {
    cli_shared shared;
    const char *targets, *target_columns, *weights;
    bool potential;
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
         .text = &options->target_columns},
        {"weights", "FILE", "an N x N matrix, whose entry (j, k) takes the place of q_k",
         .text = &options->weights},
        {"potential", NULL, "add a column with the potential", .flag = &options->potential},
        {0},
    };
    const cli_syntax syntax = {
        .usage = "sum FILE --dim D [options]",
        .description = "For each particle j, prints the sum over k != j of q_k grad G(x_j - x_k), "
                       "as CSV:\ngx[,gy[,gz]][,potential]. FILE has the columns x, y, z and q or "
                       "m; - is standard input.",
        .operand = CLI_REQUIRED_FILE,
        .shared = CLI_PLAN | CLI_COLUMNS | CLI_OUTPUT,
        .options = own,
    };
    const int code = cli_parse(argc, argv, &syntax, &options->shared);
    if (code != CLI_OK)
        return code;
    if (options->targets && options->weights)
        return cli_error(CLI_USAGE, "--weights is for a self sum, and cannot go with --targets");
    if (options->target_columns && !options->targets)
        return cli_error(CLI_USAGE, "--target-columns needs --targets");
    if (is_standard_input(options->shared.file) &&
        (is_standard_input(options->targets) || is_standard_input(options->weights)))
        return cli_error(CLI_USAGE, "only one file can come from standard input");
    return CLI_OK;
}

static int read_input(const sum_options *options, sum_input *input) {
    const int code = cli_read_particles(&options->shared, options->shared.file, &input->sources);
    if (code != CLI_OK)
        return code;
    if (options->weights)
        return cli_read_weights(options->weights, input->sources.count, &input->weights);
    if (!options->targets)
        return CLI_OK;
    return cli_read_targets(&options->shared, options->targets, options->target_columns,
                            &input->targets);
}

static void write_field(FILE *stream, const rs_request *request, size_t dim) {
    static const char *const headers[] = {"gx", "gx,gy", "gx,gy,gz"};
    fprintf(stream, "%s%s\n", headers[dim - 1], request->potential ? ",potential" : "");
    for (size_t j = 0; j < request->targets && !ferror(stream); j++) {
        double row[4];
        memcpy(row, request->gradient + j * dim, dim * sizeof *row);
        if (request->potential)
            row[dim] = request->potential[j];
        io_write_row(stream, row, dim + (request->potential != NULL), ',');
    }
}

static int sum_and_write(const sum_options *options, const sum_input *input, regsum_plan *plan,
                         cli_summation *summation, void *context, FILE *stream) {
    const size_t dim = (size_t)options->shared.kernel.dim;
    const io_particles *targets = options->targets ? &input->targets : &input->sources;
    double *field = calloc(targets->count, (dim + options->potential) * sizeof *field);
    if (!field)
        return cli_check(REGSUM_ERROR_MEMORY);
    const rs_request request = {
        .sources = input->sources.count,
        .x = input->sources.x,
        .q = input->weights ? input->weights : input->sources.q,
        .targets = targets->count,
        .at = targets->x,
        .self = !options->targets,
        .dense = input->weights != NULL,
        .gradient = field,
        .potential = options->potential ? field + targets->count * dim : NULL,
    };
    const int code = cli_check(summation(context, plan, &request));
    if (code == CLI_OK)
        write_field(stream, &request, dim);
    free(field);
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
        code = cli_open_output(&output, options.shared.output);
    if (code == CLI_OK)
        code = sum_and_write(&options, &input, plan, summation, context, output.stream);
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
