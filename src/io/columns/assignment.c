#include "io/columns/assignment.h"

#include <string.h>

#include "io/columns/families.h"

bool io_field_matters(const io_layout *layout, io_field field) {
    const io_purpose purpose = layout->purpose;
    const bool vector_strength = purpose == IO_FOR_VORTEX_SUM && layout->dim == 3;
    if (field <= IO_Z)
        return true;
    if (field <= IO_PZ)
        return io_is_for_motion(layout);
    if (field <= IO_GAMMA_Z)
        return vector_strength;
    if (field == IO_M)
        return io_is_for_motion(layout) || purpose == IO_FOR_SUM || purpose == IO_FOR_GRAVITY_SUM;
    if (field == IO_Q)
        return purpose == IO_FOR_MOTION || purpose == IO_FOR_SUM;
    if (field == IO_GAMMA)
        return purpose == IO_FOR_VORTEX_MOTION ||
               (purpose == IO_FOR_VORTEX_SUM && !vector_strength);
    if (field == IO_FILAMENT)
        return purpose == IO_FOR_VORTEX_MOTION && layout->dim == 3;
    return field == IO_EPS && layout->widths != IO_NO_WIDTHS;
}

bool io_field_is_beyond_dim(const io_layout *layout, io_field field) {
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

static void take_component(io_columns *columns, io_field field, const io_family *family) {
    take(columns, field, family->column[field % 3]);
    columns->rival[field] = family->rival[field % 3];
}

/* The best family gives what it has. Others only fill gaps within the dimension, and a spelling
 * that is not proper adds no axis to a vector that --columns began. */
static void take_from_families(io_columns *columns, io_field first, const io_families *families,
                               const bool wanted[3]) {
    const io_layout *layout = columns->layout;
    const bool begun = io_columns_have(columns, first), matters = io_field_matters(layout, first);
    const io_family *best = families->list;
    for (const io_family *family = best; family < best + families->count; family++)
        for (io_field field = first; field < first + 3; field++) {
            const bool beyond = io_field_is_beyond_dim(layout, field);
            const int column = family->column[field % 3];
            if (column == IO_ABSENT || !(matters || family->proper) ||
                (beyond && (family != best || (begun && !family->proper))))
                continue;
            if (!io_columns_have(columns, field)) {
                take_component(columns, field, family);
                columns->inferred[field] = family != best && matters;
            } else if (matters && !columns->selection->bindings[field].kind &&
                       columns->passed[field] == IO_ABSENT && io_family_is_whole(family, wanted)) {
                columns->passed[field] = column;
            }
        }
}

static void take_vector(io_columns *columns, io_field first) {
    bool wanted[3], taken[IO_MAX_COLUMNS + 1];
    memcpy(taken, columns->used, columns->names->count * sizeof *taken);
    for (io_field field = first; field < first + 3; field++) {
        wanted[field % 3] =
            !columns->constant[field] && !io_field_is_beyond_dim(columns->layout, field);
        /* A column that --columns takes for its own axis still counts for its family. */
        const int bound = columns->column[field];
        if (bound != IO_ABSENT && io_names_meaning(columns->names, (size_t)bound).field == field)
            taken[bound] = false;
    }
    io_families families;
    io_families_find(columns->names, taken, first, wanted, &families);
    take_from_families(columns, first, &families, wanted);
}

/* Other spellings only fill gaps. */
static void take_scalars(io_columns *columns, bool proper) {
    bool open[IO_FIELDS];
    for (io_field field = IO_M; field < IO_FIELDS; field++)
        open[field] = !io_columns_have(columns, field);
    for (size_t i = 0; i < columns->names->count; i++) {
        const io_meaning meaning = io_names_meaning(columns->names, i);
        const io_field field = meaning.field;
        /* With q=m, the column is still the mass. */
        if (field < IO_M || field == IO_NO_FIELD || meaning.proper != proper ||
            (columns->used[i] && field != IO_M) ||
            !(proper || io_field_matters(columns->layout, field)))
            continue;
        if (open[field])
            take(columns, field, (int)i);
        else if (!columns->selection->bindings[field].kind)
            columns->passed[field] = (int)i;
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

bool io_columns_have_u_and_v(const io_columns *columns) {
    return find_unused(columns, "u", 0) != IO_ABSENT && find_unused(columns, "v", 0) != IO_ABSENT;
}

static void drop(io_columns *columns, io_field field) {
    if (columns->column[field] != IO_ABSENT)
        columns->used[columns->column[field]] = false;
    columns->column[field] = columns->rival[field] = columns->passed[field] = IO_ABSENT;
    columns->constant[field] = columns->inferred[field] = false;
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
    if (!io_columns_have_motion(columns) && io_columns_have_u_and_v(columns)) {
        infer(columns, IO_VX, "u");
        infer(columns, IO_VY, "v");
        infer(columns, IO_VZ, "w");
    }
}

void io_columns_assign(io_columns *columns, const io_names *names) {
    *columns =
        (io_columns){.layout = columns->layout, .selection = columns->selection, .names = names};
    for (io_field field = IO_X; field < IO_FIELDS; field++)
        columns->column[field] = columns->rival[field] = columns->passed[field] = IO_ABSENT;
    take_bound_names(columns);
    for (io_field first = IO_X; first < IO_M; first += 3)
        take_vector(columns, first);
    take_scalars(columns, true);
    take_scalars(columns, false);
    for (io_field field = IO_X; field < IO_FIELDS; field++)
        columns->constant[field] = columns->selection->bindings[field].kind == IO_CONSTANT &&
                                   columns->column[field] == IO_ABSENT;
    if (io_is_for_motion(columns->layout))
        choose_motion(columns);
    if (columns->layout->purpose == IO_FOR_SUM && !io_columns_have_weight(columns))
        infer(columns, IO_Q, IO_WEIGHT_NAMES);
}
