/* LAMMPS text dumps: frames of items, of which ATOMS names the columns and has the rows. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "io/formats/readers.h"

/* Scaled coordinates s stand for origin + sum over a of s[a] edges[a]. */
typedef struct {
    bool known, general; /* a general box has edges in any direction */
    double origin[3], edges[3][3];
} box;

typedef struct {
    io_table *table;
    io_collector *collector;
    size_t count, count_line;
    box box;
    /* By axis, the columns of s, of a position that is not scaled, and of its image flag; or
     * IO_ABSENT. */
    int scaled[3], unscaled[3], images[3];
    bool has_scaled;
    io_setting setting;
} dump;

/* What follows "ITEM: title" on the line, or NULL. */
static const char *item(const char *text, const char *title) {
    text += strspn(text, " \t");
    if (strncmp(text, "ITEM:", 5) != 0)
        return NULL;
    text += 5 + strspn(text + 5, " ");
    return strncmp(text, title, strlen(title)) == 0 ? text + strlen(title) : NULL;
}

bool io_is_lammps_dump(const io_preamble *preamble) {
    const char *first = preamble->lines[io_preamble_skip_comments(preamble, 0)].text;
    return item(first, "TIME") || item(first, "UNITS") || item(first, "NUMBER OF");
}

static bool next_line_of_item(dump *file, io_line *line) {
    const size_t number = line->number;
    return io_table_next_line(file->table, line) &&
           (line->text || io_fail_at(file->collector->error, file->collector->name, number,
                                     "the file ends within this item"));
}

static bool read_count(dump *file, io_line line) {
    if (!next_line_of_item(file, &line))
        return false;
    file->count_line = line.number;
    return io_line_is_count(line.text, &file->count) ||
           io_fail_at(file->collector->error, file->collector->name, line.number,
                      "'%s' is not a number of atoms", io_cell_excerpt(io_cell_of(line.text)).text);
}

/* A tilted box is given by the bounds of what encloses it, and the tilts xy, xz and yz. */
static void set_box(box *cell, double bounds[3][4]) {
    const double xy = bounds[0][2], xz = bounds[1][2], yz = bounds[2][2];
    const double below[] = {fmin(0, xy) + fmin(0, xz), fmin(0, yz), 0};
    const double above[] = {fmax(0, xy) + fmax(0, xz), fmax(0, yz), 0};
    *cell = (box){.known = true, .edges = {{0}, {xy}, {xz, yz}}};
    for (int axis = 0; axis < 3; axis++) {
        cell->origin[axis] = bounds[axis][0] - below[axis];
        cell->edges[axis][axis] = bounds[axis][1] - above[axis] - cell->origin[axis];
    }
}

/* The last three words are the boundaries, as "pp pp fm". Very old dumps have none. */
static bool read_boundaries(const char *style, bool periodic[3]) {
    int axis = 0;
    io_splitter splitter = {.rest = style, .delimiter = ' '};
    for (io_cell word; axis < 3 && io_next_cell(&splitter, &word);)
        if (word.length == 2 && strspn(word.text, "pfsm") >= 2)
            periodic[axis++] = *word.text == 'p';
    return axis == 3;
}

static bool read_time(dump *file, io_line line) {
    if (!next_line_of_item(file, &line))
        return false;
    char mark;
    const io_cell time = io_cell_between(line.text, line.text + strlen(line.text));
    file->setting.has_time = io_cell_number(time, &file->setting.time, &mark) == IO_NUMBER;
    return true;
}

static bool read_box(dump *file, io_line line, const char *style) {
    static const bool used[] = {true, true, true, true};
    const bool general = strstr(style, "abc");
    bool periodic[3];
    const bool has_boundaries = read_boundaries(style, periodic);
    io_row *row = &file->table->row;
    row->pattern = (io_pattern){general ? 4 : strstr(style, "xy") ? 3 : 2, used};
    row->width_source = "BOX BOUNDS has";
    row->delimiter = ' ';
    row->tags_of_column = NULL;
    double numbers[3][4] = {{0}};
    for (int axis = 0; axis < 3; axis++) {
        if (!next_line_of_item(file, &line) || !io_row_read(row, &line))
            return false;
        memcpy(numbers[axis], row->values, row->pattern.width * sizeof *row->values);
    }
    set_box(&file->box, numbers);
    file->box.general = general;
    for (int axis = 0; general && axis < 3; axis++) {
        memcpy(file->box.edges[axis], numbers[axis], sizeof file->box.edges[axis]);
        file->box.origin[axis] = numbers[axis][3];
    }
    file->setting.box = has_boundaries ? io_box_of_edges(file->box.edges) : (io_box){0};
    if (has_boundaries)
        memcpy(file->setting.box.periodic, periodic, sizeof periodic);
    return true;
}

/* In a tilted box x depends on every s. One that the row lacks follows from its own axis, since
 * each edge has no part along the axes after it. */
static void unscale(const dump *file, double *values) {
    const box *cell = &file->box;
    double s[3] = {0};
    for (int axis = 2; axis >= 0; axis--) {
        if (file->scaled[axis] != IO_ABSENT) {
            s[axis] = values[file->scaled[axis]];
        } else if (file->unscaled[axis] != IO_ABSENT && cell->edges[axis][axis] != 0) {
            s[axis] = values[file->unscaled[axis]] - cell->origin[axis];
            for (int edge = axis + 1; edge < 3; edge++)
                s[axis] -= s[edge] * cell->edges[edge][axis];
            s[axis] /= cell->edges[axis][axis];
        }
    }
    for (int axis = 0; axis < 3; axis++) {
        double x = cell->origin[axis];
        for (int edge = 0; edge < 3; edge++)
            x += s[edge] * cell->edges[edge][axis];
        if (file->scaled[axis] != IO_ABSENT)
            values[file->scaled[axis]] = x;
    }
}

