/* A table of numbers, row by row: what particle files and weight matrices have in common. */
#ifndef REGSUM_IO_TABLE_H
#define REGSUM_IO_TABLE_H

#include "io/head.h"
#include "io/particles.h"

typedef struct {
    io_lines lines;
    io_head head;
    io_error *error;

    /* The reader of a format sets these, before io_table_find_rows. */
    io_shape shape;
    const char *width_source; /* "the header names", as in "... but the header names 4" */
    bool indexed;             /* the first cell has no name, and must count the rows */

    bool has_header;
    size_t next; /* in the head */
    char delimiter;
    size_t rows;
    size_t line;    /* of the last row */
    double *values; /* of the last row's used cells, by column */
    double first_index;
    size_t declared, declared_line;     /* a count line, if declared_line is not 0 */
    size_t suspect_count, suspect_line; /* a first row that could be a count line */
    size_t point_line, comma_line;      /* where each decimal mark was first seen */
    bool comma_is_decimal;              /* and not a thousands separator */
    size_t summary_line;                /* the last row with a label such as "Total" */
} io_table;

/* Reads the head. Free the table even after a failure. */
bool io_table_open(io_table *table, FILE *stream, const char *name, io_error *error);
void io_table_free(io_table *table);

/* Finds the first row: below `header`, or if that is NULL, below any titles. */
bool io_table_find_rows(io_table *table, const io_line *header);

/* Reads a row into table->values. At the end *found is false, and the whole has been checked. */
bool io_table_next_row(io_table *table, bool *found);

#endif
