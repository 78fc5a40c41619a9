#include "programs/cli/cli.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "plan/plan.h"

enum { MAX_FRAME_DIGITS = 15 };

static int require_dim(const cli_shared *shared) {
    if (shared->kernel.dim != 0)
        return CLI_OK;
    return cli_error(CLI_USAGE, "--dim is required: 1, 2 or 3 (planar gravity is --dim 3)");
}

static int configure_plan(const cli_shared *shared, regsum_plan *plan) {
    regsum_status status = regsum_plan_set_threads(plan, shared->threads);
    if (status == REGSUM_OK)
        status = regsum_plan_set_tolerance(plan, shared->tolerance);
    if (status != REGSUM_OK)
        return cli_check(status);
    status = regsum_plan_set_variant(plan, shared->variant);
    if (status == REGSUM_OK)
        return CLI_OK;
    return cli_error(CLI_USAGE, "--variant %s: %s%s", shared->variant, regsum_strerror(status),
                     status == REGSUM_ERROR_VARIANT_APPROXIMATE ? " (--tol)" : "");
}

int cli_create_plan(const cli_shared *shared, regsum_plan **plan) {
    *plan = NULL;
    int code = require_dim(shared);
    const rs_physics physics = cli_physics(shared, NULL);
    if (code == CLI_OK)
        code = cli_check(rs_plan_create_for(plan, &physics));
    if (code == CLI_OK)
        code = configure_plan(shared, *plan);
    if (code != CLI_OK) {
        regsum_plan_destroy(*plan);
        *plan = NULL;
    }
    return code;
}

static int parse_frame(const char *text, const char *prefix, io_frame *frame) {
    if (!text)
        return CLI_OK;
    const size_t digits = strspn(text, "0123456789");
    if (strcmp(text, "all") == 0)
        frame->choice = IO_ALL_FRAMES;
    else if (strcmp(text, "-1") == 0)
        frame->choice = IO_LAST_FRAME;
    else if (!text[digits] && digits <= MAX_FRAME_DIGITS)
        *frame = (io_frame){IO_FRAME_AT, strtoull(text, NULL, 10)};
    else
        return cli_error(
            CLI_USAGE, "--%sframe must be a whole number from 0, -1 for the last, or all, not '%s'",
            prefix, text);
    return CLI_OK;
}

static int parse_types(const char *text, const char *prefix, unsigned *types) {
    for (const char *rest = text; rest;) {
        char *end = NULL;
        const long type = strtol(rest, &end, 10);
        if (end == rest || (*end && *end != ',') || type < 0 || type >= IO_MAX_TYPES)
            return cli_error(CLI_USAGE,
                             "--%stypes must list numbers from 0 to %d, as 1,4, not '%s'", prefix,
                             IO_MAX_TYPES - 1, text);
        *types |= 1U << type;
        rest = *end ? end + 1 : NULL;
    }
    return CLI_OK;
}

/* `prefix` starts the names of the options that gave the selection. */
static int read_particles(const cli_shared *shared, const char *path, cli_selection selection,
                          const char *prefix, io_layout layout, io_particles *particles) {
    *particles = (io_particles){0};
    layout.dim = shared->kernel.dim;
    layout.columns = selection.columns;
    int code = require_dim(shared);
    if (code == CLI_OK)
        code = parse_frame(selection.frame, prefix, &layout.frame);
    if (code == CLI_OK)
        code = parse_types(selection.types, prefix, &layout.types);
    if (code != CLI_OK)
        return code;
    io_error error;
    if (!io_particles_read(path, layout, particles, &error))
        return cli_error(CLI_USAGE, "%s", error.message);
    if (*particles->note)
        cli_note("%s", particles->note);
    return CLI_OK;
}

static void note_forgotten_eps(const cli_shared *shared) {
    if (shared->kernel.order > 0 && shared->given & CLI_ORDER &&
        shared->offered & ~shared->given & CLI_EPS)
        cli_note("--order %d with no --eps is the singular kernel, which is the same at every "
                 "order: give the width with --eps E, or --eps 0 to keep this",
                 shared->kernel.order);
}

static const char *name_of(const char *path) {
    return strcmp(path, "-") == 0 ? "standard input" : path;
}

int cli_read_for(io_purpose purpose, const cli_shared *shared, const char *path,
                 io_particles *particles) {
    if (shared->kernel.dim == 1 &&
        (purpose == IO_FOR_VORTEX_SUM || purpose == IO_FOR_VORTEX_MOTION)) {
        *particles = (io_particles){0};
        return cli_error(CLI_USAGE,
                         "--vortex needs --dim 2 or 3: there are no vortices in --dim 1");
    }
    const unsigned open = shared->offered & ~shared->given;
    const bool by_type = cli_has_widths_by_type(shared);
    const io_layout layout = {.purpose = purpose,
                              .widths = shared->widths && !by_type ? IO_WIDTHS : IO_NO_WIDTHS,
                              .uses_types = by_type,
                              .box_is_open = open & CLI_BOX,
                              .eps_is_open = open & CLI_EPS && shared->offered & CLI_WIDTHS};
    int code = read_particles(shared, path, shared->selection, "", layout, particles);
    if (code == CLI_OK)
        code = cli_check_file_box(shared, name_of(path), particles);
    if (code == CLI_OK && by_type)
        code = cli_give_widths_by_type(shared, name_of(path), particles);
    if (code == CLI_OK)
        note_forgotten_eps(shared);
    else
        io_particles_free(particles);
    return code;
}

