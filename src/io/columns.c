#include "io/columns.h"

#include <string.h>

static const struct {
    const char *name;
    io_field field;
} names[] = {
    /* Each field's own name comes first, in the fields' order. */
    {"x", IO_X},
    {"y", IO_Y},
    {"z", IO_Z},
    {"vx", IO_VX},
    {"vy", IO_VY},
    {"vz", IO_VZ},
    {"m", IO_M},
    {"q", IO_Q},
    {"gamma", IO_GAMMA},
    {"gamma_x", IO_GAMMA_X},
    {"gamma_y", IO_GAMMA_Y},
    {"gamma_z", IO_GAMMA_Z},
    {"filament", IO_FILAMENT},
    {"mass", IO_M},
    {"charge", IO_Q},
    {"v_x", IO_VX},
    {"v_y", IO_VY},
    {"v_z", IO_VZ},
    {"masses", IO_M},
    {"charges", IO_Q},
};

const char *io_field_name(io_field field) {
    return names[field].name;
}

/* The cell up to the first of `stops`, without the quotes, blanks and underscores around it. */
static io_cell stem(io_cell cell, const char *stops) {
    while (cell.length > 0 && strchr("'\"# ", *cell.text))
        cell = (io_cell){cell.text + 1, cell.length - 1, false};
    size_t length = 0;
    while (length < cell.length && !strchr(stops, cell.text[length]))
        length++;
    while (length > 0 && strchr("'\"_ \xC2\xA0", cell.text[length - 1]))
        length--;
    return (io_cell){cell.text, length, false};
}

static int field_named(io_cell name) {
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        if (io_cell_is(name, names[i].name))
            return (int)names[i].field;
    return IO_ABSENT;
}

static void name_column(io_columns *columns, io_cell cell, size_t column) {
    const int field = field_named(stem(cell, "([{/"));
    if (field == IO_ABSENT) {
        const int like = field_named(stem(cell, "_ -.,:*"));
        if (like != IO_ABSENT)
            columns->doubtful[like] = cell;
        if (!io_cell_is(cell, "_"))
            columns->unknown = cell;
    } else if (columns->column[field] != IO_ABSENT) {
        columns->repeated = cell;
    } else if (column < IO_MAX_COLUMNS) {
        columns->column[field] = (int)column;
        columns->used[column] = true;
        columns->named++;
    }
}

static void name_columns(io_columns *columns, const char *text, char delimiter, size_t first) {
    *columns = (io_columns){.indexed = first > 0, .used = {first > 0}};
    for (int field = 0; field < IO_FIELDS; field++)
        columns->column[field] = IO_ABSENT;
    io_splitter splitter = {.rest = text, .delimiter = delimiter, .units = true};
    io_cell cell;
    for (size_t column = first; column <= IO_MAX_COLUMNS && io_next_cell(&splitter, &cell);
         column++) {
        splitter.allow_remark = true;
        if (columns->named > 0 && io_cell_is(cell, "#") && delimiter == ' ')
            break;
        name_column(columns, cell, column);
        if (cell.length > 0)
            columns->width = column + 1;
    }
}

/* With the delimiter that finds the most names, which need not be that of the rows. */
static void read_names(io_columns *columns, const char *text, size_t first) {
    char best = ' ';
    int most = -1;
    for (const char *delimiter = IO_DELIMITERS; *delimiter; delimiter++) {
        if (*delimiter != ' ' && !strchr(text, *delimiter))
            continue;
        name_columns(columns, text, *delimiter, first);
        if (columns->named > most) {
            best = *delimiter;
            most = columns->named;
        }
    }
    name_columns(columns, text, best, first);
}

/* The first position that the columns lack, or IO_ABSENT. */
static int missing_position(const io_columns *columns, int dim) {
    for (int axis = 0; axis < dim; axis++)
        if (columns->column[IO_X + axis] == IO_ABSENT)
            return IO_X + axis;
    return IO_ABSENT;
}

