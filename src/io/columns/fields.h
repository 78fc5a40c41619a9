/* What a column can hold, and what its name says about that. */
#ifndef REGSUM_IO_COLUMNS_FIELDS_H
#define REGSUM_IO_COLUMNS_FIELDS_H

#include "io/text/cells.h"

/* The vectors come first, so that field % 3 is the axis. */
/* clang-format off */
typedef enum {
    IO_X, IO_Y, IO_Z,
    IO_VX, IO_VY, IO_VZ,
    IO_PX, IO_PY, IO_PZ,
    IO_GAMMA_X, IO_GAMMA_Y, IO_GAMMA_Z,
    IO_M, IO_Q, IO_GAMMA, IO_FILAMENT, IO_EPS,
    IO_ID, IO_TYPE, /* these are read as tags */
    IO_FIELDS,
    IO_NO_FIELD = IO_FIELDS
} io_field;
/* clang-format on */

const char *io_field_name(io_field field);

/* A name as it is compared: in lower case, without its unit, quotes and punctuation. */
typedef struct {
    char text[40];
} io_key;

/* The name without its unit and quotes. */
io_cell io_name_stem(io_cell name);
io_key io_name_key(io_cell name);

/* Whether the key is one of the words, which spaces part. */
bool io_key_is(io_key key, const char *words);

typedef struct {
    io_field field;
    bool proper; /* as x or mass is, and pos_x is not: such a column is always read */
} io_meaning;

/* For a name that has one meaning. */
io_meaning io_name_meaning(io_cell name);

/* Whether the name, as mass_kg or vel_1, may or may not be that of the field. */
bool io_name_resembles(io_cell name, io_field field);

#endif
