#include "io/text/row.h"

#include <stdlib.h>
#include <string.h>

/* "1,234" may be 1234; "0,234", "1,23" and "1234,567" may not. */
static bool could_be_thousands(io_cell cell) {
    const char *first = cell.text + (*cell.text == '-' || *cell.text == '+');
    const char *comma = memchr(cell.text, ',', cell.length);
    const io_cell tail = {comma + 1, (size_t)(cell.text + cell.length - comma - 1), false};
    return comma > first && comma - first <= 3 && *first != '0' && tail.length == 3 &&
           io_cell_is_whole(tail);
}

/* One file has one decimal mark: among decimal commas, 1.234 may be 1234. */
static bool note_decimal_mark(io_row *row, io_cell cell, char mark) {
    if (mark == '.' && !row->point_line)
        row->point_line = row->line;
    if (mark == ',' && !row->comma_line)
        row->comma_line = row->line;
    if (mark == ',' && !row->comma_is_decimal)
        row->comma_is_decimal = row->delimiter == ';' || !could_be_thousands(cell);
    if (!row->point_line || !row->comma_line)
        return true;
    return io_fail_at(row->error, row->name, row->line,
                      "'%s' has a %s, but line %zu has a decimal %s: use one decimal mark, and no "
                      "thousands separator",
                      io_cell_excerpt(cell).text, mark == '.' ? "point" : "comma",
                      mark == '.' ? row->comma_line : row->point_line,
                      mark == '.' ? "comma" : "point");
}

static bool read_cell(io_row *row, io_cell cell, size_t column, char delimiter) {
    const char *name = row->name;
    char mark;
    const io_cell_kind kind = io_cell_number(cell, &row->values[column], &mark);
    if (kind == IO_EMPTY)
        return io_fail_at(row->error, name, row->line, "column %zu is empty", column + 1);
    if (kind == IO_OVERFLOWED)
        return io_fail_at(
            row->error, name, row->line,
            "'%s' in column %zu is not a number: it did not fit the format that wrote it",
            io_cell_excerpt(cell).text, column + 1);
    if (kind != IO_NUMBER)
        return io_fail_at(row->error, name, row->line, "'%s' in column %zu is not a %snumber",
                          io_cell_excerpt(cell).text, column + 1,
                          kind == IO_NOT_FINITE ? "finite " : "");
    if (mark == ',' && delimiter == ' ' && !cell.quoted)
        return io_fail_at(row->error, name, row->line,
                          "the comma in '%s' is ambiguous: use one delimiter throughout, and "
                          "semicolons with decimal commas",
                          io_cell_excerpt(cell).text);
    if (column == 0)
        row->starts_whole = !mark && io_cell_is_whole(cell);
    return note_decimal_mark(row, cell, mark);
}

static void read_tags(io_row *row, io_cell cell, unsigned tags) {
    const io_tag tag = io_tag_of_cell(cell);
    for (; tags; tags &= tags - 1)
        row->tags[__builtin_ctz(tags)] = tag;
}

static void note_summary(io_row *row, io_cell cell) {
    if (cell.length > 0 && *cell.text > '9' &&
        io_cell_is(cell, "total totals total: sum mean average"))
        row->summary_line = row->line;
}

static bool read_cells(io_row *row, const char *text, char delimiter) {
    const size_t width = row->pattern.width;
    io_splitter splitter = {.rest = text, .delimiter = delimiter, .allow_remark = width == 1};
    io_cell cell;
    size_t cells = 0;
    for (size_t column = 0; io_next_cell(&splitter, &cell); column++) {
        splitter.allow_remark = column + 2 >= width;
        if (column >= width && cell.length > 0 && *cell.text == '#')
            break;
        if (column < width || cell.length > 0)
            cells = column + 1;
        const bool used = column < width && row->pattern.used[column];
        if (used && !read_cell(row, cell, column, delimiter))
            return false;
        if (!used)
            note_summary(row, cell);
        if (column < width && row->tags_of_column && row->tags_of_column[column])
            read_tags(row, cell, row->tags_of_column[column]);
    }
    if (cells == width)
        return true;
    return io_fail_at(row->error, row->name, row->line, "a %s row: it has %zu column%s, but %s %zu",
                      cells < width ? "short" : "long", cells, cells == 1 ? "" : "s",
                      row->width_source, width - row->indexed);
}

/* Rows that were typed by hand mix tabs with spaces. Only a row of bare numbers is read so, since
 * in any other a space may be part of a name. */
static bool is_loosely_tabbed(const io_row *row, const char *text) {
    if (row->delimiter != '\t' || text[strspn(text, "0123456789+-.eEdD \t")] != '\0')
        return false;
    if (!strchr(text, ' ') && !strstr(text, "\t\t") && *text != '\t')
        return false;
    io_splitter splitter = {.rest = text, .delimiter = '\t'};
    size_t cells = 0;
    for (io_cell cell; io_next_cell(&splitter, &cell);)
        cells++;
    return cells != row->pattern.width;
}

bool io_row_read(io_row *row, const io_line *line) {
    if (row->capacity < row->pattern.width) {
        free(row->values);
        row->values = calloc(row->pattern.width, sizeof *row->values);
        if (!row->values)
            return io_fail_memory(row->error, row->name);
        row->capacity = row->pattern.width;
    }
    row->line = line->number;
    return read_cells(row, line->text,
                      (char)(is_loosely_tabbed(row, line->text) ? ' ' : row->delimiter));
}

bool io_row_check_last(const io_row *row) {
    if (row->line && row->summary_line == row->line)
        return io_fail_at(row->error, row->name, row->line,
                          "the last row is labelled as a total or a mean: remove it, or rename it");
    if (row->comma_line && !row->comma_is_decimal)
        return io_fail_at(row->error, row->name, row->comma_line,
                          "a comma here may mark decimals or thousands: use a decimal point, or "
                          "semicolons between the columns");
    return true;
}
