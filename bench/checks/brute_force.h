/* The cheapest run that meets an error, from whole runs on a grid. It shares no search, error
 * estimate or timing with the adviser. */
#ifndef REGSUM_BENCH_CHECKS_BRUTE_FORCE_H
#define REGSUM_BENCH_CHECKS_BRUTE_FORCE_H

#include "advice/pilot.h"
#include "programs/run/model.h"

typedef struct {
    run_checkpoint start;
    double time, error;
    int threads;
    size_t witnesses;    /* the longer runs, 9% apart, that must meet the error too */
    rs_sum_price *price; /* NULL to measure */
} brute_problem;

/* Does the run as `regsum run` would, and fills in its Hamiltonian error. */
regsum_status brute_run(const brute_problem *problem, rs_run *run);

/* Fills in the run's seconds, from those of a step. */
regsum_status brute_price(const brute_problem *problem, rs_run *run);

/* Replaces *best, which is priced, by any cheaper run that holds. */
regsum_status brute_search(const brute_problem *problem, rs_run *best);

#endif
