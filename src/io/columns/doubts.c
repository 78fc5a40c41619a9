#include "io/columns/doubts.h"

#include <stdio.h>
#include <string.h>

enum { MAX_LISTED = 6 };

/* These could be anything. */
static const char vague_weight_names[] = "w wt wgt mu";

/* ---- What is missing or in doubt ------------------------------------------------------------ */

static io_excerpt name_of(const io_columns *columns, int column) {
    return io_cell_excerpt(columns->names->cells[column]);
}

static bool is_required(const io_layout *layout, io_field field) {
    if (field == IO_EPS)
        return layout->widths == IO_WIDTHS;
    return field <= IO_Z
               ? !io_field_is_beyond_dim(layout, field)
               : field > IO_PZ && field != IO_M && field != IO_Q && io_field_matters(layout, field);
}

/* Whether the result depends on the field's default. */
static bool is_defaulted(const io_columns *columns, io_field field) {
    const io_layout *layout = columns->layout;
    if (!io_field_matters(layout, field) || io_columns_have(columns, field))
        return false;
    if (field >= IO_VX && field <= IO_VZ)
        return !io_field_is_beyond_dim(layout, field) &&
               !io_columns_have(columns, field - IO_VX + IO_PX);
    return field == IO_Q ||
           (field == IO_M && (io_is_for_motion(layout) || !io_columns_have_weight(columns)));
}

static bool could_be(const io_columns *columns, int column, io_field field) {
    const io_cell name = columns->names->cells[column];
    const io_field meaning = io_name_meaning(name).field;
    const io_key key = io_name_key(name);
    if (field == IO_M && !(io_key_is(key, "w") && io_columns_have_u_and_v(columns)) &&
        (io_key_is(key, IO_WEIGHT_NAMES) || io_key_is(key, vague_weight_names) ||
         strstr(key.text, "weight") || (meaning >= IO_GAMMA_X && meaning <= IO_GAMMA)))
        return true;
    if (field < IO_VX || field > IO_VZ)
        return io_name_resembles(name, field);
    if (meaning != IO_NO_FIELD && (meaning < IO_VX || meaning > IO_PZ || meaning % 3 != field % 3))
        return false;
    /* Where one component is all that is missing, a lone u or a slip such as vs may be it. */
    const bool short_name = strlen(key.text) <= 2 && *key.text && strchr("uvp", *key.text);
    return meaning != IO_NO_FIELD || io_name_resembles(name, field) ||
           ((columns->layout->dim == 1 || io_columns_have_motion(columns)) &&
            (short_name || io_key_is(key, field == IO_VZ ? "speed w" : "speed")));
}

static bool has_column_for_vector(const io_columns *columns, io_field first) {
    return columns->column[first] != IO_ABSENT || columns->column[first + 1] != IO_ABSENT ||
           columns->column[first + 2] != IO_ABSENT;
}

/* Whether 0, or 1 for a weight, may be offered in place of the column. A position or a strength may
 * lack an axis but not all, and momenta need the true masses. */
static bool has_default(const io_columns *columns, io_field field) {
    if (field <= IO_Z || (field >= IO_GAMMA_X && field <= IO_GAMMA_Z))
        return has_column_for_vector(columns, field - field % 3);
    return field == IO_M ? !has_column_for_vector(columns, IO_PX) : field <= IO_Q;
}

static bool refuse_doubt(const io_columns *columns, int column, io_field field, io_error *cause) {
    if (field == IO_M && columns->layout->purpose == IO_FOR_SUM)
        field = IO_Q;
    const char *name = io_field_name(field);
    const io_excerpt doubt = name_of(columns, column);
    io_fail(cause, "'%s' may or may not be the column %s: take it with --columns %s=%s", doubt.text,
            name, name, doubt.text);
    if (!has_default(columns, field))
        return false;
    io_excerpt otherwise = {"0"};
    if (field == IO_Q && columns->column[IO_M] != IO_ABSENT)
        otherwise = name_of(columns, columns->column[IO_M]);
    else if (field == IO_M || field == IO_Q)
        otherwise = (io_excerpt){"1"};
    io_append(cause->message, sizeof cause->message, ", or leave it with --columns %s=%s", name,
              otherwise.text);
    return false;
}

