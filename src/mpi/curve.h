/* Cutting a Hilbert curve through the tree's root into a stretch of equal cost for each rank. */
#ifndef REGSUM_MPI_CURVE_H
#define REGSUM_MPI_CURVE_H

#include "mpi/exchange.h"

typedef struct {
    size_t count;
    const double *x;
    const double *costs; /* each at least 1; if NULL, all cost `usual_cost` */
    rs_send *sends;      /* each one's destination */
} rs_curve_points;

typedef struct {
    int dim;
    double low[3], half_width; /* the root, in the caller's units */
    double periods[3];         /* into which positions are wrapped */
    double usual_cost;
    rs_curve_points sides[2];
} rs_curve;

/* Collective. Fills in the destinations; points at one place go to one rank. False on every rank if
 * any is not `able` or runs out of memory. */
bool rs_curve_cut(rs_rank_group *ranks, const rs_curve *curve, bool able);

#endif