int cli_read_particles(const cli_shared *shared, const char *path, io_particles *particles) {
    return cli_read_for(IO_FOR_SUM, shared, path, particles);
}

int cli_read_targets(const cli_shared *shared, const char *path, cli_selection own,
                     io_particles *targets) {
    const cli_selection *sources = &shared->selection;
    const cli_selection selection = {own.columns ? own.columns : sources->columns,
                                     own.frame ? own.frame : sources->frame,
                                     own.types ? own.types : sources->types};
    const io_layout layout = {.purpose = IO_FOR_POSITIONS,
                              .widths = shared->widths ? IO_ANY_WIDTHS : IO_NO_WIDTHS,
                              .borrowed_columns = !own.columns,
                              .borrowed_frame = !own.frame,
                              .borrowed_types = !own.types};
    const int code = read_particles(shared, path, selection, "target-", layout, targets);
    if (code != CLI_OK || !shared->widths)
        return code;
    if (cli_has_widths_by_type(shared) && targets->type)
        return cli_give_widths_by_type(shared, name_of(path), targets);
    if (!targets->eps)
        cli_note("%s has no widths, so the targets are points, and a source of width eps acts on "
                 "them with eps / sqrt(2) (--target-columns eps=E gives them one)",
                 name_of(path));
    return CLI_OK;
}

int cli_read_weights(const char *path, size_t count, double **weights) {
    io_error error;
    *weights = io_weights_read(path, count, &error);
    return *weights ? CLI_OK : cli_error(CLI_USAGE, "%s", error.message);
}

int cli_output_format(const char *option, const char *path, unsigned offered,
                      io_file_format *format) {
    io_error error;
    return io_format_of_name(path, offered, format, &error)
               ? CLI_OK
               : cli_error(CLI_USAGE, "%s %s", option, error.message);
}

int cli_check_types(io_file_format format, const uint32_t *type, size_t count) {
    for (size_t j = 0; format == IO_HDF5 && type && j < count; j++)
        if (type[j] >= IO_MAX_TYPES)
            return cli_error(CLI_USAGE,
                             "particle %zu has type %u, but a snapshot's types end at %d: write "
                             "another format, or give all one type with --columns type=1",
                             j + 1, type[j], IO_MAX_TYPES - 1);
    return CLI_OK;
}

int cli_end_writer(io_writer *writer) {
    io_error error;
    return io_writer_end(writer, &error) ? CLI_OK : cli_error(CLI_FAILED, "%s", error.message);
}

int cli_open_output(io_output *output, const char *path) {
    io_error error;
    return io_output_open(output, path, &error) ? CLI_OK
                                                : cli_error(CLI_USAGE, "%s", error.message);
}

int cli_close_output(io_output *output, int code) {
    if (code != CLI_OK) {
        io_output_discard(output);
        return code;
    }
    io_error error;
    return io_output_commit(output, &error) ? CLI_OK : cli_error(CLI_FAILED, "%s", error.message);
}

json_t *cli_json_number(double value) {
    return isfinite(value) ? json_real(value) : json_null();
}

/* The length of the UTF-8 character at the start of the text, or 0. Jansson is the judge. */
static size_t character_length(const char *text) {
    for (size_t length = 1; length <= 4 && text[length - 1]; length++) {
        json_t *character = json_stringn(text, length);
        if (character) {
            json_decref(character);
            return length;
        }
    }
    return 0;
}

json_t *cli_json_text(const char *text) {
    if (!text)
        return json_null();
    static const char replacement[] = "\xEF\xBF\xBD";
    char *clean = malloc(strlen(text) * strlen(replacement) + 1);
    if (!clean)
        return NULL;
    char *end = clean;
    while (*text) {
        const size_t length = character_length(text);
        end = length ? (char *)memcpy(end, text, length) + length : stpcpy(end, replacement);
        text += length ? length : 1;
    }
    json_t *string = json_stringn(clean, (size_t)(end - clean));
    free(clean);
    return string;
}

int cli_print_json(FILE *stream, json_t *document) {
    char *text = document ? json_dumps(document, JSON_INDENT(2) | JSON_REAL_PRECISION(17)) : NULL;
    json_decref(document);
    if (!text)
        return cli_check(REGSUM_ERROR_MEMORY);
    cli_progress_erase();
    fprintf(stream, "%s\n", text);
    free(text);
    return CLI_OK;
}
