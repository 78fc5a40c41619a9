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

/* `columns` is the text of --columns, or NULL to take the names from the header. "-" is standard
 * input. A failure leaves *particles empty. */
bool io_particles_read(const char *path, int dim, const char *columns, io_particles *particles,
                       io_error *error);

/* The same from an open stream, which messages call `name`. */
bool io_particles_parse(FILE *stream, const char *name, int dim, const char *columns,
                        io_particles *particles, io_error *error);

void io_particles_free(io_particles *particles);

/* Reads a count x count matrix, row-major, which the caller frees. NULL on failure. */
double *io_weights_read(const char *path, size_t count, io_error *error);
double *io_weights_parse(FILE *stream, const char *name, size_t count, io_error *error);

#endif
