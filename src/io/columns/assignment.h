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
    bool
        inferred[IO_FIELDS]; /* from a name such as u, or one of another family: the user is told */
    int passed[IO_FIELDS];   /* a column with a weaker claim, or IO_ABSENT: likewise */
    int rival[IO_FIELDS];    /* another column with as good a claim, or IO_ABSENT */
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

/* Whether the field is an axis of a position or a velocity past the dimension. */
bool io_field_is_beyond_dim(const io_layout *layout, io_field field);

static inline bool io_is_for_motion(const io_layout *layout) {
    return layout->purpose == IO_FOR_MOTION || layout->purpose == IO_FOR_GRAVITY;
}

static inline bool io_columns_have_weight(const io_columns *columns) {
    return io_columns_have(columns, IO_M) || io_columns_have(columns, IO_Q);
}

static inline bool io_columns_have_motion(const io_columns *columns) {
    return io_columns_have_vector(columns, IO_VX) || io_columns_have_vector(columns, IO_PX);
}

/* Whether unused columns are called u and v. Either alone may be an energy or a volume. */
bool io_columns_have_u_and_v(const io_columns *columns);

/* A sum takes one of these for q if it has nothing better. */
#define IO_WEIGHT_NAMES "weight weights gm gamma circulation strength"

#endif
