/* A stream as lines of text, whatever its encoding and line ends.
 *
 * UTF-16 and UTF-32 become UTF-8. Other bytes pass unchanged: names and numbers are ASCII, which
 * UTF-8, Latin-1 and its relatives share. */
#ifndef REGSUM_IO_STREAMS_LINES_H
#define REGSUM_IO_STREAMS_LINES_H

#include <iconv.h>

#include "io/streams/input.h"

enum { IO_MAX_LINE_MIB = 4, IO_MAX_LINE = IO_MAX_LINE_MIB << 20 };

typedef struct {
    io_input *input;
    size_t number;        /* of the last line given, from 1 */
    size_t unended;       /* the last line, once given, if the file ends within a word; or 0 */
    const char *encoding; /* what `decoder` reads, or NULL */
    iconv_t decoder;
    bool started, ended, damaged, after_return;
    char *raw; /* bytes not yet decoded */
    size_t raw_size;
    char *text; /* text[begin] to text[end] is not yet given */
    size_t begin, end, capacity;
} io_lines;

/* Start from (io_lines){input}. *line is NULL at the end, and lasts until the next call. */
bool io_lines_next(io_lines *lines, char **line, io_error *error);
void io_lines_free(io_lines *lines);

#endif
