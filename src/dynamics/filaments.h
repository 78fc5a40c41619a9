/* Closed vortex filaments. Each is a run of adjacent nodes that share a label. */
#ifndef REGSUM_DYNAMICS_FILAMENTS_H
#define REGSUM_DYNAMICS_FILAMENTS_H

#include "dynamics/curves.h"
#include "regsum.h"

typedef struct {
    size_t node;
    const char *cause; /* a clause about the node's filament */
} rs_filament_fault;

/* Fills in *fault where it returns REGSUM_ERROR_FILAMENT. */
regsum_status rs_filaments_check(const rs_curves *curves, const double *circulation,
                                 rs_filament_fault *fault);

/* dx/ds at the `wanted` nodes from `first` on, where s counts the nodes. That is the unit tangent
 * times the node's share of the length. */
void rs_filaments_tangents(const rs_curves *curves, size_t first, size_t wanted, double *tangent);

#endif
