/* Closed vortex filaments. Each is a run of adjacent nodes that share a label. */
#ifndef REGSUM_DYNAMICS_FILAMENTS_H
#define REGSUM_DYNAMICS_FILAMENTS_H

#include "regsum.h"

typedef struct {
    size_t node;
    const char *cause; /* a clause about the node's filament */
} rs_filament_fault;

/* The node after the last of the filament that starts at `start`. */
size_t rs_filament_end(size_t count, const double *label, size_t start);

/* Fills in *fault where it returns REGSUM_ERROR_FILAMENT. */
regsum_status rs_filaments_check(size_t count, const double *x, const double *circulation,
                                 const double *label, rs_filament_fault *fault);

/* The distance between two nodes. */
double rs_filament_gap(const double *x, size_t node, size_t other);

/* dx/ds at the `wanted` nodes from `first` on, where s counts the nodes. That is the unit tangent
 * times the node's share of the length. */
void rs_filaments_tangents(size_t count, const double *x, const double *label, size_t first,
                           size_t wanted, double *tangent);

#endif
