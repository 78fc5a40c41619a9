#include "programs/cli/physics.h"

#include <stdlib.h>
#include <string.h>

#include "io/text/printing.h"
#include "programs/cli/errors.h"
#include "programs/cli/number.h"

enum { MAX_LISTED_TYPES = 256 };

/* ---- The box -------------------------------------------------------------------------------- */

static bool is_period(double period) {
    const rs_physics physics = {{1, 0, 0}, 0, {period, 0, 0}};
    return rs_physics_check(&physics) == REGSUM_OK;
}

static int parse_periods(cli_shared *shared) {
    const char *text = shared->box_text;
    const int dim = shared->kernel.dim ? shared->kernel.dim : 3;
    int count = 0;
    for (const char *first = text, *last; first; first = *last ? last + 1 : NULL) {
        last = first + strcspn(first, ",");
        const double period = cli_parse_number(first, last);
        if (count == 3)
            return cli_error(CLI_USAGE,
                             "--box %s has more than 3 periods: a tilted box is not offered", text);
        if (!is_period(period))
            return cli_error(CLI_USAGE,
                             "--box takes L, Lx,Ly,Lz, file or none, and '%.*s' is no period: %s",
                             (int)(last - first), first, regsum_strerror(REGSUM_ERROR_BOX));
        if (count >= dim && period != 0)
            return cli_error(CLI_USAGE, "--box %s has more periods than --dim %d has axes", text,
                             dim);
        shared->box[count++] = fabs(period);
    }
    for (int axis = 1; count == 1 && axis < dim; axis++)
        shared->box[axis] = shared->box[0];
    if (count > 1 && count < shared->kernel.dim)
        return cli_error(
            CLI_USAGE,
            "--box %s: give one period, or one for each of the %d axes, with 0 for a free one",
            text, dim);
    return CLI_OK;
}

static int parse_box(cli_shared *shared) {
    if (!shared->box_text || strcmp(shared->box_text, "none") == 0)
        return CLI_OK;
    shared->box_from_file = strcmp(shared->box_text, "file") == 0;
    return shared->box_from_file ? CLI_OK : parse_periods(shared);
}

int cli_check_file_box(const cli_shared *shared, const char *path, const io_particles *read) {
    const io_box *box = &read->setting.box;
    if (!shared->box_from_file)
        return CLI_OK;
    const char *fault = box->broken   ? "has a box that cannot be understood"
                        : box->varies ? "has different boxes in the frames that are joined"
                        : !box->known ? "states no box with its periodic axes"
                                      : NULL;
    if (fault)
        return cli_error(CLI_USAGE, "--box file: %s %s: give the periods, as --box Lx,Ly,Lz", path,
                         fault);
    for (int axis = 0; axis < shared->kernel.dim; axis++) {
        if (box->periodic[axis] && box->tilted[axis])
            return cli_error(
                CLI_USAGE, "--box file: %s has a tilted box, and only rectangular ones are offered",
                path);
        if (box->periodic[axis] && (box->length[axis] == 0 || !is_period(box->length[axis])))
            return cli_error(CLI_USAGE,
                             "--box file: %s is periodic along %c, but its box's length there is "
                             "%s, which is no period",
                             path, "xyz"[axis], io_format(box->length[axis]).text);
    }
    return CLI_OK;
}

rs_physics cli_physics(const cli_shared *shared, const io_particles *read) {
    rs_physics physics = {shared->kernel, shared->screening, {0, 0, 0}};
    memcpy(physics.box, shared->box, sizeof physics.box);
    for (int axis = 0; read && shared->box_from_file && axis < shared->kernel.dim; axis++)
        physics.box[axis] = read->setting.box.periodic[axis] ? read->setting.box.length[axis] : 0;
    return physics;
}

int cli_take_box(const cli_shared *shared, const io_particles *read, regsum_plan *plan) {
    const rs_physics physics = cli_physics(shared, read);
    return cli_check(regsum_plan_set_box(plan, physics.box));
}

/* ---- Widths --------------------------------------------------------------------------------- */

typedef struct {
    size_t count;
    double type[MAX_LISTED_TYPES], width[MAX_LISTED_TYPES];
} type_widths;

/* Its place in the list, or the list's count. */
static size_t find_type(const type_widths *list, double type) {
    size_t i = 0;
    while (i < list->count && list->type[i] != type)
        i++;
    return i;
}

