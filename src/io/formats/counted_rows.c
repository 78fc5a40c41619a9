/* What XYZ and LAMMPS share: a known number of rows, with spaces between the cells. */
#include "io/formats/readers.h"

bool io_read_counted_rows(io_table *table, io_collector *collector, size_t count, size_t count_line,
                          io_row_visitor *visit, void *context) {
    io_row *row = &table->row;
    if (count > IO_MAX_ROWS)
        return io_fail_at(row->error, row->name, count_line,
                          "a count of more rows than the limit of %d", IO_MAX_ROWS);
    row->pattern = (io_pattern){collector->names.count, collector->columns.used};
    row->delimiter = ' ';
    row->tags_of_column = collector->tags.of_column;
    for (size_t j = 0; j < count; j++) {
        io_line line;
        if (!io_table_next_line(table, &line))
            return false;
        if (!line.text)
            return io_fail_at(row->error, row->name, count_line,
                              "the count line says %zu, but %zu rows follow", count, j);
        if (!io_row_read(row, &line)) {
            io_append(row->error->message, sizeof row->error->message,
                      " (this is row %zu of the %zu that line %zu counts)", j + 1, count,
                      count_line);
            return false;
        }
        if ((visit && !visit(context, row)) ||
            !io_collect(collector, row->values, row->tags, 1, line.number))
            return false;
        if (line.number == table->lines.unended && row->pattern.used[row->pattern.width - 1])
            io_collector_note(collector, "the last line has no line end, so the file may be cut "
                                         "short within its last number");
    }
    return true;
}
