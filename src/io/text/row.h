/* A line as a row of numbers. */
#ifndef REGSUM_IO_TEXT_ROW_H
#define REGSUM_IO_TEXT_ROW_H

#include "io/text/preamble.h"
#include "io/text/tag.h"

enum { IO_MAX_TAGS = 16 };

typedef struct {
    const char *name;
    io_error *error;

    /* The reader of a format sets these. */
    io_pattern pattern;
    const char *width_source; /* "the header names", as in "... but the header names 4" */
    char delimiter;
    bool indexed;                   /* the first cell has no name, and must count the rows */
    const uint16_t *tags_of_column; /* as bits; or NULL */

    size_t line;    /* of the last row */
    double *values; /* of the last row's used cells, by column */
    io_tag tags[IO_MAX_TAGS];
    size_t capacity;
    bool starts_whole;             /* its first cell is used, and has only digits */
    size_t point_line, comma_line; /* where each decimal mark was first seen */
    bool comma_is_decimal;         /* and not a thousands separator */
    size_t summary_line;           /* the last row with a label such as "Total" */
} io_row;

bool io_row_read(io_row *row, const io_line *line);

/* What can be judged only after the last row. */
bool io_row_check_last(const io_row *row);

#endif
