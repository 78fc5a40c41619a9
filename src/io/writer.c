#include "io/writer.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "io/formats/writers.h"

static void destroy(io_writer *writer) {
    free(writer->values);
    free(writer->ids);
    free(writer->types);
    free(writer);
}

static bool has_name_in(const io_quantity *quantity, io_file_format format) {
    return format == IO_HDF5  ? quantity->dataset
           : format == IO_XYZ ? quantity->property
                              : quantity->columns;
}

static bool make_room(io_writer *writer) {
    const size_t rows = writer->contents.rows;
    writer->values = calloc(rows * writer->width + 1, sizeof *writer->values);
    writer->ids = calloc(rows + 1, sizeof *writer->ids);
    writer->types = calloc(rows + 1, sizeof *writer->types);
    return writer->values && writer->ids && writer->types;
}

io_writer *io_writer_begin(FILE *stream, const io_contents *contents, const io_quantity *quantities,
                           size_t quantity_count) {
    io_writer *writer = malloc(sizeof *writer);
    if (!writer)
        return NULL;
    *writer = (io_writer){.stream = stream, .contents = *contents};
    for (size_t i = 0; i < quantity_count; i++)
        if (quantities[i].parts > 0 && has_name_in(&quantities[i], contents->format)) {
            assert(writer->quantity_count < IO_MAX_QUANTITIES);
            writer->quantities[writer->quantity_count++] = quantities[i];
            writer->width += quantities[i].parts;
        }
    assert(writer->width <= IO_MAX_ROW);
    if (contents->format == IO_XYZ) {
        io_write_xyz_header(writer);
    } else if (contents->format != IO_HDF5) {
        io_write_table_header(writer);
    } else if (!make_room(writer)) {
        destroy(writer);
        return NULL;
    }
    return writer;
}

static void hold(io_writer *writer, size_t index, const io_record *record) {
    memcpy(writer->values + index * writer->width, record->values,
           writer->width * sizeof *record->values);
    writer->ids[index] = record->id;
    writer->types[index] = record->type;
}

void io_writer_add(io_writer *writer, const double *row, uint64_t id, uint32_t type) {
    if (!writer || ferror(writer->stream))
        return;
    assert(writer->written < writer->contents.rows);
    const size_t index = writer->written++;
    /* Gadget's type 1 is for particles that feel gravity alone. */
    io_record record = {
        writer->contents.ids ? id : index, writer->contents.has_types ? type : 1, {0}};
    for (size_t i = 0, next = 0; i < writer->quantity_count; i++)
        for (size_t part = 0; part < writer->quantities[i].parts; part++)
            record.values[next++] = row[writer->quantities[i].first + part];
    if (writer->contents.format == IO_HDF5)
        hold(writer, index, &record);
    else if (writer->contents.format == IO_XYZ)
        io_write_xyz_row(writer, &record);
    else
        io_write_table_row(writer, &record);
}

bool io_writer_end(io_writer *writer, io_error *error) {
    if (!writer)
        return io_fail_memory(error, "the output");
    const bool good = writer->contents.format != IO_HDF5 || io_write_snapshot(writer, error);
    destroy(writer);
    return good;
}
