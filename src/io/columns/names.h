/* The names of a file's columns, and what --columns says in their place or beside them. */
#ifndef REGSUM_IO_COLUMNS_NAMES_H
#define REGSUM_IO_COLUMNS_NAMES_H

#include "io/columns/fields.h"
#include "io/error.h"
#include "io/particles.h"

typedef struct {
    size_t count; /* IO_MAX_COLUMNS + 1 if there are too many */
    io_cell cells[IO_MAX_COLUMNS + 1];
    bool has_scaled; /* xs and xsu are positions, as in a LAMMPS dump */
    size_t copied;
    char copies[32 * IO_MAX_COLUMNS];
} io_names;

void io_names_clear(io_names *names);

/* Up to the last name that is not empty. They point into the line. */
void io_names_split(io_names *names, const char *line, char delimiter);

/* Copies a name, for each of its `parts`: pos gives pos_x, pos_y and pos_z. */
void io_names_add(io_names *names, io_cell name, size_t parts);

/* Whether the name is that of a position as a fraction of the box. */
bool io_name_is_scaled(io_cell name);

io_meaning io_names_meaning(const io_names *names, size_t column);

/* The first column that has the name, with its unit or without; or IO_ABSENT. */
int io_names_find(const io_names *names, io_cell name, bool *twice);

enum { IO_ABSENT = -1 };

/* q=w or z=0 */
typedef struct {
    enum { IO_UNSAID, IO_BY_NAME, IO_CONSTANT } kind;
    io_cell name;
    double value;
} io_binding;

typedef struct {
    io_names list; /* _,m,x,y,z; it may be empty */
    io_binding bindings[IO_FIELDS];
} io_selection;

/* From the text of --columns, which may be NULL. */
bool io_selection_parse(io_selection *selection, const char *text, io_error *error);

#endif
