/* What a rank's particles will cost in a grown tree, in pairs. */
#ifndef REGSUM_MPI_COSTS_H
#define REGSUM_MPI_COSTS_H

#include "methods/tree/cells.h"

/* Moving, sorting and expanding a particle. It is all that a source costs, unless it is a target.
 */
#define RS_PARTICLE_COST 64.0

/* Returns the rank's total. Unless `each` is NULL, it gets every target's. */
double rs_costs_find(const rs_tree *tree, double *each);

#endif
