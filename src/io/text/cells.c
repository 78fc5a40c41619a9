#include "io/text/cells.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "io/text/decimal.h"

enum { MAX_NUMBER_LENGTH = 1024, MAX_UNIT_LENGTH = 64, EXCERPT_BYTES = 40 };

static const char minus_sign[] = "\xE2\x88\x92";
static const char no_break_space[] = "\xC2\xA0"; /* its last byte alone is Latin-1's */

static bool is_blank(char c) {
    return c == ' ' || c == '\t';
}

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static const char *skip_padding(const char *text, char delimiter) {
    while (*text == ' ' || (*text == '\t' && delimiter != '\t'))
        text++;
    return text;
}

/* The length of the blank that the bytes from `first` to `last` start or end with, or 0. */
static size_t blank_length(const char *first, const char *last, bool at_end) {
    if (last - first >= 2 && memcmp(at_end ? last - 2 : first, no_break_space, 2) == 0)
        return 2;
    const char *edge = at_end ? last - 1 : first;
    return first < last && (is_blank(*edge) || *edge == no_break_space[1]);
}

static io_cell trimmed(const char *first, const char *last, bool quoted) {
    if (first < last && (signed char)*first > ' ' && (signed char)last[-1] > ' ')
        return (io_cell){first, (size_t)(last - first), quoted};
    for (size_t blank; (blank = blank_length(first, last, false));)
        first += blank;
    for (size_t blank; (blank = blank_length(first, last, true));)
        last -= blank;
    return (io_cell){first, (size_t)(last - first), quoted};
}

io_cell io_cell_of(const char *text) {
    return (io_cell){text, strlen(text), false};
}

io_cell io_cell_between(const char *first, const char *last) {
    return trimmed(first, last, false);
}

/* The quote that closes the one at `open`, or NULL. "" is a quote within the text. */
static const char *closing_quote(const char *open) {
    const char *quote = strchr(open + 1, '"');
    while (quote && quote[1] == '"')
        quote = strchr(quote + 2, '"');
    return quote;
}

/* The bracket that closes a unit such as " (km/s)" at the start of the text, or NULL. */
static const char *unit_end(const char *text) {
    text += *text == ' ';
    if (*text != '(' && *text != '[')
        return NULL;
    return memchr(text, *text == '(' ? ')' : ']', strnlen(text, MAX_UNIT_LENGTH));
}

/* Where the cell that goes on at `text` ends: at a delimiter, a remark or the end of the line. */
static const char *cell_end(const io_splitter *splitter, const char *text) {
    const char stops[] = {splitter->delimiter, splitter->delimiter == ' ' ? '\t' : '\0', '\0'};
    if (!splitter->units)
        return text + strcspn(text, stops);
    for (; *text; text++) {
        const char *bracket = unit_end(text);
        if (bracket)
            text = bracket;
        else if (strchr(stops, *text))
            break;
    }
    return text;
}

bool io_next_cell(io_splitter *splitter, io_cell *cell) {
    if (!splitter->rest)
        return false;
    const char *first = skip_padding(splitter->rest, splitter->delimiter);
    if (splitter->delimiter == ' ' && !*first)
        return false;
    const char *quote = *first == '"' ? closing_quote(first) : NULL;
    const char *body_end = quote ? quote + 1 : first;
    const char *last = cell_end(splitter, body_end);
    splitter->rest = *last ? last + 1 : NULL;
    if (splitter->allow_remark) {
        const char *remark = memchr(body_end, '#', (size_t)(last - body_end));
        if (remark && remark > first && is_blank(remark[-1])) {
            last = remark;
            splitter->rest = NULL;
        }
    }
    const bool quoted = quote && trimmed(body_end, last, false).length == 0;
    *cell = quoted ? trimmed(first + 1, quote, true) : trimmed(first, last, false);
    return true;
}

