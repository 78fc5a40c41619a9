/* The line of a table that names its columns, or only numbers them. */
#ifndef REGSUM_IO_COLUMNS_HEADER_LINE_H
#define REGSUM_IO_COLUMNS_HEADER_LINE_H

#include "io/columns/assignment.h"
#include "io/text/preamble.h"

typedef struct {
    const io_line *line;  /* or NULL */
    const io_line *rival; /* another that fits as well, but names the columns differently */
    bool indexed;         /* the rows start with an index that the header does not name */
} io_header;

/* Leaves the header's names in `names`, and assigns the columns by them. */
io_header io_header_find(const io_preamble *preamble, io_names *names, io_columns *columns);

/* pandas labels the columns 0, 1, 2, ... unless it is given names. */
typedef enum {
    IO_NOT_LABELS,
    IO_LIKELY_A_ROW, /* they count up, but are spelled as the rows are */
    IO_LABELS_OR_ROW,
    IO_LABELS,
    IO_LABELS_AFTER_INDEX /* ",0,1" above "0,1.5,2.5" */
} io_labels;

/* What the line at `index` is, above rows of this pattern. */
io_labels io_labels_at(const io_preamble *preamble, size_t index, io_pattern pattern);

#endif