bool io_columns_from_list(io_columns *columns, const char *list, int dim, io_error *error) {
    read_names(columns, list, 0);
    if (columns->width > IO_MAX_COLUMNS)
        return io_fail(error, "--columns: more than the limit of %d columns", IO_MAX_COLUMNS);
    if (columns->unknown.text)
        return io_fail(error, "--columns: '%s' is none of x, y, z, vx, vy, vz, m, q and _",
                       io_cell_excerpt(columns->unknown).text);
    if (columns->repeated.text)
        return io_fail(error, "--columns names '%s' twice",
                       io_cell_excerpt(columns->repeated).text);
    const int missing = missing_position(columns, dim);
    return missing == IO_ABSENT ||
           io_fail(error, "--columns lacks %s, which --dim %d needs", names[missing].name, dim);
}

bool io_columns_check_header(const io_columns *columns, int dim, const char *name, size_t line,
                             io_error *error) {
    if (columns->width > IO_MAX_COLUMNS)
        return io_fail_at(error, name, line, "more than the limit of %d columns", IO_MAX_COLUMNS);
    if (columns->repeated.text)
        return io_fail_at(error, name, line, "the header names '%s' twice (choose with --columns)",
                          io_cell_excerpt(columns->repeated).text);
    for (int field = 0; field < IO_FIELDS; field++)
        if (columns->column[field] == IO_ABSENT && columns->doubtful[field].text)
            return io_fail_at(error, name, line,
                              "'%s' may or may not be the column %s: put a unit in brackets, or "
                              "name the columns with --columns",
                              io_cell_excerpt(columns->doubtful[field]).text, names[field].name);
    const int missing = missing_position(columns, dim);
    return missing == IO_ABSENT ||
           io_fail_at(error, name, line,
                      "the header has no column %s, which --dim %d needs (add it, or name the "
                      "columns with --columns)",
                      names[missing].name, dim);
}

/* A comment may introduce the names: "# columns: x y z". */
static const char *without_label(const io_line *line) {
    const char *stop = line->text + strcspn(line->text, ":,;([");
    return line->comment && *stop == ':' ? stop + 1 : line->text;
}

/* The line that would be the first row if line `index` were the header, or NULL. */
static const io_line *row_below(const io_head *head, size_t index) {
    size_t row = io_head_skip_comments(head, index + 1);
    size_t count;
    if (row < head->count && head->lines[index].comment &&
        io_line_declares_count(head->lines[row].text, &count) &&
        io_head_skip_comments(head, row + 1) < head->count)
        row = io_head_skip_comments(head, row + 1);
    return row < head->count ? &head->lines[row] : NULL;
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
static bool try_header(io_columns *columns, const io_head *head, size_t index) {
    const io_line *line = &head->lines[index];
    const io_line *row = row_below(head, index);
    read_names(columns, without_label(line), 0);
    if (!row || columns->named == 0)
        return false;
    io_fit fit = io_line_fit(row->text, io_columns_shape(columns));
    if (fit.cells == columns->width + 1 && has_unnamed_index(line, row)) {
        read_names(columns, line->text, 1);
        fit = io_line_fit(row->text, io_columns_shape(columns));
    }
    return fit.is_row && fit.cells == columns->width;
}

const io_line *io_columns_find_header(io_columns *columns, const io_head *head,
                                      const io_line **rival) {
    const io_line *best = NULL;
    int best_score = 0;
    int best_order[IO_FIELDS];
    bool settled = false;
    *rival = NULL;
    for (size_t i = 0; i < head->count; i++) {
        const io_line *line = &head->lines[i];
        if (settled && !line->comment)
            break;
        const bool fits = try_header(columns, head, i);
        /* Prose may mention x. A line of names is mostly names, or fits the row below it. */
        const bool mostly_names = 2 * (size_t)columns->named > columns->width;
        if (!fits && !mostly_names && (line->comment || columns->named < 2))
            continue;
        const int score = 2 * (columns->named + IO_FIELDS * fits) + !line->comment;
        if (score == best_score && fits &&
            memcmp(best_order, columns->column, sizeof best_order) != 0)
            *rival = line;
        if (score > best_score) {
            best = line;
            best_score = score;
            memcpy(best_order, columns->column, sizeof best_order);
            *rival = NULL;
        }
        settled = settled || fits;
    }
    if (best)
        try_header(columns, head, (size_t)(best - head->lines));
    return best;
}
