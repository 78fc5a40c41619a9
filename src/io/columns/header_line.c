#include "io/columns/header_line.h"

#include <string.h>

static void name_columns(io_names *names, io_columns *columns, const char *text, char delimiter,
                         bool indexed) {
    io_names_clear(names);
    io_names_add(names, io_cell_of(""), indexed);
    io_names_split(names, text, delimiter);
    io_columns_assign(columns, names);
    columns->used[0] |= indexed;
}

/* With the delimiter that finds the most names, which need not be that of the rows. */
static void read_names(io_names *names, io_columns *columns, const char *text, bool indexed) {
    char best = ' ';
    int most = -1;
    for (const char *delimiter = IO_DELIMITERS; *delimiter; delimiter++) {
        if (*delimiter != ' ' && !strchr(text, *delimiter))
            continue;
        name_columns(names, columns, text, *delimiter, indexed);
        if (columns->named > most) {
            best = *delimiter;
            most = columns->named;
        }
    }
    name_columns(names, columns, text, best, indexed);
}

/* A comment may introduce the names: "# columns: x y z". */
static const char *without_label(const io_line *line) {
    const char *stop = line->text + strcspn(line->text, ":,;([");
    return line->comment && *stop == ':' ? stop + 1 : line->text;
}

/* The line that would be the first row if line `index` were the header, or NULL. */
static const io_line *row_below(const io_preamble *preamble, size_t index) {
    size_t row = io_preamble_skip_comments(preamble, index + 1);
    size_t count;
    if (row < preamble->count && preamble->lines[index].comment &&
        io_line_declares_count(preamble->lines[row].text, &count) &&
        io_preamble_skip_comments(preamble, row + 1) < preamble->count)
        row = io_preamble_skip_comments(preamble, row + 1);
    while (row < preamble->count && io_line_is_units(preamble->lines[row].text))
        row = io_preamble_skip_comments(preamble, row + 1);
    return row < preamble->count ? &preamble->lines[row] : NULL;
}

/* With spaces between the columns, pandas and R give the index no name. pandas leaves a gap in its
 * place, and R quotes it. */
static bool has_unnamed_index(const io_line *header, const io_line *row) {
    const char *first = row->text + strspn(row->text, " ");
    const bool marked = !header->comment && (*header->text == ' ' || *first == '"');
    first += *first == '"';
    return marked && (*first == '0' || *first == '1') && first[1] && strchr("\" \t", first[1]);
}

/* Names the columns by line `index`, and says whether the row below agrees with them. */
static bool try_header(const io_preamble *preamble, size_t index, io_names *names,
                       io_columns *columns, bool *indexed) {
    const io_line *line = &preamble->lines[index];
    const io_line *row = row_below(preamble, index);
    *indexed = false;
    read_names(names, columns, without_label(line), false);
    if (!row || columns->named == 0)
        return false;
    io_fit fit = io_line_fit(row->text, (io_pattern){names->count, columns->used});
    if (fit.cells == names->count + 1 && has_unnamed_index(line, row)) {
        *indexed = true;
        read_names(names, columns, line->text, true);
        fit = io_line_fit(row->text, (io_pattern){names->count, columns->used});
    }
    return fit.is_row && fit.cells == names->count;
}

/* Whether rows lie above the comment: it has none below it, or one like them just above. */
static bool is_below_data(const io_preamble *preamble, size_t index, io_pattern pattern) {
    size_t above = index, count;
    while (above > 0 && preamble->lines[above].comment)
        above--;
    const io_line *line = &preamble->lines[above];
    if (line->comment)
        return false;
    const io_fit fit = io_line_fit(line->text, pattern);
    return !row_below(preamble, index) ||
           (fit.is_row && fit.texts == 0 && fit.cells == pattern.width &&
            !(above == io_preamble_skip_comments(preamble, 0) &&
              io_line_declares_count(line->text, &count)) &&
            line->text[strspn(line->text, "* ")]);
}

