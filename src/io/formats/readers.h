/* The formats of particle files, one source file each. */
#ifndef REGSUM_IO_FORMATS_READERS_H
#define REGSUM_IO_FORMATS_READERS_H

#include "io/columns/collector.h"
#include "io/text/table.h"

bool io_is_npy(const io_input *input);
bool io_read_npy(io_input *input, io_collector *collector);
bool io_read_npy_matrix(io_input *input, size_t count, double *weights);

/* Gadget's and SWIFT's HDF5. `path` is NULL for a mere stream. */
bool io_is_snapshot(const io_input *input);
bool io_read_snapshot(io_input *input, const char *path, io_collector *collector);

bool io_is_lammps_dump(const io_preamble *preamble);
bool io_read_lammps_dump(io_table *table, io_collector *collector);

/* Extended XYZ, by its Properties=; and plain XYZ, by its count and rows such as "H 0 0 1". */
bool io_is_extended_xyz(const io_preamble *preamble);
bool io_is_plain_xyz(const io_preamble *preamble);
bool io_read_xyz(io_table *table, io_collector *collector);

/* Any other table, with a header or with --columns. */
bool io_read_delimited(io_table *table, io_collector *collector);

/* Sees each row before it is collected. It may change the row, or refuse it. */
typedef bool io_row_visitor(void *context, io_row *row);

/* For XYZ and LAMMPS: collects the rows that line `count_line` promised. `visit` may be NULL. */
bool io_read_counted_rows(io_table *table, io_collector *collector, size_t count, size_t count_line,
                          io_row_visitor *visit, void *context);

#endif
