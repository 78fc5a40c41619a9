/* The format that an output's name asks for. */
#ifndef REGSUM_IO_FILE_FORMAT_H
#define REGSUM_IO_FILE_FORMAT_H

#include "io/error.h"

/* Bits, so that a command can list those that it offers. */
typedef enum {
    IO_CSV = 1 << 0,
    IO_TSV = 1 << 1,
    IO_NPY = 1 << 2,
    IO_XYZ = 1 << 3,
    IO_HDF5 = 1 << 4
} io_file_format;

enum {
    IO_TEXT_FORMATS = IO_CSV | IO_TSV,
    IO_FRAME_FORMATS = IO_TEXT_FORMATS | IO_XYZ | IO_HDF5,
    IO_ANY_FORMAT = IO_FRAME_FORMATS | IO_NPY
};

/* A name that stands for no format, or NULL, gets the first of those offered. */
bool io_format_of_name(const char *path, unsigned offered, io_file_format *format, io_error *error);

/* False if the name stands for a format other than plain text or JSON. */
bool io_check_report_name(const char *path, io_error *error);

/* "snap_007.hdf5" for frame 7 of "snap.hdf5". The caller frees it. NULL without memory. */
char *io_frame_path(const char *path, size_t frame);

#endif
