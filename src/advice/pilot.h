/* Pilot runs of a system under other kernels, and the clock that they are held to. */
#ifndef REGSUM_ADVICE_PILOT_H
#define REGSUM_ADVICE_PILOT_H

#include "dynamics/system.h"

/* Made-up seconds for one sum. The clock then counts the sums, so a search is repeatable. */
typedef double rs_sum_price(regsum_kernel kernel);

typedef struct {
    const regsum_system *system;
    double time, budget;
    regsum_progress *progress; /* or NULL */
    void *context;
    rs_sum_price *price; /* NULL for the real clock */

    /* From rs_pilots_begin. */
    double started, charged; /* seconds: the real clock's start, and the made-up clock */
    double energy;           /* the singular Hamiltonian */
    double noise;            /* its relative error, from rounding and the plan's tolerance */
    bool cancelled;
    char activity[64];
} rs_pilots;

typedef struct {
    regsum_kernel kernel;
    double energy; /* its Hamiltonian at the start */
    double modelling_error;
    double sum_seconds;
} rs_priced_kernel;

typedef struct {
    regsum_kernel kernel;
    const char *integrator; /* NULL if there is no run */
    size_t steps;
    double seconds;
    double error;    /* the Hamiltonian error; INFINITY if it diverged */
    double coverage; /* the share of its steps that the pilot took */
} rs_run;

/* Each call below returns REGSUM_ERROR_BUDGET once the budget is spent. */

/* Starts the clock, and measures the energy. */
regsum_status rs_pilots_begin(rs_pilots *pilots);

double rs_pilots_elapsed(const rs_pilots *pilots);

/* The kernel of this order with about this modelling error. If no eps gives it, order 0 takes the
 * singular kernel, and the others return REGSUM_ERROR_UNREACHABLE. */
regsum_status rs_pilots_price_kernel(rs_pilots *pilots, int order, double modelling_error,
                                     rs_priced_kernel *priced);

/* Takes the first `coverage` of the run's steps, and fills in its error. */
regsum_status rs_pilots_fly(rs_pilots *pilots, const rs_priced_kernel *priced, rs_run *run);

#endif
