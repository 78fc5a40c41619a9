/* XYZ: frames of a count, a free line and the atoms. In extended XYZ the free line names the
 * columns, as Properties=species:S:1:pos:R:3. */
#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "io/formats/readers.h"
#include "io/formats/xyz_pairs.h"

/* The value of Properties=, or NULL. */
static const char *find_properties(const char *text) {
    return io_xyz_value(text, "properties").text;
}

bool io_is_extended_xyz(const io_preamble *preamble) {
    size_t count;
    return preamble->count > 1 && !preamble->lines[0].comment && !preamble->lines[1].comment &&
           io_line_is_count(preamble->lines[0].text, &count) &&
           find_properties(preamble->lines[1].text);
}

static size_t count_cells(const char *text) {
    io_splitter splitter = {.rest = text, .delimiter = ' '};
    size_t count = 0;
    for (io_cell cell; io_next_cell(&splitter, &cell) && !(cell.length > 0 && *cell.text == '#');)
        count++;
    return count;
}

static io_cell first_cell(const char *text) {
    text += strspn(text, " \t");
    return (io_cell){text, strcspn(text, " \t"), false};
}

static bool is_atom(const char *text) {
    static const bool used[] = {false, true, true, true};
    const io_cell species = first_cell(text);
    return io_line_fit(text, (io_pattern){4, used}).numbers == 3 && !strpbrk(text, ",;") &&
           (isupper((unsigned char)*species.text) || io_cell_is_whole(species));
}

/* Numbered species need a free line that is no number, since NBabel's and NEMO's tables also start
 * with a count, and then have a time. */
bool io_is_plain_xyz(const io_preamble *preamble) {
    const io_line *lines = preamble->lines;
    size_t count;
    if (lines[0].comment || !io_line_is_count(lines[0].text, &count))
        return false;
    for (size_t i = 1; i < preamble->count && i <= 2; i++) {
        if (lines[i].number != lines[0].number + 2)
            continue;
        const char *above = lines[i - 1].text;
        const bool below_numbers = i == 2 && !above[strspn(above, "0123456789+-.eEdD \t")];
        return !lines[i].comment && is_atom(lines[i].text) &&
               !(below_numbers && io_cell_is_whole(first_cell(lines[i].text)));
    }
    return false;
}

/* The first row tells how many columns follow the position. */
static bool name_plain_columns(io_table *table, io_collector *collector, size_t line) {
    io_names *names = &collector->names;
    io_line row;
    if (!io_table_next_line(table, &row))
        return false;
    table->held = row;
    io_names_clear(names);
    io_names_add(names, io_cell_of("species"), 1);
    io_names_add(names, io_cell_of("pos"), 3);
    for (size_t width = row.text ? count_cells(row.text) : 0;
         names->count < width && names->count <= IO_MAX_COLUMNS;) {
        char name[32];
        snprintf(name, sizeof name, "column%zu", names->count + 1);
        io_names_add(names, io_cell_of(name), 1);
    }
    if (row.text && io_cell_is_whole(first_cell(row.text)))
        io_collector_note(collector, "it is read as XYZ, with a species' number and then x, y and "
                                     "z in each row (--columns lists other columns)");
    return io_collector_use_own_names(collector, line);
}

static bool name_columns(io_collector *collector, const char *properties, size_t line) {
    io_names_clear(&collector->names);
    for (const char *c = properties;; c++) {
        const io_cell name = {c, strcspn(c, ": \t\"'"), false};
        c += name.length;
        char *end = NULL;
        const bool typed = c[0] == ':' && c[1] && strchr("SRIL", c[1]) && c[2] == ':';
        const long parts = typed ? strtol(c + 3, &end, 10) : 0;
        if (name.length == 0 || parts < 1 || !strchr(": \t\"'", *end))
            return io_fail_at(collector->error, collector->name, line,
                              "Properties= is broken at '%s': each is name:type:count",
                              io_cell_excerpt(io_cell_of(name.text)).text);
        io_names_add(&collector->names, name, (size_t)parts);
        c = end;
        if (*c != ':')
            return io_collector_use_own_names(collector, line);
    }
}

/* ASE moves the momenta, and carries along any velocities that it read without changing them. */
typedef struct {
    const io_columns *columns;
    int momenta; /* the first of their three columns */
} twofold_motion;

static bool find_twofold_motion(io_collector *collector, twofold_motion *motion) {
    io_columns *columns = &collector->columns;
    bool twice;
    *motion =
        (twofold_motion){columns, io_names_find(columns->names, io_cell_of("momenta_x"), &twice)};
    if (motion->momenta == IO_ABSENT || (size_t)motion->momenta + 3 > columns->names->count ||
        columns->column[IO_VX] == IO_ABSENT || columns->column[IO_M] == IO_ABSENT ||
        collector->selection.bindings[IO_VX].kind || collector->selection.bindings[IO_M].kind)
        return false;
    for (int axis = 0; axis < 3; axis++)
        columns->used[motion->momenta + axis] = true;
    return true;
}

/* ASE writes eight decimals. */
static bool check_motion(void *context, io_row *row) {
    const twofold_motion *motion = context;
    const int *column = motion->columns->column;
    for (int axis = 0; axis < 3 && column[IO_VX + axis] != IO_ABSENT; axis++) {
        const double m = row->values[column[IO_M]], v = row->values[column[IO_VX + axis]];
        const double p = row->values[motion->momenta + axis];
        if (fabs(p - m * v) > 1e-5 * fabs(p) + 1e-7 * (1 + fabs(m) + fabs(v)))
            return io_fail_at(row->error, row->name, row->line,
                              "the momenta are not the masses times the velocities: choose with "
                              "--columns px=momenta_x or --columns vx=%s",
                              io_cell_excerpt(motion->columns->names->cells[column[IO_VX]]).text);
    }
    return true;
}

static bool read_frame(io_table *table, io_collector *collector, const io_line *first) {
    size_t count;
    if (!io_line_is_count(first->text, &count))
        return io_fail_at(collector->error, collector->name, first->number,
                          "'%s' is not the count of an XYZ frame (is the count above too small?)",
                          io_cell_excerpt(io_cell_of(first->text)).text);
    io_line free_line;
    if (!io_table_next_line(table, &free_line))
        return false;
    /* A free line that is blank or a comment has been passed over. */
    const bool passed = !free_line.text || free_line.number != first->number + 1;
    const char *properties = passed ? NULL : find_properties(free_line.text);
    if (passed)
        table->held = free_line;
    const io_setting setting = io_xyz_setting(passed ? "" : free_line.text);
    io_collector_describe_frame(collector, &setting);
    twofold_motion motion;
    return (properties ? name_columns(collector, properties, first->number + 1)
                       : name_plain_columns(table, collector, first->number + 1)) &&
           io_read_counted_rows(table, collector, count, first->number,
                                find_twofold_motion(collector, &motion) ? check_motion : NULL,
                                &motion);
}

bool io_read_xyz(io_table *table, io_collector *collector) {
    table->row.width_source = "the frame's properties have";
    for (bool first = true;; first = false) {
        io_line line;
        size_t count;
        if (!io_table_next_line(table, &line))
            return false;
        if (!line.text)
            return io_row_check_last(&table->row);
        if (!io_line_is_count(line.text, &count) &&
            !io_line_fit(line.text, table->row.pattern).is_row)
            continue; /* prose: the count has settled where the data end */
        if (!first && io_line_is_count(line.text, &count) &&
            !io_collector_next_frame(collector, line.number))
            return false;
        if (io_collector_is_done(collector))
            return true;
        if (!read_frame(table, collector, &line))
            return false;
    }
}
