/* A table of numbers, row by row: what particle files and weight matrices have in common. */
#ifndef REGSUM_IO_TEXT_TABLE_H
#define REGSUM_IO_TEXT_TABLE_H

#include "io/text/row.h"

typedef struct {
    io_lines lines;
    io_preamble preamble;
    size_t next; /* in the preamble */
    io_row row;  /* the reader of a format sets its pattern, before io_table_find_rows */

    const io_line *header;
    const io_line
        *comment_header;    /* a comment that names the columns; the format's reader sets it */
    bool header_came_again; /* that comment, since the last row */
    io_line held;           /* a line that was read too soon, and comes next */
    size_t rows;            /* of this frame */
    size_t frame_line;      /* where the last new frame began */
    double first_index;
    size_t declared, declared_line;     /* a count line, if declared_line is not 0 */
    size_t suspect_count, suspect_line; /* a first row that could be a count line */
    double stamp, frame_stamp; /* for the last comment that told the time, and this frame's; or 0 */
    bool has_time;             /* by the comments so far, as "t = 0.5" */
    double time;
} io_table;

/* Reads the preamble. Free the table even after a failure. */
bool io_table_open(io_table *table, io_input *input);
void io_table_free(io_table *table);

/* The next line that is neither blank nor a comment; its text is NULL at the end. */
bool io_table_next_line(io_table *table, io_line *line);

/* Finds the first row: below `header`, or if that is NULL, below any titles. */
bool io_table_find_rows(io_table *table, const io_line *header);

/* A new frame starts at another count line, at the header again, or below a comment that tells
 * another time. At the end the whole has been checked. */
typedef enum { IO_ROW, IO_NEW_FRAME, IO_END } io_table_event;

/* Reads a row into table->row.values, unless something else comes first. */
bool io_table_next_row(io_table *table, io_table_event *event);

#endif
