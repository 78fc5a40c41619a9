/* NumPy's .npy files. */
#ifndef REGSUM_IO_NPY_H
#define REGSUM_IO_NPY_H

#include <stdio.h>

/* For rows of this machine's doubles: a structured array if there are `names`, as in "x,y,m". */
void io_npy_write_header(FILE *stream, const char *names, size_t rows, size_t width);

#endif
