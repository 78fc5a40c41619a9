#include "io/columns/assignment.h"

#include <string.h>

enum { MAX_LISTED = 6 };

/* A sum takes one of the first for q if it has nothing better. The others could be anything. */
static const char weight_names[] = "weight weights gm gamma circulation strength";
static const char vague_weight_names[] = "w wt wgt mu";

static bool is_motion(const io_layout *layout) {
    return layout->purpose == IO_FOR_MOTION || layout->purpose == IO_FOR_GRAVITY;
}

bool io_field_matters(const io_layout *layout, io_field field) {
    const io_purpose purpose = layout->purpose;
    const bool vector_strength = purpose == IO_FOR_VORTEX_SUM && layout->dim == 3;
    if (field <= IO_Z)
        return true;
    if (field <= IO_PZ)
        return is_motion(layout);
    if (field <= IO_GAMMA_Z)
        return vector_strength;
    if (field == IO_M)
        return is_motion(layout) || purpose == IO_FOR_SUM;
    if (field == IO_Q)
        return purpose == IO_FOR_MOTION || purpose == IO_FOR_SUM;
    if (field == IO_GAMMA)
        return purpose == IO_FOR_VORTEX_MOTION ||
               (purpose == IO_FOR_VORTEX_SUM && !vector_strength);
    return purpose == IO_FOR_VORTEX_MOTION && layout->dim == 3;
}

static bool is_beyond_dim(const io_layout *layout, io_field field) {
    return field <= IO_PZ && (int)field % 3 >= layout->dim;
}

static void take(io_columns *columns, io_field field, int column) {
    if (columns->column[field] != IO_ABSENT) {
        columns->rival[field] = column;
        return;
    }
    columns->column[field] = column;
    columns->named += !columns->used[column];
    columns->used[column] = true;
}

static void take_bound_names(io_columns *columns) {
    for (io_field field = IO_X; field < IO_FIELDS; field++) {
        const io_binding *binding = &columns->selection->bindings[field];
        columns->constant[field] =
            binding->kind == IO_CONSTANT && !columns->layout->borrowed_columns;
        bool twice = false;
        const int column = binding->kind == IO_BY_NAME
                               ? io_names_find(columns->names, binding->name, &twice)
                               : IO_ABSENT;
        if (column != IO_ABSENT)
            take(columns, field, column);
        if (twice)
            columns->rival[field] = column;
    }
}

/* Other spellings only fill gaps, and add no axis to a vector that has its proper names. */
static void take_names(io_columns *columns, bool proper) {
    bool open[IO_FIELDS];
    for (io_field field = IO_X; field < IO_FIELDS; field++)
        open[field] = !io_columns_have(columns, field) &&
                      (proper || (io_field_matters(columns->layout, field) &&
                                  !(is_beyond_dim(columns->layout, field) &&
                                    io_columns_have(columns, field - field % 3))));
    for (size_t i = 0; i < columns->names->count; i++) {
        const io_meaning meaning = io_name_meaning(columns->names->cells[i]);
        /* With q=m, the column is still the mass. */
        const bool free = !columns->used[i] || meaning.field == IO_M;
        if (free && meaning.field != IO_NO_FIELD && meaning.proper == proper && open[meaning.field])
            take(columns, meaning.field, (int)i);
    }
}

/* The first unused column from `start` on whose key is one of the words, or IO_ABSENT. */
static int find_unused(const io_columns *columns, const char *words, int start) {
    for (int i = start; i < (int)columns->names->count; i++)
        if (!columns->used[i] && io_key_is(io_name_key(columns->names->cells[i]), words))
            return i;
    return IO_ABSENT;
}

static void infer(io_columns *columns, io_field field, const char *words) {
    for (int i = 0; (i = find_unused(columns, words, i)) != IO_ABSENT; i++) {
        take(columns, field, i);
        columns->inferred[field] = true;
    }
}

static bool has_weight(const io_columns *columns) {
    return io_columns_have(columns, IO_M) || io_columns_have(columns, IO_Q);
}

static bool has_motion(const io_columns *columns) {
    return io_columns_have_vector(columns, IO_VX) || io_columns_have_vector(columns, IO_PX);
}

/* u or v alone may be an energy or a volume. */
static bool has_u_and_v(const io_columns *columns) {
    return find_unused(columns, "u", 0) != IO_ABSENT && find_unused(columns, "v", 0) != IO_ABSENT;
}

static void drop(io_columns *columns, io_field field) {
    if (columns->column[field] != IO_ABSENT)
        columns->used[columns->column[field]] = false;
    columns->column[field] = columns->rival[field] = IO_ABSENT;
    columns->constant[field] = false;
}

/* Of velocities and momenta, those that --columns speaks of count, and else the velocities. */
static void choose_motion(io_columns *columns) {
    const io_binding *bound = columns->selection->bindings;
    const bool momenta = bound[IO_PX].kind || bound[IO_PY].kind || bound[IO_PZ].kind ||
                         !io_columns_have_vector(columns, IO_VX);
    for (io_field axis = 0; axis < 3; axis++)
        drop(columns, (momenta ? IO_VX : IO_PX) + axis);
    for (io_field field = IO_X; field < IO_FIELDS; field++)
        if (columns->column[field] != IO_ABSENT)
            columns->used[columns->column[field]] = true;
    if (!has_motion(columns) && has_u_and_v(columns)) {
        infer(columns, IO_VX, "u");
        infer(columns, IO_VY, "v");
        infer(columns, IO_VZ, "w");
    }
}

