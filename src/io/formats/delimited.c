/* Particles in a table whose cells are parted by commas, semicolons, tabs or spaces. */
#include <ctype.h>
#include <string.h>

#include "io/columns/header_line.h"
#include "io/formats/readers.h"

static io_pattern pattern_of(const io_collector *collector) {
    return (io_pattern){collector->columns.names->count, collector->columns.used};
}

static bool refuse_missing_header(const io_table *table, const io_collector *collector) {
    const size_t line =
        table->preamble.lines[io_preamble_skip_comments(&table->preamble, 0)].number;
    for (io_field field = IO_X; field < IO_FIELDS; field++)
        if (collector->selection.bindings[field].kind == IO_BY_NAME)
            return io_fail_at(collector->error, collector->name, line,
                              "no header has the column '%s', which --columns takes for %s",
                              io_cell_excerpt(collector->selection.bindings[field].name).text,
                              io_field_name(field));
    return io_fail_at(collector->error, collector->name, line,
                      "no header names the columns (x, y, z, m, ...): add one, list them all as in "
                      "--columns _,m,x,y,z, or take them by their names as in --columns x=a,q=b");
}

static bool use_header(io_table *table, io_collector *collector, io_header header) {
    if (!header.line)
        return refuse_missing_header(table, collector);
    if (header.rival)
        return io_fail_at(collector->error, collector->name, header.rival->number,
                          "both this line and line %zu could be the header: remove one, or give "
                          "--columns",
                          header.line->number);
    table->row.width_source = "the header names";
    table->row.indexed = header.indexed;
    return io_collector_use(collector, &collector->names, header.line->number);
}

static void prepend_index(io_names *list) {
    for (size_t i = list->count++; i > 0; i--)
        list->cells[i] = list->cells[i - 1];
    list->cells[0] = io_cell_of("");
}

/* Makes pandas' labels the header, where they stand first. */
static bool find_labels(const io_table *table, io_collector *collector, io_header *header) {
    const size_t first = io_preamble_skip_comments(&table->preamble, 0);
    const io_line *line = &table->preamble.lines[first];
    const io_labels labels = io_labels_at(&table->preamble, first, pattern_of(collector));
    if (labels == IO_LABELS_OR_ROW)
        return io_fail_at(collector->error, collector->name, line->number,
                          "'%s' may be pandas' header or a particle: remove a header, or write the "
                          "particle's 0 as 0.0",
                          io_cell_excerpt(io_cell_of(line->text)).text);
    if (labels == IO_NOT_LABELS)
        return true;
    char note[256];
    snprintf(note, sizeof note, "'%s' on line %zu is taken for %s",
             io_cell_excerpt(io_cell_of(line->text)).text, line->number,
             labels == IO_LIKELY_A_ROW ? "a particle, and not for pandas' header"
                                       : "pandas' header, and not for a particle");
    io_collector_note(collector, note);
    if (labels != IO_LIKELY_A_ROW)
        header->line = line;
    if (labels != IO_LABELS_AFTER_INDEX)
        return true;
    prepend_index(&collector->selection.list);
    return io_collector_use(collector, &collector->selection.list, 0);
}

/* The names in the file give way to the list, but their line still marks where the rows begin. */
static bool use_list(io_table *table, io_collector *collector, io_header *header) {
    if (!io_collector_use(collector, &collector->selection.list, 0))
        return false;
    table->row.width_source = "--columns names";
    const io_pattern pattern = pattern_of(collector);
    const io_line *line = header->line;
    if (line &&
        (collector->names.count != pattern.width || io_line_fit(line->text, pattern).is_row))
        line = NULL;
    if (!line) {
        io_names_clear(&collector->names);
        table->comment_header = NULL;
    }
    header->line = line && !line->comment ? line : NULL;
    return line || find_labels(table, collector, header);
}

static bool collect_row(const io_table *table, io_collector *collector) {
    if (table->rows == 1)
        io_collector_describe_frame(
            collector, &(io_setting){.has_time = table->has_time, .time = table->time});
    return io_collect(collector, table->row.values, table->row.tags, 1, table->row.line);
}

static bool read_rows(io_table *table, io_collector *collector) {
    while (true) {
        io_table_event event;
        if (!io_table_next_row(table, &event))
            return false;
        if (event == IO_END)
            return true;
        if (event == IO_NEW_FRAME ? !io_collector_next_frame(collector, table->frame_line)
                                  : !collect_row(table, collector))
            return false;
        if (io_collector_is_done(collector))
            return true;
    }
}

/* XYZ's free line may say "x y z". That is no header, since the rows start with an element. */
static bool is_plain_xyz(const io_preamble *preamble, const io_collector *collector,
                         const io_line *header) {
    if (!io_is_plain_xyz(preamble))
        return false;
    return !header ||
           (header == &preamble->lines[1] && collector->columns.used[0] && preamble->count > 2 &&
            isupper((unsigned char)header[1].text[strspn(header[1].text, " \t")]));
}

bool io_read_delimited(io_table *table, io_collector *collector) {
    io_header header = io_header_find(&table->preamble, &collector->names, &collector->columns);
    table->comment_header = header.line && header.line->comment ? header.line : NULL;
    const bool own_names =
        collector->selection.list.count == 0 || collector->layout.borrowed_columns;
    if (own_names && is_plain_xyz(&table->preamble, collector, header.line))
        return io_read_xyz(table, collector);
    if (own_names && (header.line || collector->selection.list.count == 0)
            ? !use_header(table, collector, header)
            : !use_list(table, collector, &header))
        return false;
    collector->columns.used[0] |= table->row.indexed;
    io_tags_assign_table(&collector->tags, &collector->columns, &collector->names);
    table->row.pattern = pattern_of(collector);
    table->row.tags_of_column = collector->tags.of_column;
    return io_table_find_rows(table, header.line) && read_rows(table, collector);
}
