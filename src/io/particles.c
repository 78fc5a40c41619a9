#include "io/particles.h"

#include <stdlib.h>

void io_particles_free(io_particles *particles) {
    free(particles->x);
    free(particles->v);
    free(particles->m);
    free(particles->q);
    free(particles->gamma);
    free(particles->filament);
    *particles = (io_particles){0};
}
