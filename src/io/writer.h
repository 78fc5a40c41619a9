/* A table of results, in the format that its file's name asks for: NumPy's for .npy, else CSV. */
#ifndef REGSUM_IO_WRITER_H
#define REGSUM_IO_WRITER_H

#include "io/streams/output.h"

typedef struct {
    FILE *stream;
    size_t width;
    bool binary;
} io_writer;

/* Each writes the header, for columns such as "x,y,m", and exactly `rows` rows must follow. In
 * NumPy's format particles are a structured array, which keeps the names, and a field a plain one.
 * Write errors stay on the stream, for io_output_commit to find. */
io_writer io_write_particles(const io_output *output, const char *columns, size_t rows);
io_writer io_write_field(const io_output *output, const char *columns, size_t rows);

void io_writer_add(const io_writer *writer, const double *row);
void io_writer_add_rows(const io_writer *writer, const double *rows, size_t count);

#endif