io_header io_header_find(const io_preamble *preamble, io_names *names, io_columns *columns) {
    io_header header = {0};
    int best_score = 0;
    int best_order[IO_FIELDS];
    bool settled = false;
    for (size_t i = 0; i < preamble->count; i++) {
        const io_line *line = &preamble->lines[i];
        if (settled && !line->comment)
            break;
        const bool fits = try_header(preamble, i, names, columns, &header.indexed);
        if (line->comment && is_below_data(preamble, i, (io_pattern){names->count, columns->used}))
            continue;
        /* Prose may mention x. A line of names is mostly names, or fits the row below it. */
        const bool mostly_names = 2 * (size_t)columns->named > names->count;
        if (!fits && !mostly_names && (line->comment || columns->named < 2))
            continue;
        const int score = 2 * (columns->named + IO_FIELDS * fits) + !line->comment;
        if (score == best_score && fits &&
            memcmp(best_order, columns->column, sizeof best_order) != 0)
            header.rival = line;
        if (score > best_score) {
            header = (io_header){.line = line};
            best_score = score;
            memcpy(best_order, columns->column, sizeof best_order);
        }
        settled = settled || fits;
    }
    header.indexed = false;
    io_names_clear(names);
    if (header.line)
        try_header(preamble, (size_t)(header.line - preamble->lines), names, columns,
                   &header.indexed);
    return header;
}

/* ---- Labels --------------------------------------------------------------------------------- */

/* How many cells count 0, 1, 2, ... to the end of the line, after an empty corner or none. */
static size_t count_labels(const char *text, char delimiter, bool *corner) {
    io_splitter splitter = {.rest = text, .delimiter = delimiter};
    size_t count = 0;
    *corner = false;
    for (io_cell cell; io_next_cell(&splitter, &cell); count++) {
        if (count == 0 && cell.length == 0 && (*corner = io_next_cell(&splitter, &cell)) == false)
            return 0;
        char label[24];
        snprintf(label, sizeof label, "%zu", count);
        if (!io_cell_is(cell, label))
            return 0;
    }
    return count;
}

/* pandas gives every number of a column of floats its point, even in 2.0. */
typedef struct {
    size_t columns, pointed_columns, rows;
    bool point_zero;
} spelling;

static spelling spelling_below(const io_preamble *preamble, size_t index, io_pattern pattern,
                               char delimiter) {
    bool bare[IO_MAX_COLUMNS] = {false}, point_zero[IO_MAX_COLUMNS] = {false};
    spelling found = {0};
    while ((index = io_preamble_skip_comments(preamble, index + 1)) < preamble->count) {
        io_splitter splitter = {.rest = preamble->lines[index].text, .delimiter = delimiter};
        io_cell cell;
        for (size_t i = 0; i < pattern.width && io_next_cell(&splitter, &cell); i++) {
            const size_t sign = cell.length > 0 && *cell.text == '-';
            const char *end = cell.text + cell.length;
            bare[i] |= io_cell_is_whole(io_cell_between(cell.text + sign, end));
            point_zero[i] |= cell.length > 2 && io_cell_is(io_cell_between(end - 2, end), ".0 ,0");
        }
        found.rows++;
    }
    for (size_t i = 0; i < pattern.width && found.rows > 0; i++) {
        found.columns += pattern.used[i];
        found.pointed_columns += pattern.used[i] && !bare[i];
        found.point_zero |= pattern.used[i] && !bare[i] && point_zero[i];
    }
    return found;
}

io_labels io_labels_at(const io_preamble *preamble, size_t index, io_pattern pattern) {
    const char *text = preamble->lines[index].text;
    const size_t mark = strcspn(text, ",;\t");
    const char delimiter = (char)(text[mark] ? text[mark] : ' ');
    bool corner;
    const size_t labels = count_labels(text, delimiter, &corner);
    if (corner && labels > 0 && labels + 1 == pattern.width)
        return IO_LABELS;
    if (labels != pattern.width)
        return IO_NOT_LABELS;
    if (corner)
        return IO_LABELS_AFTER_INDEX;
    /* The longer the count, the less likely it is a particle's; and pandas seldom uses spaces. */
    const spelling below = spelling_below(preamble, index, pattern, delimiter);
    const bool all_pointed = below.rows > 0 && below.pointed_columns == below.columns;
    const bool spaced = delimiter == ' ';
    if (all_pointed && !spaced && (below.point_zero || labels > 2))
        return IO_LABELS;
    if (below.point_zero || (below.pointed_columns > 0 && labels > 3) ||
        (all_pointed && (!spaced || labels > 2 || below.rows > 3)))
        return IO_LABELS_OR_ROW;
    return !spaced && below.rows > 0 ? IO_LIKELY_A_ROW : IO_NOT_LABELS;
}
