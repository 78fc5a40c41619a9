/* The timings of a whole machine's tuning, and the rates that fit them. */
#ifndef REGSUM_TUNE_CENSUS_H
#define REGSUM_TUNE_CENSUS_H

#include "tune/draw.h"
#include "tune/fit.h"

typedef struct {
    rs_tuner *tuner;
    /* By dimension and row of the variant table. The other kinds of sum are kept apart, so that
     * they cannot bend the rates of plain ones. */
    rs_fit plain[3][RS_MAX_RUNNERS], other[3][RS_MAX_RUNNERS];
    double log_ratios; /* as in a fit, but over all the plain ones */
    size_t timings;
} rs_census;

/* For the caller to free. NULL if memory runs out. */
rs_census *rs_census_create(rs_tuner *tuner);

/* Whether it is timed, and gets rates. */
bool rs_census_includes(const rs_variant *variant, int dim);

/* How many times as long as by the usual rates the sums have taken. */
double rs_census_slowness(const rs_census *census);

/* Times the race's runners on the problem, until the deadline is near, and records them. A team
 * follows its variant's runner on one thread. The problem gets what its survey found. */
regsum_status rs_census_time(rs_census *census, rs_drawn *drawn, rs_race *race, double deadline);

/* Writes an entry for each variant and dimension, and returns their number. A variant that was
 * wrong anywhere gets none, and so is never chosen. */
size_t rs_census_rates(const rs_census *census, rs_entry *entries);

#endif
