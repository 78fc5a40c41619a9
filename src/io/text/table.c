#include "io/text/table.h"

#include <stdlib.h>
#include <string.h>

bool io_table_open(io_table *table, io_input *input) {
    *table = (io_table){
        .lines = {.input = input},
        .row = {.name = input->name, .error = input->error},
    };
    if (!io_preamble_read(&table->preamble, &table->lines, input->error))
        return false;
    return io_preamble_skip_comments(&table->preamble, 0) < table->preamble.count ||
           io_fail(input->error, "%s is empty: it has no rows of data", input->name);
}

void io_table_free(io_table *table) {
    io_lines_free(&table->lines);
    io_preamble_free(&table->preamble);
    free(table->row.values);
}

static bool is_full_row(const io_table *table, io_fit fit) {
    return fit.is_row && fit.cells == table->row.pattern.width;
}

static bool has_same_words(const char *a, const char *b) {
    for (;; a++, b++) {
        a += strspn(a, " \t");
        b += strspn(b, " \t");
        if (*a != *b || !*a)
            return *a == *b;
    }
}

/* Only # is sure to start a comment: a particle's name might start with one of the other marks. */
static bool read_comment(io_table *table, const io_line *line) {
    const io_row *row = &table->row;
    if (io_line_tells_time(line->text))
        table->stamp = io_text_hash(io_cell_of(line->text));
    table->has_time |= io_line_states_time(line->text, &table->time);
    table->header_came_again |=
        table->comment_header && has_same_words(line->text, table->comment_header->text);
    if (line->comment == '#' || row->pattern.width == 0 || row->pattern.used[0] ||
        !is_full_row(table, io_line_fit(line->text, row->pattern)))
        return true;
    return io_fail_at(
        row->error, row->name, line->number,
        "this may be a comment or a row: start a comment with #, or quote a name that "
        "starts with %c",
        line->comment);
}

bool io_table_next_line(io_table *table, io_line *line) {
    *line = table->held;
    table->held.text = NULL;
    if (line->text)
        return true;
    do {
        if (table->next < table->preamble.count)
            *line = table->preamble.lines[table->next++];
        else if (!io_next_line(&table->lines, line, table->row.error))
            return false;
    } while (line->comment && read_comment(table, line));
    return !line->comment;
}

/* ---- Above the rows ------------------------------------------------------------------------- */

/* Where a line that could be either a count or a row is a row, the end of the file tells whether
 * that was a guess. */
static bool takes_count(io_table *table, const io_line *line, io_fit fit, bool above_header) {
    size_t count = 0;
    if (table->declared_line || !io_line_declares_count(line->text, &count))
        return false;
    if (!above_header && fit.cells == table->row.pattern.width && fit.texts == 0) {
        table->suspect_count = count;
        table->suspect_line = line->number;
        return false;
    }
    table->declared = count;
    table->declared_line = line->number;
    return true;
}

static bool is_stars(const char *text) {
    return text[strspn(text, "* ")] == '\0';
}

/* Fortran's overflowed fields run together, into a line of stars as long as a row. */
static bool is_starred_row(const io_table *table, size_t index) {
    const io_preamble *preamble = &table->preamble;
    const char *text = preamble->lines[index].text;
    return index + 1 < preamble->count && is_stars(text) &&
           strlen(text) == strlen(preamble->lines[index + 1].text) &&
           is_full_row(table, io_line_fit(preamble->lines[index + 1].text, table->row.pattern));
}

bool io_table_find_rows(io_table *table, const io_line *header) {
    const io_preamble *preamble = &table->preamble;
    io_row *row = &table->row;
    table->header = header;
    for (size_t i = 0; i < preamble->count; i++) {
        const io_line *line = &preamble->lines[i];
        if (line->comment && !read_comment(table, line))
            return false;
        if (line->comment || line == header)
            continue;
        const io_fit fit = io_line_fit(line->text, row->pattern);
        const bool above = header && line < header;
        const bool below = header && line > header;
        if (!(below && !header->comment) && takes_count(table, line, fit, above))
            continue;
        if (above && is_full_row(table, fit) && !is_stars(line->text))
            return io_fail_at(row->error, row->name, line->number,
                              "a row of data above the header (start a title with #)");
        if (below && io_line_is_units(line->text))
            continue;
        /* XYZ has a free line below the count, which would show if that were a row. */
        const bool free_line = table->declared_line && table->declared_line + 1 == line->number &&
                               fit.cells != row->pattern.width;
        if (below || (!header && !free_line && (fit.is_row || is_starred_row(table, i)))) {
            table->next = i;
            row->delimiter = fit.delimiter;
            return true;
        }
    }
    if (header)
        return io_fail_at(row->error, row->name, header->number, "a header, but no rows below it");
    return io_fail_at(row->error, row->name,
                      preamble->lines[io_preamble_skip_comments(preamble, 0)].number,
                      "not a row of numbers, and none follows within %d lines (%s %zu columns)",
                      IO_PREAMBLE_ROWS, row->width_source, row->pattern.width);
}