static bool check_binding(const io_columns *columns, io_field field, io_error *cause) {
    const io_binding *binding = &columns->selection->bindings[field];
    bool twice;
    return binding->kind != IO_BY_NAME || columns->layout->borrowed_columns ||
           io_names_find(columns->names, binding->name, &twice) != IO_ABSENT ||
           io_fail(cause, "there is no column '%s', which --columns takes for %s",
                   io_cell_excerpt(binding->name).text, io_field_name(field));
}

static bool has_vector_strengths(const io_columns *columns) {
    for (size_t i = 0; i < columns->names->count; i++) {
        const io_field field = io_names_meaning(columns->names, i).field;
        if (field >= IO_GAMMA_X && field <= IO_GAMMA_Z)
            return true;
    }
    return false;
}

static bool refuse_absence(const io_columns *columns, io_field field, io_error *cause) {
    const char *name = io_field_name(field), *vortex = field > IO_Z ? "--vortex with " : "";
    const int dim = columns->layout->dim;
    if (field == IO_EPS)
        return io_fail(cause, "there is no column eps, which --eps file needs (take one with "
                              "--columns eps=NAME, or give widths by type, as --eps 1=0.01)");
    if (field >= IO_GAMMA && dim == 3 && has_vector_strengths(columns))
        return io_fail(cause, "these are vortex particles, whose strengths are vectors, but a run "
                              "in 3D moves closed filaments, with the columns gamma and filament "
                              "(`regsum sum --vortex` gives the particles' velocities)");
    if (columns->names == &columns->selection->list)
        return io_fail(cause, "--columns lacks %s, which %s--dim %d needs", name, vortex, dim);
    char fill[96] = "";
    if (has_default(columns, field))
        snprintf(fill, sizeof fill, ", or fill it with --columns %s=0", name);
    else if (field == IO_GAMMA)
        snprintf(fill, sizeof fill, ", or if every circulation is C give --columns gamma=C");
    else if (field == IO_FILAMENT && columns->column[IO_GAMMA] != IO_ABSENT)
        snprintf(fill, sizeof fill,
                 ", or if the rows go in order round one loop give --columns filament=0");
    return io_fail(cause,
                   "the header has no column %s, which %s--dim %d needs (take one with --columns "
                   "%s=NAME%s)",
                   name, vortex, dim, name, fill);
}

static bool check_field(const io_columns *columns, io_field field, io_error *cause) {
    const io_layout *layout = columns->layout;
    const char *name = io_field_name(field);
    const int column = columns->column[field], rival = columns->rival[field];
    if (rival != IO_ABSENT)
        return io_fail(cause,
                       "the header names '%s' twice: as '%s' too it may be the column %s (choose "
                       "with --columns)",
                       name_of(columns, rival).text, name_of(columns, column).text, name);
    if (field <= IO_Z ? !io_columns_have(columns, field) : is_defaulted(columns, field))
        for (int i = 0; i < (int)columns->names->count; i++)
            if (!columns->used[i] && could_be(columns, i, field))
                return refuse_doubt(columns, i, field, cause);
    return io_columns_have(columns, field) || !is_required(layout, field) ||
           refuse_absence(columns, field, cause);
}

bool io_columns_check(const io_columns *columns, io_error *cause) {
    if (columns->names->count > IO_MAX_COLUMNS)
        return io_fail(cause, "more than the limit of %d columns", IO_MAX_COLUMNS);
    for (io_field field = IO_X; field < IO_FIELDS; field++)
        if (!check_binding(columns, field, cause))
            return false;
    for (io_field field = IO_X; field < IO_FIELDS; field++)
        if (!check_field(columns, field, cause))
            return false;
    for (io_field field = IO_PX; field <= IO_PZ; field++)
        if (columns->column[field] != IO_ABSENT && !io_columns_have(columns, IO_M))
            return io_fail(cause,
                           "'%s' is a momentum, but there are no masses to divide it by: give them "
                           "with --columns m=NAME (ASE writes them after "
                           "atoms.set_masses(atoms.get_masses()))",
                           name_of(columns, columns->column[field]).text);
    return true;
}

