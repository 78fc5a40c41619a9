/* Which column of a particle file holds what: from its header, or from --columns. */
#ifndef REGSUM_IO_COLUMNS_H
#define REGSUM_IO_COLUMNS_H

#include "io/head.h"
#include "io/particles.h"

enum { IO_ABSENT = -1 };

typedef enum {
    IO_X,
    IO_Y,
    IO_Z,
    IO_VX,
    IO_VY,
    IO_VZ,
    IO_M,
    IO_Q,
    IO_GAMMA,
    IO_GAMMA_X,
    IO_GAMMA_Y,
    IO_GAMMA_Z,
    IO_FILAMENT,
    IO_FIELDS
} io_field;

typedef struct {
    size_t width;
    int column[IO_FIELDS]; /* or IO_ABSENT */
    bool used[IO_MAX_COLUMNS + 1];
    bool indexed; /* the rows start with an index that the header does not name */

    int named;                   /* cells that name a field */
    io_cell repeated;            /* a second name for a field */
    io_cell unknown;             /* a cell that is no field's name, and not "_" */
    io_cell doubtful[IO_FIELDS]; /* such as "mass_kg", which may or may not be the field */
} io_columns;

const char *io_field_name(io_field field);

static inline io_shape io_columns_shape(const io_columns *columns) {
    return (io_shape){columns->width, columns->used};
}

/* From the text of --columns. */
bool io_columns_from_list(io_columns *columns, const char *list, int dim, io_error *error);

/* The line that names the columns, or NULL. *rival is another that fits as well, but names them
 * differently. */
const io_line *io_columns_find_header(io_columns *columns, const io_head *head,
                                      const io_line **rival);

/* Whether a header names each position once, and leaves no doubt about the rest. */
bool io_columns_check_header(const io_columns *columns, int dim, const char *name, size_t line,
                             io_error *error);

#endif