void io_columns_assign(io_columns *columns, const io_names *names) {
    *columns =
        (io_columns){.layout = columns->layout, .selection = columns->selection, .names = names};
    for (io_field field = IO_X; field < IO_FIELDS; field++)
        columns->column[field] = columns->rival[field] = IO_ABSENT;
    take_bound_names(columns);
    take_names(columns, true);
    take_names(columns, false);
    for (io_field field = IO_X; field < IO_FIELDS; field++)
        columns->constant[field] = columns->selection->bindings[field].kind == IO_CONSTANT &&
                                   columns->column[field] == IO_ABSENT;
    if (is_motion(columns->layout))
        choose_motion(columns);
    if (columns->layout->purpose == IO_FOR_SUM && !has_weight(columns))
        infer(columns, IO_Q, weight_names);
}

/* ---- What is missing or in doubt ------------------------------------------------------------ */

static io_excerpt name_of(const io_columns *columns, int column) {
    return io_cell_excerpt(columns->names->cells[column]);
}

static bool is_required(const io_layout *layout, io_field field) {
    return field <= IO_Z
               ? !is_beyond_dim(layout, field)
               : field > IO_PZ && field != IO_M && field != IO_Q && io_field_matters(layout, field);
}

/* Whether the result depends on the field's default. */
static bool is_defaulted(const io_columns *columns, io_field field) {
    const io_layout *layout = columns->layout;
    if (!io_field_matters(layout, field) || io_columns_have(columns, field))
        return false;
    if (field >= IO_VX && field <= IO_VZ)
        return !is_beyond_dim(layout, field) && !io_columns_have(columns, field - IO_VX + IO_PX);
    return field == IO_Q || (field == IO_M && (is_motion(layout) || !has_weight(columns)));
}

static bool could_be(const io_columns *columns, int column, io_field field) {
    const io_cell name = columns->names->cells[column];
    const io_field meaning = io_name_meaning(name).field;
    const io_key key = io_name_key(name);
    if (field == IO_M && !(io_key_is(key, "w") && has_u_and_v(columns)) &&
        (io_key_is(key, weight_names) || io_key_is(key, vague_weight_names) ||
         strstr(key.text, "weight") || (meaning >= IO_GAMMA_X && meaning <= IO_GAMMA)))
        return true;
    if (field < IO_VX || field > IO_VZ)
        return io_name_resembles(name, field);
    if (meaning != IO_NO_FIELD && (meaning < IO_VX || meaning > IO_PZ || meaning % 3 != field % 3))
        return false;
    /* Where one component is all that is missing, a lone u or a slip such as vs may be it. */
    const bool short_name = strlen(key.text) <= 2 && *key.text && strchr("uvp", *key.text);
    return meaning != IO_NO_FIELD || io_name_resembles(name, field) ||
           ((columns->layout->dim == 1 || has_motion(columns)) &&
            (short_name || io_key_is(key, field == IO_VZ ? "speed w" : "speed")));
}

static bool refuse_doubt(const io_columns *columns, int column, io_field field, io_error *cause) {
    if (field == IO_M && columns->layout->purpose == IO_FOR_SUM)
        field = IO_Q;
    const char *name = io_field_name(field);
    io_excerpt otherwise = {"0"};
    if (field == IO_Q && columns->column[IO_M] != IO_ABSENT)
        otherwise = name_of(columns, columns->column[IO_M]);
    else if (field == IO_M || field == IO_Q)
        otherwise = (io_excerpt){"1"};
    const io_excerpt doubt = name_of(columns, column);
    return io_fail(
        cause,
        "'%s' may or may not be the column %s: take it with --columns %s=%s, or leave it "
        "with --columns %s=%s",
        doubt.text, name, name, doubt.text, name, otherwise.text);
}

static bool check_binding(const io_columns *columns, io_field field, io_error *cause) {
    const io_binding *binding = &columns->selection->bindings[field];
    bool twice;
    return binding->kind != IO_BY_NAME || columns->layout->borrowed_columns ||
           io_names_find(columns->names, binding->name, &twice) != IO_ABSENT ||
           io_fail(cause, "there is no column '%s', which --columns takes for %s",
                   io_cell_excerpt(binding->name).text, io_field_name(field));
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
    if (io_columns_have(columns, field) || !is_required(layout, field))
        return true;
    const char *vortex = field > IO_Z ? "--vortex with " : "";
    if (columns->names == &columns->selection->list)
        return io_fail(cause, "--columns lacks %s, which %s--dim %d needs", name, vortex,
                       layout->dim);
    return io_fail(cause,
                   "the header has no column %s, which %s--dim %d needs (take one with --columns "
                   "%s=NAME, or fill it with --columns %s=%d)",
                   name, vortex, layout->dim, name, name, field == IO_GAMMA);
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
                           "with --columns m=NAME or --columns m=1",
                           name_of(columns, columns->column[field]).text);
    return true;
}

/* ---- What was assumed ----------------------------------------------------------------------- */

/* Velocities are no surprise in a file that is read for a sum. */
static bool is_left_out(const io_columns *columns, size_t column) {
    const io_cell name = columns->names->cells[column];
    const io_field meaning = io_name_meaning(name).field;
    return !columns->used[column] && name.length > 0 && !(meaning >= IO_VX && meaning <= IO_PZ);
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
    else if (field != IO_M || is_motion(columns->layout))
        io_append(text, size, "%s%s is %d", comma, name, field == IO_M);
}

void io_columns_explain(const io_columns *columns, char *text, size_t size) {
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
