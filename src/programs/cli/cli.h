/* What a subcommand works with: its plan, its input and its output. */
#ifndef REGSUM_CLI_CLI_H
#define REGSUM_CLI_CLI_H

#include <jansson.h>

#include "io/reader.h"
#include "io/state.h"
#include "io/streams/output.h"
#include "io/text/printing.h"
#include "programs/cli/errors.h"
#include "programs/cli/options.h"
#include "programs/cli/physics.h"
#include "programs/cli/program.h"
#include "programs/cli/progress.h"

/* The plan that the shared options describe. It needs --dim. On failure *plan is NULL.
 * With `--box file`, cli_take_box must follow. */
int cli_create_plan(const cli_shared *shared, regsum_plan **plan);

/* Reads `path` by --dim, which it needs, --columns, --frame and --eps, and prints what was assumed.
 */
int cli_read_for(io_purpose purpose, const cli_shared *shared, const char *path,
                 io_particles *particles);

/* The same, for a sum. */
int cli_read_particles(const cli_shared *shared, const char *path, io_particles *particles);

/* Reads the positions in a second file. What neither `own` nor the file settles is as for the
 * first. */
int cli_read_targets(const cli_shared *shared, const char *path, cli_selection own,
                     io_particles *targets);

/* Reads a count x count matrix, which the caller frees. */
int cli_read_weights(const char *path, size_t count, double **weights);

/* io_format_of_name for the file that an option such as "-o" names. Ask before the work starts. */
int cli_output_format(const char *option, const char *path, unsigned offered,
                      io_file_format *format);

/* Refuses types that the format has no place for. `type` may be NULL. */
int cli_check_types(io_file_format format, const uint32_t *type, size_t count);

/* io_writer_end, with its message. */
int cli_end_writer(io_writer *writer);

/* io_output_open and io_output_commit, with their messages. `code` is that of the work so far: the
 * output is committed if it is CLI_OK, else discarded and the code returned. */
int cli_open_output(io_output *output, const char *path);
int cli_close_output(io_output *output, int code);

/* A JSON number, or null if the value is not finite. */
json_t *cli_json_number(double value);

/* A JSON string, with U+FFFD for each byte that is not UTF-8; null for NULL. */
json_t *cli_json_text(const char *text);

/* Prints the document and frees it. NULL, as from a failed json_pack, is an error. */
int cli_print_json(FILE *stream, json_t *document);

#endif
