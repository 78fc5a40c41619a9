/* Completing the moments of the families around a rank's targets. */
#ifndef REGSUM_MPI_MOMENTS_H
#define REGSUM_MPI_MOMENTS_H

#include "mpi/owners.h"

/* The share_moments of rs_tree_peers. */
bool rs_moments_share(const rs_owners *owners, const rs_tree *tree, const rs_truncation *truncation,
                      size_t offset);

#endif
