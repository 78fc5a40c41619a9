#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "io/formats/readers.h"
#include "io/reader.h"
#include "kernels/series.h"

/* pandas and spreadsheets label the columns and the rows, and leave the corner empty. Gives the
 * line of labels, or NULL. */
static const io_line *find_labels(const io_preamble *preamble, io_pattern labelled) {
    const io_line *line = &preamble->lines[io_preamble_skip_comments(preamble, 0)];
    const io_fit fit = io_line_fit(line->text, labelled);
    io_splitter splitter = {.rest = line->text, .delimiter = fit.delimiter};
    io_cell corner;
    const bool empty_corner = io_next_cell(&splitter, &corner) && corner.length == 0;
    return empty_corner && fit.cells == labelled.width ? line : NULL;
}

/* Says where, by the line if there is one. */
static bool check_row(const io_input *input, const double *row, size_t count, size_t index,
                      size_t line) {
    for (size_t k = 0; k < count; k++)
        if (!(fabs(row[k]) <= RS_MAX_WEIGHT))
            return io_fail_at(input->error, input->name, line,
                              "%g is beyond the limit of %g, in row %zu and column %zu", row[k],
                              RS_MAX_WEIGHT, index + 1, k + 1);
    return true;
}

static bool counts_from_zero(const double *row, size_t count) {
    for (size_t k = 0; k < count; k++)
        if (row[k] != (double)k)
            return false;
    return true;
}

static bool read_rows(io_table *table, size_t count, double *weights) {
    const io_row *row = &table->row;
    size_t rows = 0;
    bool bare_start = false;
    for (io_table_event event; io_table_next_row(table, &event); rows++) {
        if (event == IO_NEW_FRAME)
            return io_fail_at(row->error, row->name, table->frame_line,
                              "a second matrix starts here");
        if (event == IO_END)
            return rows == count ||
                   io_fail_at(row->error, row->name, row->line,
                              "the matrix ends after %zu rows, but there are %zu particles", rows,
                              count);
        /* One row too many, the first a bare 0, 1, 2, ... above decimals: that is pandas' header.
         */
        const bool decimals = row->point_line || row->comma_line;
        bare_start |= rows == 0 && !decimals && !table->header;
        if (table->rows == count + 1 && bare_start && decimals && counts_from_zero(weights, count))
            memmove(weights, weights + count, --rows * count * sizeof *weights);
        if (rows == count)
            return io_fail_at(row->error, row->name, row->line, "more rows than the %zu particles",
                              count);
        const double *values = row->values + (row->pattern.width - count);
        if (!check_row(table->lines.input, values, count, rows, row->line))
            return false;
        memcpy(weights + rows * count, values, count * sizeof *values);
    }
    return false;
}

/* `used` has room for a label and a row. */
static bool read_table(io_table *table, size_t count, bool *used, double *weights) {
    for (size_t column = 0; column <= count; column++)
        used[column] = column > 0;
    const io_pattern labelled = {count + 1, used};
    const io_line *labels = find_labels(&table->preamble, labelled);
    table->row.pattern = labels ? labelled : (io_pattern){count, used + 1};
    table->row.width_source = "the particles need";
    return io_table_find_rows(table, labels) && read_rows(table, count, weights);
}

static bool refuse_particles(const io_input *input, const char *format) {
    return io_fail(input->error, "%s is %s, which holds no matrix: give a table or a .npy file",
                   input->name, format);
}

static bool read_matrix(io_input *input, size_t count, bool *used, double *weights) {
    /* A matrix of zeros and ones packs very well, and its size is known. */
    input->allowance += count * count * sizeof "-1.000000000000000000e+00,";
    if (io_is_snapshot(input))
        return refuse_particles(input, "taken for an HDF5 snapshot");
    if (io_is_npy(input)) {
        bool good = io_read_npy_matrix(input, count, weights);
        for (size_t j = 0; good && j < count; j++)
            good = check_row(input, weights + j * count, count, j, 0);
        return good;
    }
    io_table table;
    const bool good =
        io_table_open(&table, input) &&
        (io_is_lammps_dump(&table.preamble)    ? refuse_particles(input, "a LAMMPS dump")
         : io_is_extended_xyz(&table.preamble) ? refuse_particles(input, "extended XYZ")
                                               : read_table(&table, count, used, weights));
    io_table_free(&table);
    return good;
}

double *io_weights_parse(FILE *stream, const char *name, size_t count, io_error *error) {
    if (count == 0 || count > IO_MAX_WEIGHTED) {
        io_fail(error, "%s: a weight matrix is for 1 to %d particles, not %zu", name,
                IO_MAX_WEIGHTED, count);
        return NULL;
    }
    double *weights = calloc(count * count, sizeof *weights);
    bool *used = malloc((count + 1) * sizeof *used);
    io_input input;
    bool good = io_input_start(&input, stream, name, error);
    if (good)
        good = weights && used
                   ? read_matrix(&input, count, used, weights)
                   : io_fail(error, "%s: out of memory for %zu x %zu weights", name, count, count);
    io_input_free(&input);
    free(used);
    if (good)
        return weights;
    free(weights);
    return NULL;
}

double *io_weights_read(const char *path, size_t count, io_error *error) {
    const char *name = NULL;
    FILE *stream = io_stream_open(path, &name, error);
    if (!stream)
        return NULL;
    double *weights = io_weights_parse(stream, name, count, error);
    io_stream_close(stream);
    return weights;
}
