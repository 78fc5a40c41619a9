/* Finding the best variant and team for one sum, and the size at which the tree overtakes it. */
#ifndef REGSUM_TUNE_CONTEST_H
#define REGSUM_TUNE_CONTEST_H

#include "tune/race.h"

/* Races the variants, and then the winner's teams. */
regsum_status rs_contest(rs_track *track, double deadline, rs_ranking *ranking);

/* The team on which the variants are compared. */
int rs_contest_threads(const rs_track *track);

/* Up to `most` of a request's sources and as many of its targets, spread through its arrays. */
typedef struct {
    rs_request request;
    double *storage; /* for the caller to free */
} rs_sample;

regsum_status rs_sample_take(rs_sample *sample, const rs_request *request, int dim, size_t most);

/* Races the tree against the contest's winner on ever larger samples of the request. `size` gets
 * the sample size from which the tree wins, or 0 if it has not won by the deadline. */
regsum_status rs_find_crossover(rs_tuner *tuner, const rs_ranking *contest,
                                const rs_request *request, size_t first_size, double deadline,
                                size_t *size);

/* The table's tree, or NULL if it cannot serve the problem. */
const rs_variant *rs_tree_for(const rs_problem *problem);

#endif
