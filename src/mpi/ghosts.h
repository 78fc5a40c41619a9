/* Copies of the sources that other ranks' targets meet as pairs. */
#ifndef REGSUM_MPI_GHOSTS_H
#define REGSUM_MPI_GHOSTS_H

#include "mpi/owners.h"

/* The share_particles of rs_tree_peers. */
bool rs_ghosts_share(const rs_owners *owners, rs_tree *tree, bool able);

#endif
