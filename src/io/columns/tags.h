/* The columns that say which particle a row is, and when and where: they never enter a sum, and may
 * hold anything. */
#ifndef REGSUM_IO_COLUMNS_TAGS_H
#define REGSUM_IO_COLUMNS_TAGS_H

#include "io/columns/assignment.h"
#include "io/text/row.h"

/* One column may have several roles. */
typedef enum {
    IO_ROLE_ID,
    IO_ROLE_TYPE,
    /* Only tables have the rest, since other formats mark their frames and state their box. */
    IO_ROLE_NAME,                       /* the id, or else a name */
    IO_ROLE_STEP,                       /* it counts the frames */
    IO_ROLE_TIME,                       /* it may be each particle's own */
    IO_ROLE_PERIOD,                     /* along x; y and z follow */
    IO_ROLE_SPARE = IO_ROLE_PERIOD + 3, /* the first of the columns that have no other use */
    IO_ROLES = IO_MAX_TAGS
} io_role;

typedef struct {
    int column[IO_ROLES];                   /* or IO_ABSENT */
    uint16_t of_column[IO_MAX_COLUMNS + 1]; /* its roles, as bits */
    io_excerpt name[IO_ROLES];
    unsigned filled;     /* the roles that the next rows have, as bits */
    bool has_fixed_type; /* by --columns, in place of a column */
    double fixed_type;

    /* Of the rows so far. */
    double *values[IO_ROLES];
    unsigned kinds[IO_ROLES];
    uint64_t *ids;
    unsigned lacking; /* the roles that some row has had no cell for, as bits */
    size_t capacity;
} io_tags;

/* Finds the id and the type, and leaves the other roles without a column. */
void io_tags_assign(io_tags *tags, const io_columns *columns);

/* Then finds those of a table, whose header may have other names than --columns gave. */
void io_tags_assign_table(io_tags *tags, const io_columns *columns, const io_names *header);

/* Leaves the role without a column. */
void io_tags_drop(io_tags *tags, io_role role);

/* For a format that gives all the next rows one type. --columns type=K overrules it. */
void io_tags_fix_type(io_tags *tags, int type);

/* Stores `rows` rows from row `first` on, out of cells[role * rows + row]. False without memory. */
bool io_tags_store(io_tags *tags, size_t first, size_t rows, const io_tag *cells);

void io_tags_move_row(io_tags *tags, size_t from, size_t to);

/* Gives the particles the ids, types, time and box that all their rows have. False without memory.
 */
bool io_tags_hand_over(io_tags *tags, io_particles *particles);

void io_tags_free(io_tags *tags);

#endif