static int add_type_width(type_widths *list, const char *first, const char *last) {
    const int length = (int)(last - first);
    const char *equals = memchr(first, '=', (size_t)length);
    const double type = equals ? cli_parse_number(first, equals) : NAN;
    if (!equals || !(type >= 0 && type <= INT32_MAX && type == floor(type)))
        return cli_error(CLI_USAGE,
                         "--eps: '%.*s' is not a type's number and its width, as in 1=0.01", length,
                         first);
    const double width = cli_parse_number(equals + 1, last);
    if (!(width >= 0 && width <= RS_MAX_LENGTH))
        return cli_error(CLI_USAGE, "--eps %.*s: a width must be a number from 0 to %g", length,
                         first, RS_MAX_LENGTH);
    if (find_type(list, type) < list->count)
        return cli_error(CLI_USAGE, "--eps gives type %.0f twice", type);
    if (list->count == MAX_LISTED_TYPES)
        return cli_error(CLI_USAGE, "--eps lists more than the limit of %d types",
                         MAX_LISTED_TYPES);
    list->type[list->count] = type;
    list->width[list->count++] = width;
    return CLI_OK;
}

static int parse_type_widths(const char *text, type_widths *list) {
    int code = CLI_OK;
    list->count = 0;
    for (const char *first = text, *last; first && code == CLI_OK;
         first = *last ? last + 1 : NULL) {
        last = first + strcspn(first, ",");
        code = add_type_width(list, first, last);
    }
    return code;
}

bool cli_has_widths_by_type(const cli_shared *shared) {
    return shared->widths && strchr(shared->widths, '=');
}

static int parse_widths(cli_shared *shared) {
    const char *text = shared->widths;
    type_widths list;
    if (cli_has_widths_by_type(shared))
        return parse_type_widths(text, &list);
    if (!text || strcmp(text, "file") == 0)
        return CLI_OK;
    shared->widths = NULL;
    shared->kernel.eps = cli_parse_number(text, text + strlen(text));
    if (isfinite(shared->kernel.eps))
        return CLI_OK;
    return cli_error(
        CLI_USAGE,
        "--eps must be a finite number, not '%s' (or file, or widths by type as 1=0.01,4=0.002)",
        text);
}

int cli_give_widths_by_type(const cli_shared *shared, const char *path, io_particles *read) {
    if (!read->type)
        return cli_error(CLI_USAGE,
                         "--eps %s: %s has no types, which are a snapshot's or the whole numbers "
                         "of a column 'type' (--columns type=NAME takes another)",
                         shared->widths, path);
    type_widths list;
    const int code = parse_type_widths(shared->widths, &list);
    if (code != CLI_OK)
        return code;
    free(read->eps);
    read->eps = malloc(read->count * sizeof *read->eps);
    if (!read->eps)
        return cli_check(REGSUM_ERROR_MEMORY);
    for (size_t j = 0; j < read->count; j++) {
        const size_t place = find_type(&list, read->type[j]);
        if (place == list.count)
            return cli_error(CLI_USAGE,
                             "--eps %s gives no width for type %u, which particle %zu of %s has",
                             shared->widths, read->type[j], j + 1, path);
        read->eps[j] = list.width[place];
    }
    return CLI_OK;
}

/* ---- Gravity -------------------------------------------------------------------------------- */

void cli_note_law_of_gravity(int dim) {
    if (dim < 3)
        cli_note("--dim %d --gravity is the %s: for Newton's 1/r^2 give --dim 3, with --columns %s "
                 "if the file lacks that",
                 dim,
                 dim == 2 ? "logarithmic law of parallel rods, whose force falls as 1/r"
                          : "law of parallel sheets, whose force does not fall with distance",
                 dim == 2 ? "z=0" : "y=0,z=0");
}

/* ---- The options together ------------------------------------------------------------------- */

int cli_parse_physics(cli_shared *shared) {
    const int code = parse_widths(shared);
    if (code != CLI_OK)
        return code;
    if (shared->kernel.eps < 0)
        return cli_error(CLI_USAGE, "--eps must not be negative");
    const rs_physics screened = {{1, 0, 0}, shared->screening, {0, 0, 0}};
    if (rs_physics_check(&screened) != REGSUM_OK)
        return cli_error(CLI_USAGE, "--screening %s: %s", io_format(shared->screening).text,
                         regsum_strerror(REGSUM_ERROR_SCREENING));
    if (shared->screening > 0 && shared->widths)
        return cli_error(
            CLI_USAGE, "--screening takes one width for all particles, and cannot go with --eps %s",
            shared->widths);
    return parse_box(shared);
}
