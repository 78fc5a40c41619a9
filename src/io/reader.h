/* Particle files and weight matrices, in any format. docs/files.md describes them. */
#ifndef REGSUM_IO_READER_H
#define REGSUM_IO_READER_H

#include <stdio.h>

#include "io/error.h"
#include "io/particles.h"

/* "-" is standard input. There is at least one particle; a failure leaves *particles empty. */
bool io_particles_read(const char *path, io_layout layout, io_particles *particles,
                       io_error *error);

/* The same from an open stream, which messages call `name`. */
bool io_particles_parse(FILE *stream, const char *name, io_layout layout, io_particles *particles,
                        io_error *error);

/* Reads a count x count matrix, row-major, which the caller frees. NULL on failure. */
double *io_weights_read(const char *path, size_t count, io_error *error);
double *io_weights_parse(FILE *stream, const char *name, size_t count, io_error *error);

#endif
