#include "io/table.h"

#include <stdlib.h>
#include <string.h>

bool io_table_open(io_table *table, FILE *stream, const char *name, io_error *error) {
    *table = (io_table){.lines = {.stream = stream, .name = name}, .error = error};
    if (!io_head_read(&table->head, &table->lines, error))
        return false;
    return io_head_skip_comments(&table->head, 0) < table->head.count ||
           io_fail(error, "%s is empty: it has no rows of data", name);
}

void io_table_free(io_table *table) {
    io_lines_free(&table->lines);
    io_head_free(&table->head);
    free(table->values);
}

/* Where a line that could be either a count or a row is a row, the end of the file tells whether
 * that was a guess. */
static bool takes_count(io_table *table, const io_line *line, io_fit fit, bool above_header) {
    size_t count = 0;
    if (table->declared_line || !io_line_declares_count(line->text, &count))
        return false;
    if (!above_header && fit.cells == table->shape.width && fit.texts == 0) {
        table->suspect_count = count;
        table->suspect_line = line->number;
        return false;
    }
    table->declared = count;
    table->declared_line = line->number;
    return true;
}

bool io_table_find_rows(io_table *table, const io_line *header) {
    const io_head *head = &table->head;
    const char *name = table->lines.name;
    table->values = calloc(table->shape.width, sizeof *table->values);
    if (!table->values)
        return io_fail(table->error, "%s: out of memory", name);
    for (size_t i = 0; (i = io_head_skip_comments(head, i)) < head->count; i++) {
        const io_line *line = &head->lines[i];
        const io_fit fit = io_line_fit(line->text, table->shape);
        const bool above = header && line < header;
        const bool below = header && line > header;
        if (line == header ||
            (!(below && !header->comment) && takes_count(table, line, fit, above)))
            continue;
        if (above && fit.is_row && fit.cells == table->shape.width)
            return io_fail_at(table->error, name, line->number,
                              "a row of data above the header (start a title with #)");
        /* XYZ has a free line below the count, which would show if that were a row. */
        const bool free_line = table->declared_line && table->declared_line + 1 == line->number &&
                               fit.cells != table->shape.width;
        if (below || (!header && fit.is_row && !free_line)) {
            table->has_header = header != NULL;
            table->next = i;
            table->delimiter = fit.delimiter;
            return true;
        }
    }
    if (header)
        return io_fail_at(table->error, name, header->number, "a header, but no rows below it");
    return io_fail_at(table->error, name, head->lines[io_head_skip_comments(head, 0)].number,
                      "not a row of numbers, and none follows within %d lines (%s %zu columns)",
                      IO_HEAD_ROWS, table->width_source, table->shape.width);
}

/* "1,234" may be 1234; "0,234", "1,23" and "1234,567" may not. */
static bool could_be_thousands(io_cell cell) {
    const char *first = cell.text + (*cell.text == '-' || *cell.text == '+');
    const char *comma = memchr(cell.text, ',', cell.length);
    const io_cell tail = {comma + 1, (size_t)(cell.text + cell.length - comma - 1), false};
    return comma > first && comma - first <= 3 && *first != '0' && tail.length == 3 &&
           io_cell_is_whole(tail);
}

/* One file has one decimal mark: among decimal commas, 1.234 may be 1234. */
static bool note_decimal_mark(io_table *table, io_cell cell, char mark) {
    if (mark == '.' && !table->point_line)
        table->point_line = table->line;
    if (mark == ',' && !table->comma_line)
        table->comma_line = table->line;
    if (mark == ',' && !table->comma_is_decimal)
        table->comma_is_decimal = table->delimiter == ';' || !could_be_thousands(cell);
    if (!table->point_line || !table->comma_line)
        return true;
    return io_fail_at(table->error, table->lines.name, table->line,
                      "'%s' has a %s, but line %zu has a decimal %s: use one decimal mark, and no "
                      "thousands separator",
                      io_cell_excerpt(cell).text, mark == '.' ? "point" : "comma",
                      mark == '.' ? table->comma_line : table->point_line,
                      mark == '.' ? "comma" : "point");
}

static bool read_cell(io_table *table, io_cell cell, size_t column, char delimiter) {
    const char *name = table->lines.name;
    char mark;
    const io_cell_kind kind = io_cell_number(cell, &table->values[column], &mark);
    if (kind == IO_EMPTY)
        return io_fail_at(table->error, name, table->line, "column %zu is empty", column + 1);
    if (kind != IO_NUMBER)
        return io_fail_at(table->error, name, table->line, "'%s' in column %zu is not a %snumber",
                          io_cell_excerpt(cell).text, column + 1,
                          kind == IO_NOT_FINITE ? "finite " : "");
    if (mark == ',' && delimiter == ' ' && !cell.quoted)
        return io_fail_at(table->error, name, table->line,
                          "the comma in '%s' is ambiguous: use one delimiter throughout, and "
                          "semicolons with decimal commas",
                          io_cell_excerpt(cell).text);
    if (column == 0 && table->rows > 0 && io_cell_is_whole(cell))
        table->suspect_line = 0;
    return note_decimal_mark(table, cell, mark);
}

