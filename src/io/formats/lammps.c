/* LAMMPS text dumps: frames of items, of which ATOMS names the columns and has the rows. */
#include <math.h>
#include <string.h>

#include "io/formats/readers.h"

/* Scaled coordinates s stand for origin + sum over a of s[a] edges[a]. */
typedef struct {
    bool known;
    double origin[3], edges[3][3];
    int scaled[3]; /* the columns of s, or IO_ABSENT */
} box;

typedef struct {
    io_table *table;
    io_collector *collector;
    size_t count, count_line;
    box box;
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

static bool read_box(dump *file, io_line line, const char *style) {
    static const bool used[] = {true, true, true, true};
    const bool general = strstr(style, "abc");
    io_row *row = &file->table->row;
    row->pattern = (io_pattern){general ? 4 : strstr(style, "xy") ? 3 : 2, used};
    row->width_source = "BOX BOUNDS has";
    row->delimiter = ' ';
    double numbers[3][4] = {{0}};
    for (int axis = 0; axis < 3; axis++) {
        if (!next_line_of_item(file, &line) || !io_row_read(row, &line))
            return false;
        memcpy(numbers[axis], row->values, row->pattern.width * sizeof *row->values);
    }
    set_box(&file->box, numbers);
    for (int axis = 0; general && axis < 3; axis++) {
        memcpy(file->box.edges[axis], numbers[axis], sizeof file->box.edges[axis]);
        file->box.origin[axis] = numbers[axis][3];
    }
    return true;
}

static bool unscale(const void *context, io_row *row) {
    const box *cell = context;
    double *values = row->values;
    double x[3];
    memcpy(x, cell->origin, sizeof x);
    for (int edge = 0; edge < 3; edge++)
        for (int axis = 0; axis < 3 && cell->scaled[edge] != IO_ABSENT; axis++)
            x[axis] += values[cell->scaled[edge]] * cell->edges[edge][axis];
    for (int axis = 0; axis < 3; axis++)
        if (cell->scaled[axis] != IO_ABSENT)
            values[cell->scaled[axis]] = x[axis];
    return true;
}

/* Lets xs, ys and zs stand for x, y and z, unless the file has those too. */
static bool adopt_scaled(io_names *names, int scaled[3]) {
    static const char *const spellings[3][3] = {
        {"x", "xs", "xsu"}, {"y", "ys", "ysu"}, {"z", "zs", "zsu"}};
    bool twice, any = false;
    if (io_names_find(names, io_cell_of("x"), &twice) != IO_ABSENT ||
        io_names_find(names, io_cell_of("xu"), &twice) != IO_ABSENT)
        return false;
    for (int axis = 0; axis < 3; axis++) {
        scaled[axis] = io_names_find(names, io_cell_of(spellings[axis][1]), &twice);
        if (scaled[axis] == IO_ABSENT)
            scaled[axis] = io_names_find(names, io_cell_of(spellings[axis][2]), &twice);
        if (scaled[axis] != IO_ABSENT)
            names->cells[scaled[axis]] = io_cell_of(spellings[axis][0]);
        any |= scaled[axis] != IO_ABSENT;
    }
    return any;
}

static bool read_atoms(dump *file, size_t line, const char *header) {
    io_collector *collector = file->collector;
    io_names_clear(&collector->names);
    io_splitter splitter = {.rest = header, .delimiter = ' '};
    for (io_cell name; io_next_cell(&splitter, &name);)
        io_names_add(&collector->names, name, 1);
    const bool scaled = adopt_scaled(&collector->names, file->box.scaled);
    if (!file->count_line || (scaled && !file->box.known))
        return io_fail_at(collector->error, collector->name, line, "no ITEM: %s comes before this",
                          file->count_line ? "BOX BOUNDS" : "NUMBER OF ATOMS");
    if (!io_collector_use_own_names(collector, line))
        return false;
    for (int axis = 0; scaled && axis < 3; axis++)
        if (file->box.scaled[axis] != IO_ABSENT)
            collector->columns.used[file->box.scaled[axis]] = true;
    file->table->row.width_source = "ITEM: ATOMS names";
    return io_read_counted_rows(file->table, collector, file->count, file->count_line,
                                scaled ? unscale : NULL, &file->box);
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
        const char *box_style = item(line.text, "BOX BOUNDS"), *names = item(line.text, "ATOMS");
        after_atoms = names != NULL;
        if (names       ? !read_atoms(&file, line.number, names)
            : box_style ? !read_box(&file, line, box_style)
                        : item(line.text, "NUMBER OF ATOMS") && !read_count(&file, line))
            return false;
    }
}
