#include "io/particles.h"

#include <stdlib.h>

bool io_particles_read(const char *path, int dim, const char *columns, io_particles *particles,
                       io_error *error) {
    (void)dim;
    (void)columns;
    *particles = (io_particles){0};
    return io_fail(error, "%s: this build reads no particle files", path);
}

void io_particles_free(io_particles *particles) {
    *particles = (io_particles){0};
}

double *io_weights_read(const char *path, size_t count, io_error *error) {
    (void)count;
    io_fail(error, "%s: this build reads no weight files", path);
    return NULL;
}