static bool visit_atom(void *context, io_row *row) {
    dump *file = context;
    if (file->has_scaled)
        unscale(file, row->values);
    for (int axis = 0; axis < 3; axis++)
        file->setting.wrapped |=
            file->images[axis] != IO_ABSENT && row->values[file->images[axis]] != 0;
    return true;
}

/* A column that is read beside those of the fields, or IO_ABSENT. */
static int use_column(io_collector *collector, const char *start, int axis, const char *end) {
    char name[8];
    snprintf(name, sizeof name, "%s%c%s", start, "xyz"[axis], end);
    bool twice;
    const int column = io_names_find(&collector->names, io_cell_of(name), &twice);
    if (column != IO_ABSENT)
        collector->columns.used[column] = true;
    return column;
}

/* Sorts the positions that were taken. The file's own names tell, whatever --columns calls them. */
static void find_conversions(dump *file, bool *unwrapped) {
    io_collector *collector = file->collector;
    file->has_scaled = *unwrapped = false;
    for (int axis = 0; axis < 3; axis++)
        file->scaled[axis] = file->unscaled[axis] = file->images[axis] = IO_ABSENT;
    for (io_field field = IO_X; field <= IO_Z; field++) {
        const int column = collector->columns.column[field];
        const io_field axis = column == IO_ABSENT
                                  ? IO_NO_FIELD
                                  : io_names_meaning(&collector->names, (size_t)column).field;
        if (axis > IO_Z)
            continue;
        const io_cell name = collector->names.cells[column];
        (io_name_is_scaled(name) ? file->scaled : file->unscaled)[axis] = column;
        file->has_scaled |= io_name_is_scaled(name);
        if (name.text[name.length - 1] == 'u')
            *unwrapped = true;
        else
            file->images[axis] = use_column(collector, "i", (int)axis, "");
    }
    for (int axis = 0; file->has_scaled && axis < 3; axis++)
        for (int way = 0;
             way < 2 && file->scaled[axis] == IO_ABSENT && file->unscaled[axis] == IO_ABSENT; way++)
            file->scaled[axis] = use_column(collector, "", axis, way ? "su" : "s");
}

static bool check_conversions(const dump *file, size_t line, bool unwrapped) {
    const io_collector *collector = file->collector;
    if (!file->has_scaled)
        return true;
    if (!file->box.known)
        return io_fail_at(collector->error, collector->name, line,
                          "no ITEM: BOX BOUNDS comes before this");
    bool mixed = false, tilted = false;
    for (int axis = 0; axis < 3; axis++) {
        mixed |= file->unscaled[axis] != IO_ABSENT;
        tilted |= file->box.edges[axis][(axis + 1) % 3] != 0 ||
                  file->box.edges[axis][(axis + 2) % 3] != 0;
    }
    return !(mixed && tilted && (unwrapped || file->box.general)) ||
           io_fail_at(collector->error, collector->name, line,
                      "in this tilted box, scaled and unscaled coordinates make no position "
                      "together: dump all three of one kind");
}

static bool read_atoms(dump *file, size_t line, const char *header) {
    io_collector *collector = file->collector;
    io_names_clear(&collector->names);
    io_splitter splitter = {.rest = header, .delimiter = ' '};
    for (io_cell name; io_next_cell(&splitter, &name);)
        io_names_add(&collector->names, name, 1);
    collector->names.has_scaled = true;
    if (!file->count_line)
        return io_fail_at(collector->error, collector->name, line,
                          "no ITEM: NUMBER OF ATOMS comes before this");
    if (!io_collector_use_own_names(collector, line))
        return false;
    bool unwrapped;
    find_conversions(file, &unwrapped);
    if (!check_conversions(file, line, unwrapped))
        return false;
    file->table->row.width_source = "ITEM: ATOMS names";
    if (!io_read_counted_rows(file->table, collector, file->count, file->count_line, visit_atom,
                              file))
        return false;
    io_collector_describe_frame(collector, &file->setting);
    file->setting.has_time = file->setting.wrapped = false;
    return true;
}

static bool read_item(dump *file, io_line line) {
    const char *names = item(line.text, "ATOMS"), *box_style = item(line.text, "BOX BOUNDS");
    if (names)
        return read_atoms(file, line.number, names);
    if (box_style)
        return read_box(file, line, box_style);
    if (item(line.text, "TIME") && !item(line.text, "TIMESTEP"))
        return read_time(file, line);
    return !item(line.text, "NUMBER OF ATOMS") || read_count(file, line);
}

bool io_read_lammps_dump(io_table *table, io_collector *collector) {
    dump file = {.table = table, .collector = collector};
    size_t frame_line = 0; /* where the frame whose atoms are still to come began */
    for (bool after_atoms = false;;) {
        io_line line;
        if (!io_table_next_line(table, &line))
            return false;
        if (!line.text)
            return after_atoms || io_fail_at(collector->error, collector->name, frame_line,
                                             "this frame has no ITEM: ATOMS");
        if (after_atoms && !item(line.text, "")) {
            if (!io_line_fit(line.text, table->row.pattern).is_row)
                continue;
            return io_fail_at(collector->error, collector->name, line.number,
                              "more rows than the %zu that line %zu counts", file.count,
                              file.count_line);
        }
        if (after_atoms && !io_collector_next_frame(collector, line.number))
            return false;
        if (io_collector_is_done(collector))
            return true;
        if (after_atoms || !frame_line) {
            frame_line = line.number;
            file.count_line = 0;
        }
        after_atoms = item(line.text, "ATOMS") != NULL;
        if (!read_item(&file, line))
            return false;
    }
}
