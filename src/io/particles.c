#include "io/particles.h"

#include <math.h>
#include <stdlib.h>

/* A cell that was made from lengths and right angles has cos(pi / 2) = 6e-17 off its diagonal. */
#define ROUNDED_TILT 1e-15

io_box io_box_of_periods(const double periods[3]) {
    io_box box = {.known = true};
    for (int axis = 0; axis < 3; axis++) {
        box.length[axis] = periods[axis];
        box.periodic[axis] = periods[axis] != 0;
    }
    return box;
}

io_box io_box_of_edges(double edges[3][3]) {
    io_box box = {.known = true};
    for (int axis = 0; axis < 3; axis++) {
        const double *edge = edges[axis];
        box.length[axis] = fabs(edge[axis]);
        box.periodic[axis] = true;
        box.tilted[axis] =
            hypot(edge[(axis + 1) % 3], edge[(axis + 2) % 3]) > ROUNDED_TILT * box.length[axis];
    }
    return box;
}

void io_particles_free(io_particles *particles) {
    free(particles->x);
    free(particles->v);
    free(particles->m);
    free(particles->q);
    free(particles->gamma);
    free(particles->filament);
    free(particles->eps);
    free(particles->id);
    free(particles->type);
    *particles = (io_particles){0};
}
