/* The header of a NumPy .npy file: a Python dictionary that gives the array's type and shape. */
#ifndef REGSUM_IO_FORMATS_NPY_HEADER_H
#define REGSUM_IO_FORMATS_NPY_HEADER_H

#include "io/columns/names.h"
#include "io/streams/input.h"

#define IO_NPY_MAGIC "\x93NUMPY"

/* One number, or text, within an element of the array. */
typedef struct {
    char kind; /* NumPy's letter: f, i, u, ... */
    bool swapped;
    size_t size, offset;
} io_npy_scalar;

typedef struct {
    bool structured, fortran_order;
    size_t rank, shape[3];
    size_t element_size;
    io_npy_scalar scalars[IO_MAX_COLUMNS + 1]; /* one for each name; or one, if not structured */
} io_npy_header;

/* Leaves the input at the data. A structured array's fields are added to the names. */
bool io_npy_read_header(io_input *input, io_npy_header *header, io_names *names);

/* Eight bytes of this machine's. */
typedef struct {
    io_cell name;
    char kind; /* f, i or u */
} io_npy_field;

/* Of a structured array with `width` fields; or if they are NULL, of a plain one of doubles. */
void io_npy_write_header(FILE *stream, const io_npy_field *fields, size_t rows, size_t width);

#endif
