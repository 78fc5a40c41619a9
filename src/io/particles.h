/* Particle files and weight matrices. docs/commands.md gives the formats. */
#ifndef REGSUM_IO_PARTICLES_H
#define REGSUM_IO_PARTICLES_H

#include <stddef.h>
#include <stdio.h>

#include "io/error.h"

typedef struct {
    size_t count;
    double *x, *v; /* count x dim; missing velocities are 0 */
    double *m, *q; /* a missing m is 1, and a missing q is m */
} io_particles;

typedef struct {
    int dim;
    const char *columns; /* the text of --columns, or NULL to take the names from the header */
    bool header_first;   /* `columns` is only for a file without a header */
} io_layout;

/* "-" is standard input. There is at least one particle; a failure leaves *particles empty. */
bool io_particles_read(const char *path, io_layout layout, io_particles *particles,
                       io_error *error);

/* The same from an open stream, which messages call `name`. */
bool io_particles_parse(FILE *stream, const char *name, io_layout layout, io_particles *particles,
                        io_error *error);

void io_particles_free(io_particles *particles);

enum { IO_MAX_WEIGHTED = 65536 };

/* Reads a count x count matrix, row-major, which the caller frees. NULL on failure. */
double *io_weights_read(const char *path, size_t count, io_error *error);
double *io_weights_parse(FILE *stream, const char *name, size_t count, io_error *error);

#endif