/* ---- What was assumed ----------------------------------------------------------------------- */

/* Velocities are no surprise in a file that is read for a sum. */
static bool is_left_out(const io_columns *columns, size_t column) {
    const io_cell name = columns->names->cells[column];
    const io_field meaning = io_name_meaning(name).field;
    return !columns->used[column] && name.length > 0 && !(meaning >= IO_VX && meaning <= IO_PZ) &&
           !(meaning == IO_TYPE && columns->layout->uses_types);
}

static void explain_field(const io_columns *columns, io_field field, bool any_left_out, char *text,
                          size_t size) {
    const char *name = io_field_name(field), *comma = *text ? ", " : "";
    const int column = columns->column[field], mass = columns->column[IO_M];
    if (columns->inferred[field])
        io_append(text, size, "%s%s is taken from '%s'", comma, name,
                  name_of(columns, column).text);
    else if (!any_left_out || !is_defaulted(columns, field))
        return;
    else if (field == IO_Q && mass != IO_ABSENT)
        io_append(text, size, "%sq is taken from '%s'", comma, name_of(columns, mass).text);
    else if (field == IO_Q)
        io_append(text, size, "%sq is %s", comma, columns->constant[IO_M] ? "m" : "1");
    else if (field != IO_M || columns->layout->purpose != IO_FOR_SUM)
        io_append(text, size, "%s%s is %d", comma, name, field == IO_M);
}

static void explain_assumptions(const io_columns *columns, char *text, size_t size) {
    size_t left_out = 0;
    for (size_t i = 0; i < columns->names->count; i++)
        left_out += is_left_out(columns, i);
    *text = '\0';
    for (io_field field = IO_X; field < IO_FIELDS; field++)
        explain_field(columns, field, left_out > 0, text, size);
    if (!*text || left_out == 0)
        return;
    for (size_t i = 0, listed = 0; i < columns->names->count && listed < MAX_LISTED; i++)
        if (is_left_out(columns, i))
            io_append(text, size, "%s'%s'",
                      listed++ ? ", " : "; not used: ", name_of(columns, (int)i).text);
    if (left_out > MAX_LISTED)
        io_append(text, size, " and %zu more", left_out - MAX_LISTED);
    io_append(text, size, " (--columns chooses, as in q=NAME)");
}

/* Of a vector or a scalar, whose fields run from `first` to before `end`. */
static void explain_choice(const io_columns *columns, io_field first, io_field end, char *text,
                           size_t size) {
    char taken[256] = "", passed[256] = "", remedy[256] = "";
    for (io_field field = first; field < end; field++) {
        if (columns->passed[field] == IO_ABSENT || columns->column[field] == IO_ABSENT)
            continue;
        const char *comma = *taken ? ", " : "";
        const io_excerpt other = name_of(columns, columns->passed[field]);
        io_append(remedy, sizeof remedy, "%s%s=%s", *taken ? "," : "", io_field_name(field),
                  other.text);
        io_append(passed, sizeof passed, "%s'%s'", comma, other.text);
        io_append(taken, sizeof taken, "%s'%s'", comma,
                  name_of(columns, columns->column[field]).text);
    }
    if (*taken)
        io_append(text, size, "%s%s %s taken, and not %s (--columns %s takes the other)",
                  *text ? "; " : "", taken, strchr(remedy, ',') ? "are" : "is", passed, remedy);
}

void io_columns_explain(const io_columns *columns, char *text, size_t size) {
    explain_assumptions(columns, text, size);
    for (io_field first = IO_X, end; first < IO_FIELDS; first = end) {
        end = first + (first < IO_M ? 3 : 1);
        explain_choice(columns, first, end, text, size);
    }
}
