#include "io/writer.h"

#include <string.h>
#include <strings.h>

#include "io/formats/npy_header.h"
#include "io/text/printing.h"

static io_writer begin(const io_output *output, const char *columns, size_t rows, bool named) {
    const char *extension = strrchr(output->name, '.');
    io_writer writer = {output->stream, 1, extension && strcasecmp(extension, ".npy") == 0};
    for (const char *c = columns; *c; c++)
        writer.width += *c == ',';
    if (writer.binary)
        io_npy_write_header(writer.stream, named ? columns : NULL, rows, writer.width);
    else
        fprintf(writer.stream, "%s\n", columns);
    return writer;
}

io_writer io_write_particles(const io_output *output, const char *columns, size_t rows) {
    return begin(output, columns, rows, true);
}

io_writer io_write_field(const io_output *output, const char *columns, size_t rows) {
    return begin(output, columns, rows, false);
}

void io_writer_add(const io_writer *writer, const double *row) {
    io_writer_add_rows(writer, row, 1);
}

void io_writer_add_rows(const io_writer *writer, const double *rows, size_t count) {
    if (writer->binary)
        fwrite(rows, writer->width * sizeof *rows, count, writer->stream);
    else
        for (size_t j = 0; j < count && !ferror(writer->stream); j++)
            io_write_row(writer->stream, rows + j * writer->width, writer->width, ',');
}
