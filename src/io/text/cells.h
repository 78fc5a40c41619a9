/* A line as cells, and a cell as a number. The programs never leave the C locale. */
#ifndef REGSUM_IO_TEXT_CELLS_H
#define REGSUM_IO_TEXT_CELLS_H

#include <stdbool.h>
#include <stddef.h>

/* In order of preference. A space stands for any run of spaces and tabs. */
#define IO_DELIMITERS ";\t, "

/* Without its quotes and the blanks around it. It points into the line. */
typedef struct {
    const char *text;
    size_t length;
    bool quoted;
} io_cell;

typedef struct {
    const char *rest; /* NULL after the last cell */
    char delimiter;
    bool units;        /* in a header, "x (AU, J2000)" is one cell whatever the delimiter */
    bool allow_remark; /* a # after a blank ends the line */
} io_splitter;

io_cell io_cell_of(const char *text);

/* Without the blanks around it. */
io_cell io_cell_between(const char *first, const char *last);

/* False if the line has no more cells. */
bool io_next_cell(io_splitter *splitter, io_cell *cell);

typedef enum {
    IO_NUMBER,
    IO_EMPTY,
    IO_TEXT,
    IO_MALFORMED,  /* made like a number, but is none: 1.2.3 */
    IO_OVERFLOWED, /* Fortran's ***** */
    IO_NOT_FINITE
} io_cell_kind;

/* Reads 1.5, 1,5, 1.5e3, and Fortran's 1.5D+03 and 0.15+103. *mark is the decimal mark, or 0. */
io_cell_kind io_cell_number(io_cell cell, double *value, char *mark);

/* Digits alone. */
bool io_cell_is_whole(io_cell cell);

/* Whether it is, in any case, one of the words, which spaces part. */
bool io_cell_is(io_cell cell, const char *words);

typedef struct {
    char text[176];
} io_excerpt;

/* The start of a cell for a message, with \xNN for what is not printable ASCII. */
io_excerpt io_cell_excerpt(io_cell cell);

#endif
