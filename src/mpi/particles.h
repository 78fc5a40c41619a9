/* Particles along a route, whose items are their indices, and their field back along it. */
#ifndef REGSUM_MPI_PARTICLES_H
#define REGSUM_MPI_PARTICLES_H

#include "mpi/post.h"

/* The arrays that a side has on every rank, besides its positions. */
typedef struct {
    int dim;
    bool weights, gradient, potential;
} rs_cargo;

/* Collective. Sets `arrived`, which lives in `memory`. False on every rank if any has too little.
 */
bool rs_particles_send(const rs_route *route, rs_cargo cargo, const rs_side *own, rs_buffer *memory,
                       rs_side *arrived);

/* Collective. Writes those of the cargo's outputs that `own` has. False as above, and then it has
 * written nothing. */
bool rs_particles_return(const rs_route *route, rs_cargo cargo, const rs_side *arrived,
                         const rs_side *own);

#endif