bool io_cell_is(io_cell cell, const char *words) {
    for (const char *end = words; *words; words = end += *end == ' ') {
        while (*end && *end != ' ')
            end++;
        if (cell.length == (size_t)(end - words) && strncasecmp(cell.text, words, cell.length) == 0)
            return true;
    }
    return false;
}

bool io_cell_is_whole(io_cell cell) {
    for (size_t i = 0; i < cell.length; i++)
        if (!is_digit(cell.text[i]))
            return false;
    return cell.length > 0;
}

/* Fortran drops the E of an exponent that needs three digits: 0.1234-101. */
static bool is_bare_exponent(io_cell cell, const char *sign, char mark) {
    return mark == '.' && cell.text + cell.length - sign == 4 && is_digit(sign[-1]) &&
           io_cell_is_whole((io_cell){sign + 1, 3, false});
}

/* Spells the cell as strtod reads it. False if it has a character that no number has. */
static bool respell(io_cell cell, char *spelling, char *mark) {
    for (const char *c = cell.text, *end = c + cell.length; c < end; c++) {
        if (is_digit(*c)) {
            *spelling++ = *c;
        } else if (*c == '-' || *c == '+') {
            if (is_bare_exponent(cell, c, *mark))
                *spelling++ = 'e';
            *spelling++ = *c;
        } else if (*c == '.' || *c == ',') {
            *mark = *c;
            *spelling++ = '.';
        } else if (*c == 'e' || *c == 'E' || *c == 'd' || *c == 'D') {
            *spelling++ = 'e';
        } else if (end - c >= 3 && memcmp(c, minus_sign, 3) == 0) {
            *spelling++ = '-';
            c += 2;
        } else {
            return false;
        }
    }
    *spelling = '\0';
    return true;
}

static bool has_only(io_cell cell, const char *characters) {
    for (size_t i = 0; i < cell.length; i++)
        if (!strchr(characters, cell.text[i]))
            return false;
    return true;
}

static io_cell_kind kind_of_other(io_cell cell) {
    if (*cell.text == '-' || *cell.text == '+')
        cell = (io_cell){cell.text + 1, cell.length - 1, false};
    if (io_cell_is(
            cell,
            "nan nan(ind) nanq inf infinity na <na> n/a #n/a null none missing ? \xE2\x88\x9E"))
        return IO_NOT_FINITE;
    if (cell.length > 0 && *cell.text == '*' && has_only(cell, "*0123456789.+-eEdD"))
        return IO_OVERFLOWED;
    const size_t digit = cell.length > 1 && *cell.text == '.';
    const bool like_a_number =
        cell.length > 0 && is_digit(cell.text[digit]) && !memchr(cell.text, ' ', cell.length);
    return like_a_number ? IO_MALFORMED : IO_TEXT;
}

io_cell_kind io_cell_number(io_cell cell, double *value, char *mark) {
    *mark = 0;
    if (cell.length == 0)
        return IO_EMPTY;
    bool has_point;
    if (io_decimal_read(cell.text, cell.length, value, &has_point)) {
        *mark = has_point ? '.' : 0;
        return IO_NUMBER;
    }
    char spelling[MAX_NUMBER_LENGTH + 2];
    if (cell.length > MAX_NUMBER_LENGTH || !respell(cell, spelling, mark))
        return kind_of_other(cell);
    char *end = NULL;
    *value = strtod(spelling, &end);
    if (*end)
        return kind_of_other(cell);
    return isfinite(*value) ? IO_NUMBER : IO_NOT_FINITE;
}

io_excerpt io_cell_excerpt(io_cell cell) {
    io_excerpt excerpt = {{0}};
    char *end = excerpt.text;
    for (size_t i = 0; i < cell.length && i < EXCERPT_BYTES; i++) {
        const unsigned char c = (unsigned char)cell.text[i];
        end += snprintf(end, sizeof "\\xNN", c >= ' ' && c <= '~' ? "%c" : "\\x%02X", c);
    }
    if (cell.length > EXCERPT_BYTES)
        memcpy(end, "...", sizeof "...");
    return excerpt;
}
