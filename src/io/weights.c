#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "io/particles.h"
#include "io/table.h"
#include "kernels/series.h"

/* pandas and spreadsheets label the columns and the rows, and leave the corner empty. Gives the
 * line of labels, or NULL. */
static const io_line *find_labels(const io_head *head, io_shape labelled) {
    const io_line *line = &head->lines[io_head_skip_comments(head, 0)];
    const io_fit fit = io_line_fit(line->text, labelled);
    io_splitter splitter = {.rest = line->text, .delimiter = fit.delimiter};
    io_cell corner;
    const bool empty_corner = io_next_cell(&splitter, &corner) && corner.length == 0;
    return empty_corner && fit.cells == labelled.width ? line : NULL;
}

static bool store_row(const io_table *table, size_t count, double *weights) {
    const char *name = table->lines.name;
    if (table->rows > count)
        return io_fail_at(table->error, name, table->line, "more rows than the %zu particles",
                          count);
    const double *row = table->values + (table->shape.width - count);
    for (size_t k = 0; k < count; k++)
        if (fabs(row[k]) > RS_MAX_WEIGHT)
            return io_fail_at(table->error, name, table->line, "%g is beyond the limit of %g",
                              row[k], RS_MAX_WEIGHT);
    memcpy(weights + (table->rows - 1) * count, row, count * sizeof *row);
    return true;
}

/* `used` has room for a label and a row. */
static bool read_matrix(io_table *table, size_t count, bool *used, double *weights) {
    for (size_t column = 0; column <= count; column++)
        used[column] = column > 0;
    const io_shape labelled = {count + 1, used};
    const io_line *labels = find_labels(&table->head, labelled);
    table->shape = labels ? labelled : (io_shape){count, used + 1};
    table->width_source = "the particles need";
    if (!io_table_find_rows(table, labels))
        return false;
    for (bool found = true; found;)
        if (!io_table_next_row(table, &found) || (found && !store_row(table, count, weights)))
            return false;
    return table->rows == count ||
           io_fail_at(table->error, table->lines.name, table->line,
                      "the matrix ends after %zu rows, but there are %zu particles", table->rows,
                      count);
}

double *io_weights_parse(FILE *stream, const char *name, size_t count, io_error *error) {
    if (count == 0 || count > IO_MAX_WEIGHTED) {
        io_fail(error, "%s: a weight matrix is for 1 to %d particles, not %zu", name,
                IO_MAX_WEIGHTED, count);
        return NULL;
    }
    double *weights = malloc(count * count * sizeof *weights);
    bool *used = malloc((count + 1) * sizeof *used);
    io_table table;
    bool good = io_table_open(&table, stream, name, error);
    if (good)
        good = weights && used
                   ? read_matrix(&table, count, used, weights)
                   : io_fail(error, "%s: out of memory for %zu x %zu weights", name, count, count);
    io_table_free(&table);
    free(used);
    if (good)
        return weights;
    free(weights);
    return NULL;
}

double *io_weights_read(const char *path, size_t count, io_error *error) {
    const char *name = NULL;
    FILE *stream = io_input_open(path, &name, error);
    if (!stream)
        return NULL;
    double *weights = io_weights_parse(stream, name, count, error);
    io_input_close(stream);
    return weights;
}
