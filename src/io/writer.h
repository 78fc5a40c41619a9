/* Rows of results in any format, one particle at a time. docs/files.md describes what is written.
 */
#ifndef REGSUM_IO_WRITER_H
#define REGSUM_IO_WRITER_H

#include <stdio.h>

#include "io/contents.h"

typedef struct io_writer io_writer;

/* Exactly contents->rows rows must follow, and then io_writer_end. The result may be NULL, which
 * the other calls take and io_writer_end reports. */
io_writer *io_writer_begin(FILE *stream, const io_contents *contents, const io_quantity *quantities,
                           size_t quantity_count);
void io_writer_add(io_writer *writer, const double *row, uint64_t id, uint32_t type);

/* Frees the writer. Write errors stay on the stream, for io_output_commit to find. */
bool io_writer_end(io_writer *writer, io_error *error);

#endif
