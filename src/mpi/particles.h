/* Particles along a route, whose items are their indices, and their field back along it. */
#ifndef REGSUM_MPI_PARTICLES_H
#define REGSUM_MPI_PARTICLES_H

#include "mpi/exchange.h"

/* The arrays that a side has on every rank, besides its positions. */
typedef struct {
    int dim;
    bool weights, widths;
    unsigned outputs;  /* as rs_outputs_wanted has them */
    double kernel_eps; /* the width of particles that have none of their own */
} rs_side_arrays;

/* Collective. Sets `arrived`, which lives in `memory`. False on every rank if any has too little.
 */
bool rs_particles_send(const rs_route *route, rs_side_arrays arrays, const rs_side *own,
                       rs_buffer *memory, rs_side *arrived);

/* Collective. Writes those of the outputs that `own` has. False as above, and then it has written
 * nothing. */
bool rs_particles_return(const rs_route *route, rs_side_arrays arrays, rs_outputs arrived,
                         rs_outputs own);

#endif
