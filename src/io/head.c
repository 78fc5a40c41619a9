#include "io/head.h"

#include <stdlib.h>
#include <string.h>

/* A spreadsheet's empty row is ",,,", and DOS ends a file with Ctrl-Z. */
static bool is_empty_row(const char *text) {
    return text[strspn(text, " \t,;\"\f\x1A\xC2\xA0")] == '\0';
}

/* A spreadsheet's error in the first column would pass for a comment, and the row be lost. */
static bool is_spreadsheet_error(const char *text) {
    static const char *const errors[] = {"#N/A",  "#DIV/0!", "#VALUE!", "#REF!",
                                         "#NUM!", "#NAME?",  "#NULL!"};
    for (size_t i = 0; i < sizeof errors / sizeof *errors; i++)
        if (strncmp(text, errors[i], strlen(errors[i])) == 0)
            return true;
    return false;
}

bool io_next_line(io_lines *lines, io_line *line, io_error *error) {
    char *text = NULL;
    do {
        if (!io_lines_next(lines, &text, error))
            return false;
    } while (text && is_empty_row(text));
    *line = (io_line){text, lines->number, false};
    char *first = text ? text + strspn(text, " \t") : NULL;
    if (first && *first == '#' && !is_spreadsheet_error(first))
        *line = (io_line){first + strspn(first, "#"), lines->number, true};
    return true;
}

/* Makes room for one more comment. Those nearest the data matter most, so the oldest goes. */
static void drop_oldest_comment(io_head *head) {
    io_line *oldest = head->lines;
    while (!oldest->comment)
        oldest++;
    free(oldest->text);
    head->count--;
    memmove(oldest, oldest + 1, (size_t)(head->lines + head->count - oldest) * sizeof *oldest);
}

bool io_head_read(io_head *head, io_lines *lines, io_error *error) {
    /* A long banner is thinned out; comments among the rows end the head instead. */
    for (size_t rows = 0; rows < IO_HEAD_ROWS && head->count < 2 * (size_t)IO_HEAD_ROWS;) {
        io_line line;
        if (!io_next_line(lines, &line, error))
            return false;
        if (!line.text)
            break;
        if (line.comment && rows <= 1 && head->count - rows == IO_HEAD_ROWS)
            drop_oldest_comment(head);
        line.text = strdup(line.text);
        if (!line.text)
            return io_fail(error, "%s: out of memory", lines->name);
        head->lines[head->count++] = line;
        rows += !line.comment;
    }
    return true;
}

void io_head_free(io_head *head) {
    for (size_t i = 0; i < head->count; i++)
        free(head->lines[i].text);
    head->count = 0;
}

size_t io_head_skip_comments(const io_head *head, size_t start) {
    while (start < head->count && head->lines[start].comment)
        start++;
    return start;
}

static io_fit fit_with(const char *text, io_shape shape, char delimiter, size_t *score) {
    io_fit fit = {.delimiter = delimiter};
    io_splitter splitter = {.rest = text, .delimiter = delimiter, .allow_remark = shape.width == 1};
    io_cell cell;
    size_t clean = 0;
    for (size_t column = 0; io_next_cell(&splitter, &cell); column++) {
        splitter.allow_remark = column + 2 >= shape.width;
        if (cell.length == 0)
            continue;
        if (column >= shape.width && *cell.text == '#')
            break;
        fit.cells = column + 1;
        if (column >= shape.width || !shape.used[column])
            continue;
        double value;
        char mark;
        const io_cell_kind kind = io_cell_number(cell, &value, &mark);
        fit.texts += kind == IO_TEXT;
        fit.numbers += kind != IO_TEXT;
        const bool bare_comma =
            mark == ',' && (delimiter == ' ' || cell.text[cell.length - 1] == ',');
        clean += kind == IO_NUMBER && !bare_comma;
    }
    *score = 2 * clean + (fit.cells == shape.width);
    return fit;
}

io_fit io_line_fit(const char *text, io_shape shape) {
    io_fit best = {0};
    size_t best_score = 0;
    for (const char *delimiter = IO_DELIMITERS; *delimiter; delimiter++) {
        if (*delimiter != ' ' && !strchr(text, *delimiter))
            continue;
        size_t score;
        const io_fit fit = fit_with(text, shape, *delimiter, &score);
        if (!best.delimiter || score > best_score) {
            best = fit;
            best_score = score;
        }
    }
    const bool full = best.cells == shape.width;
    best.is_row = best.numbers > best.texts || (full && best.numbers == best.texts && best.texts);
    return best;
}

static bool is_counted_noun(io_cell cell) {
    return io_cell_is(cell, "n") || io_cell_is(cell, "particles") || io_cell_is(cell, "bodies");
}

bool io_line_declares_count(const char *text, size_t *count) {
    const char *separators = strchr(text, ';') ? "; \t\"=:" : ", \t\"=:";
    io_cell words[3] = {{0}};
    for (size_t i = 0; i < 3; i++) {
        text += strspn(text, separators);
        words[i] = (io_cell){text, *text == '#' ? 0 : strcspn(text, separators), false};
        text += words[i].length;
    }
    const io_cell number = words[is_counted_noun(words[0])];
    double time;
    char mark;
    const io_cell_kind second = io_cell_number(words[1], &time, &mark);
    if (words[2].length > 0 || !io_cell_is_whole(number) ||
        !(second == IO_NUMBER || second == IO_EMPTY || is_counted_noun(words[1])))
        return false;
    *count = strtoull(number.text, NULL, 10);
    return true;
}
