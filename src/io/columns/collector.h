/* Turns the rows of any format into particles: chooses the frame, checks the limits, and fills in
 * the defaults. A format names its columns, and then hands over their numbers. */
#ifndef REGSUM_IO_COLUMNS_COLLECTOR_H
#define REGSUM_IO_COLUMNS_COLLECTOR_H

#include "io/columns/assignment.h"
#include "io/columns/tags.h"

/* A count x width array that grows. */
typedef struct {
    double **values;
    size_t width;
} io_array;

enum { IO_ARRAYS = 7 };

/* The way of one field. */
typedef struct {
    io_field field;
    int column; /* or IO_ABSENT, for the constant */
    double constant, limit;
    const io_array *array; /* NULL if the field is only checked */
    size_t offset;
} io_slot;

typedef struct {
    const char *name;
    io_error *error;
    io_layout layout;
    io_selection selection;
    io_names names; /* for the format to fill */
    io_columns columns;
    io_tags tags;
    size_t frame; /* the one that is being read */

    io_particles *particles;
    io_array arrays[IO_ARRAYS];
    size_t capacity;
    io_slot slots[IO_FIELDS];
    size_t slot_count;
} io_collector;

/* NULL on failure. */
io_collector *io_collector_create(const char *name, io_layout layout, io_particles *particles,
                                  io_error *error);
void io_collector_destroy(io_collector *collector);

/* Takes the columns by these names. A line of 0 is none. */
bool io_collector_use(io_collector *collector, const io_names *names, size_t line);

/* Takes them by collector->names, unless --columns lists others in their place. */
bool io_collector_use_own_names(io_collector *collector, size_t line);

/* Adds rows, which lie column after column: values[column * rows + row], of which only the used
 * columns need be there, and tags[role * rows + row], for the roles that have a column. */
bool io_collect(io_collector *collector, const double *values, const io_tag *tags, size_t rows,
                size_t line);

/* Call it once for each frame, if the format has a box or a time. */
void io_collector_describe_frame(io_collector *collector, const io_setting *setting);

/* Call it between two frames. */
bool io_collector_next_frame(io_collector *collector, size_t line);

/* Whether the frame that was asked for lies behind. */
bool io_collector_is_done(const io_collector *collector);

/* Adds to the one line that tells the user what was assumed. */
void io_collector_note(io_collector *collector, const char *text);

/* How a note starts if the file has ids, but the particles get none. */
#define IO_NO_IDS_KEPT "no ids are kept"

bool io_collector_finish(io_collector *collector);

#endif
