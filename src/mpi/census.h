/* The whole sum, from every rank's part of it. */
#ifndef REGSUM_MPI_CENSUS_H
#define REGSUM_MPI_CENSUS_H

#include "mpi/ranks.h"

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
