/* The top of a table, where titles, a count line and a header may stand above the data. */
#ifndef REGSUM_IO_TEXT_PREAMBLE_H
#define REGSUM_IO_TEXT_PREAMBLE_H

#include "io/streams/lines.h"
#include "io/text/cells.h"

/* The data must begin within this many lines, blank lines and comments aside. */
enum { IO_PREAMBLE_ROWS = 100 };

typedef struct {
    char *text; /* of a comment, what follows its mark */
    size_t number;
    char comment; /* the mark: #, %, ! or /; or 0 */
} io_line;

/* The first rows, and the last comments above each of them. */
typedef struct {
    io_line lines[2 * IO_PREAMBLE_ROWS];
    size_t count;
} io_preamble;

/* The cells that a row has. */
typedef struct {
    size_t width;
    const bool *used; /* those that must be numbers */
} io_pattern;

/* How well a line fits a pattern, with the delimiter that suits it best. */
typedef struct {
    char delimiter;
    size_t cells;   /* up to the last one that is not empty */
    size_t numbers; /* used cells that are numbers, or broken ones */
    size_t texts;   /* used cells that are words */
    bool is_row;    /* it is data, perhaps broken, and must not be skipped as a title */
} io_fit;

/* The next line that is not blank; its text is NULL at the end. It lasts until the next call. */
bool io_next_line(io_lines *lines, io_line *line, io_error *error);

bool io_preamble_read(io_preamble *preamble, io_lines *lines, io_error *error);
void io_preamble_free(io_preamble *preamble);

/* The first line from `start` on that is no comment, or preamble->count. */
size_t io_preamble_skip_comments(const io_preamble *preamble, size_t start);

io_fit io_line_fit(const char *text, io_pattern pattern);

/* Whether the line is "N", "N time", "N = 128" or "128 particles". */
bool io_line_declares_count(const char *text, size_t *count);

/* Whether the line is "N" alone. */
bool io_line_is_count(const char *text, size_t *count);

/* Whether the line holds only units, as "AU,km/s,[Msun]", or is a rule such as "--- ---". */
bool io_line_is_units(const char *text);

/* Whether the line is "t = 0.5" or "step 10", and perhaps more. */
bool io_line_tells_time(const char *text);

/* A capital T is as likely a temperature as a time. */
static inline bool io_is_temperature(io_cell name) {
    return name.length == 1 && *name.text == 'T';
}

/* Whether the line is "t = 0.5", and perhaps more. Only then is the time set. */
bool io_line_states_time(const char *text, double *time);

#endif
