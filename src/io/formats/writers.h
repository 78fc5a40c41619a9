/* What the writers of the formats share. */
#ifndef REGSUM_IO_FORMATS_WRITERS_H
#define REGSUM_IO_FORMATS_WRITERS_H

#include "io/contents.h"
#include "io/text/printing.h"

/* A particle as it is stored: the numbers of the quantities that the format has, in their order. */
typedef struct {
    uint64_t id;
    uint32_t type;
    double values[IO_MAX_ROW];
} io_record;

typedef struct io_writer {
    FILE *stream;
    io_contents contents;
    io_quantity quantities[IO_MAX_QUANTITIES]; /* those that the format has */
    size_t quantity_count, width;
    size_t written;

    /* A snapshot is sorted by type, so its rows are held until the last has come. */
    double *values;
    uint64_t *ids;
    uint32_t *types;
} io_writer;

/* CSV, TSV and NumPy's format. */
void io_write_table_header(const io_writer *writer);
void io_write_table_row(const io_writer *writer, const io_record *record);

void io_write_xyz_header(const io_writer *writer);
void io_write_xyz_row(const io_writer *writer, const io_record *record);

/* Of the rows that the writer holds. */
bool io_write_snapshot(const io_writer *writer, io_error *error);

static inline bool io_is_periodic(const io_contents *contents) {
    return contents->periods[0] > 0 || contents->periods[1] > 0 || contents->periods[2] > 0;
}

#endif
