/* The search for the cheapest run that meets an error. */
#ifndef REGSUM_ADVICE_SEARCH_H
#define REGSUM_ADVICE_SEARCH_H

#include "advice/pilot.h"

/* Looks among the orders up to `most_order`, from a run of `first_steps`, until `deadline` seconds
 * of the budget are spent. If no run meets the error, *run is the most accurate; if no pilot
 * finished, it has no integrator. */
regsum_status rs_search_runs(rs_pilots *pilots, double error, int most_order, size_t first_steps,
                             double deadline, rs_run *run);

#endif
