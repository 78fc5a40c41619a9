/* Which column holds which field, by the names, --columns and what the particles are for. */
#ifndef REGSUM_IO_COLUMNS_ASSIGNMENT_H
#define REGSUM_IO_COLUMNS_ASSIGNMENT_H

#include "io/columns/names.h"

typedef struct {
    const io_layout *layout;
    const io_selection *selection;
    const io_names *names;

    int column[IO_FIELDS]; /* or IO_ABSENT */
    bool constant[IO_FIELDS];
    bool inferred[IO_FIELDS]; /* from a name such as u or weight, so the user is told */
    int rival[IO_FIELDS];     /* another column with as good a claim, or IO_ABSENT */
    bool used[IO_MAX_COLUMNS + 1];
    int named; /* the columns that are used */
} io_columns;

/* Set the layout and the selection first. The names must outlive the other calls. */
void io_columns_assign(io_columns *columns, const io_names *names);

/* Whether a column or a number stands for the field. */
static inline bool io_columns_have(const io_columns *columns, io_field field) {
    return columns->column[field] != IO_ABSENT || columns->constant[field];
}

/* Whether any component of the vector that starts at `first` is there. */
static inline bool io_columns_have_vector(const io_columns *columns, io_field first) {
    return io_columns_have(columns, first) || io_columns_have(columns, first + 1) ||
           io_columns_have(columns, first + 2);
}

/* Whether the field bears on the result. A field that has a default need not be there. */
bool io_field_matters(const io_layout *layout, io_field field);

/* Whether nothing is missing, and nothing in doubt. The error gets only the cause. */
bool io_columns_check(const io_columns *columns, io_error *cause);

/* What was assumed, if the user should know; else nothing. */
void io_columns_explain(const io_columns *columns, char *text, size_t size);

#endif