static bool is_summary_label(io_cell cell) {
    static const char *const labels[] = {"total", "totals", "total:", "sum", "mean", "average"};
    return io_cell_is_one_of(cell, labels, sizeof labels / sizeof *labels);
}

static bool read_cells(io_table *table, const char *text, char delimiter) {
    const size_t width = table->shape.width;
    io_splitter splitter = {.rest = text, .delimiter = delimiter, .allow_remark = width == 1};
    io_cell cell;
    size_t cells = 0;
    for (size_t column = 0; io_next_cell(&splitter, &cell); column++) {
        splitter.allow_remark = column + 2 >= width;
        if (column >= width && cell.length > 0 && *cell.text == '#')
            break;
        if (column < width || cell.length > 0)
            cells = column + 1;
        const bool used = column < width && table->shape.used[column];
        if (used && !read_cell(table, cell, column, delimiter))
            return false;
        if (!used && is_summary_label(cell))
            table->summary_line = table->line;
    }
    if (cells == width)
        return true;
    return io_fail_at(table->error, table->lines.name, table->line,
                      "a %s row: it has %zu column%s, but %s %zu", cells < width ? "short" : "long",
                      cells, cells == 1 ? "" : "s", table->width_source, width - table->indexed);
}

/* Rows that were typed by hand mix tabs with spaces. Only a row of bare numbers is read so, since
 * in any other a space may be part of a name. */
static bool is_loosely_tabbed(const io_table *table, const char *text) {
    if (table->delimiter != '\t' || text[strspn(text, "0123456789+-.eEdD \t")] != '\0')
        return false;
    if (!strchr(text, ' ') && !strstr(text, "\t\t") && *text != '\t')
        return false;
    io_splitter splitter = {.rest = text, .delimiter = '\t'};
    size_t cells = 0;
    for (io_cell cell; io_next_cell(&splitter, &cell);)
        cells++;
    return cells != table->shape.width;
}

static bool check_index(io_table *table) {
    if (table->rows == 0)
        table->first_index = table->values[0];
    if (table->values[0] == table->first_index + (double)table->rows)
        return true;
    return io_fail_at(table->error, table->lines.name, table->line,
                      "one more column than the header names, and the first does not count the "
                      "rows as an index would");
}

static bool check_whole(const io_table *table) {
    const char *name = table->lines.name;
    if (table->declared_line && table->declared != table->rows)
        return io_fail_at(table->error, name, table->declared_line,
                          "the count line says %zu, but %zu rows follow (or it is a short row)",
                          table->declared, table->rows);
    if (table->suspect_line && table->rows > 2 && table->suspect_count == table->rows - 1)
        return io_fail_at(table->error, name, table->suspect_line,
                          "this may be a count line or a row: remove a count, or write the row's "
                          "%zu as %zu.0",
                          table->suspect_count, table->suspect_count);
    if (table->summary_line == table->line)
        return io_fail_at(table->error, name, table->line,
                          "the last row is labelled as a total or a mean: remove it, or rename it");
    if (table->comma_line && !table->comma_is_decimal)
        return io_fail_at(table->error, name, table->comma_line,
                          "a comma here may mark decimals or thousands: use a decimal point, or "
                          "semicolons between the columns");
    return true;
}

static bool next_data_line(io_table *table, io_line *line) {
    do {
        if (table->next < table->head.count)
            *line = table->head.lines[table->next++];
        else if (!io_next_line(&table->lines, line, table->error))
            return false;
    } while (line->comment);
    return true;
}

/* Adds to a row's error what may lie behind it. */
static bool fail_with_hint(const io_table *table, const char *text) {
    bool open_quote = false;
    for (; *text; text++)
        open_quote ^= *text == '"';
    const io_error cause = *table->error;
    if (open_quote)
        return io_fail(table->error, "%s (a quote must close on its own line)", cause.message);
    if (table->rows == 0 && !table->has_header)
        return io_fail(table->error, "%s (if it is a title, start it with #)", cause.message);
    return false;
}

bool io_table_next_row(io_table *table, bool *found) {
    io_line line;
    if (!next_data_line(table, &line))
        return false;
    *found = line.text != NULL;
    if (!*found)
        return check_whole(table);
    table->line = line.number;
    if (table->rows == IO_MAX_ROWS)
        return io_fail_at(table->error, table->lines.name, table->line,
                          "more rows than the limit of %d", IO_MAX_ROWS);
    const char delimiter = (char)(is_loosely_tabbed(table, line.text) ? ' ' : table->delimiter);
    if (!read_cells(table, line.text, delimiter))
        return fail_with_hint(table, line.text);
    if (table->indexed && !check_index(table))
        return false;
    table->rows++;
    return true;
}