/* ---- Below them ----------------------------------------------------------------------------- */

static bool check_count(const io_table *table) {
    return !table->declared_line || table->declared == table->rows ||
           io_fail_at(table->row.error, table->row.name, table->declared_line,
                      "the count line says %zu, but %zu rows follow (or it is a short row)",
                      table->declared, table->rows);
}

static bool check_whole(const io_table *table) {
    if (table->suspect_line && table->rows > 2 && table->suspect_count == table->rows - 1)
        return io_fail_at(table->row.error, table->row.name, table->suspect_line,
                          "this may be a count line or a row: remove a count, or write the row's "
                          "%zu as %zu.0",
                          table->suspect_count, table->suspect_count);
    return check_count(table) && io_row_check_last(&table->row);
}

static bool repeats_header(const io_table *table, const io_line *line) {
    const io_line *header = table->header;
    return header && !header->comment && has_same_words(line->text, header->text);
}

/* After the rows that a count line promised: passes over prose to the end, to the first row of the
 * next frame, or to a row too many. */
static bool pass_prose(io_table *table, io_line *line, bool *new_frame) {
    size_t count = 0, count_line = 0;
    bool bare_count = false, named = !table->header || table->header->comment;
    while (line->text) {
        const io_fit fit = io_line_fit(line->text, table->row.pattern);
        if (repeats_header(table, line)) {
            named = true;
        } else if (!count_line && !(is_full_row(table, fit) && fit.texts == 0) &&
                   io_line_declares_count(line->text, &count)) {
            count_line = line->number;
            bare_count = !strpbrk(line->text, "sS=");
        } else if (is_full_row(table, fit) ||
                   (fit.is_row && fit.texts == 0 && line->number != count_line + 1)) {
            break;
        }
        if (!io_table_next_line(table, line))
            return false;
    }
    *new_frame = count_line && (line->text || bare_count);
    if (!*new_frame)
        return true;
    table->declared = count;
    table->frame_line = table->declared_line = count_line;
    return named || !line->text ||
           io_fail_at(table->row.error, table->row.name, count_line,
                      "a new frame starts here, but without the header of line %zu",
                      table->header->number);
}

/* Moves on to the first row of the next frame, if one starts at this line. */
static bool find_new_frame(io_table *table, io_line *line, bool *new_frame) {
    *new_frame = false;
    if (table->rows == 0 || !line->text)
        return true;
    if (table->declared_line)
        return table->rows != table->declared || pass_prose(table, line, new_frame);
    const bool header = repeats_header(table, line);
    *new_frame = header || table->header_came_again ||
                 (table->frame_stamp && table->stamp != table->frame_stamp);
    if (*new_frame)
        table->frame_line = line->number;
    for (bool skip = header; skip; skip = line->text && io_line_is_units(line->text))
        if (!io_table_next_line(table, line))
            return false;
    return true;
}

/* ---- The rows ------------------------------------------------------------------------------- */

static bool check_index(io_table *table) {
    const io_row *row = &table->row;
    if (table->rows == 0)
        table->first_index = row->values[0];
    if (row->values[0] == table->first_index + (double)table->rows)
        return true;
    return io_fail_at(row->error, row->name, row->line,
                      "one more column than the header names, and the first does not count the "
                      "rows as an index would");
}

/* Adds to a row's error what may lie behind it. */
static bool fail_with_hint(const io_table *table, const char *text) {
    char *message = table->row.error->message;
    const size_t size = sizeof table->row.error->message;
    bool open_quote = false;
    for (const char *c = text; *c; c++)
        open_quote ^= *c == '"';
    if (open_quote)
        io_append(message, size, " (a quote must close on its own line)");
    else if (table->rows == 0 && !table->header)
        io_append(message, size, " (if it is a title, start it with #)");
    else if (!io_line_fit(text, table->row.pattern).is_row)
        io_append(message, size, " (if '%s' is %s, remove it or start it with #)",
                  io_cell_excerpt(io_cell_of(text)).text,
                  table->rows == 0 ? "a row of units" : "text and not data");
    return false;
}

bool io_table_next_row(io_table *table, io_table_event *event) {
    io_line line;
    bool new_frame;
    if (!io_table_next_line(table, &line) || !find_new_frame(table, &line, &new_frame))
        return false;
    *event = new_frame ? IO_NEW_FRAME : line.text ? IO_ROW : IO_END;
    if (*event == IO_NEW_FRAME) {
        table->held = line;
        table->rows = 0;
        return io_row_check_last(&table->row);
    }
    if (*event == IO_END)
        return check_whole(table);
    if (!io_row_read(&table->row, &line))
        return fail_with_hint(table, line.text);
    if (table->row.indexed && !check_index(table))
        return false;
    table->header_came_again = false;
    if (table->rows++ == 0)
        table->frame_stamp = table->stamp;
    else if (table->row.starts_whole)
        table->suspect_line = 0;
    return true;
}
