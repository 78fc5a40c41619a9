/* The whole sum, from every rank's part of it. */
#ifndef REGSUM_MPI_CENSUS_H
#define REGSUM_MPI_CENSUS_H

#include <limits.h>

#include "mpi/ranks.h"

/* A particle or its field is up to this many numbers, which the ring counts in an int. */
enum { RS_MOST_NUMBERS = 13, RS_MOST_SHARE = INT_MAX / RS_MOST_NUMBERS };

typedef struct {
    rs_problem problem;
    rs_survey survey;
    size_t most_sources, most_targets; /* on one rank */
    unsigned wanted;                   /* the outputs that any rank wants */
} rs_census;

/* Collective. Checks every rank's input and sets the shares. All ranks get the same answer. */
regsum_status rs_census_take(rs_rank_group *ranks, const regsum_plan *plan,
                             const rs_request *request, rs_census *census);

#endif
