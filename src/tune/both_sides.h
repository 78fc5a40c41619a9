/* Races on both sides of each crossover that the fitted rates predict. */
#ifndef REGSUM_TUNE_BOTH_SIDES_H
#define REGSUM_TUNE_BOTH_SIDES_H

#include "tune/census.h"

enum { RS_MOST_RACES = 256 };

/* Runs the cheapest races first, until the deadline. They join the census too. `entries` gets the
 * rates that then fit it, and after them how far those miss in each race. It needs room for three
 * entries a variant, and RS_MOST_RACES more. */
regsum_status rs_race_both_sides(rs_census *census, double deadline, rs_entry *entries,
                                 size_t *count);

#endif
