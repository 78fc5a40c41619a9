/* The one rule for who is fastest. The tuner and the benchmark both race by it.
 *
 * Entrants are timed once each in a round, back to back, so that a slow spell falls on all alike.
 * Two are compared by the ratio of their times within each round. */
#ifndef REGSUM_TUNE_STANDINGS_H
#define REGSUM_TUNE_STANDINGS_H

#include <stdbool.h>
#include <stddef.h>

enum {
    RS_MAX_RUNNERS = 64,
    RS_SURE_ROUNDS = 9, /* fewer can show only a wide lead, and never a tie */
    RS_MOST_ROUNDS = 100
};

/* Times within this ratio are a tie, however steady they are. */
#define RS_NEAR_TIE 1.03

/* An entrant's seconds a sum, from the first round until it left the race. There is at least one.
 */
typedef struct {
    const double *seconds;
    size_t rounds;
} rs_laps;

/* How many times faster one entrant is than another, with an interval that noise seldom escapes. */
typedef struct {
    double ratio, low, high;
    size_t rounds; /* that both ran */
} rs_lead;

rs_lead rs_lead_over(rs_laps entrant, rs_laps rival);

typedef enum {
    RS_OUTCOME_ALONE, /* there was no rival */
    RS_OUTCOME_LEAD,  /* all the others are beaten */
    RS_OUTCOME_TIE,   /* those unbeaten are known to be within 10% */
    RS_OUTCOME_NOISY  /* the timings are too scattered, or too few, to say either */
} rs_outcome;

const char *rs_outcome_name(rs_outcome outcome);

typedef struct {
    rs_outcome outcome;
    size_t recommended;           /* the first of the fastest that seems within RS_NEAR_TIE */
    size_t runner_up;             /* the best of the others, unless there are none */
    rs_lead lead;                 /* of the one over the other; NaN if alone */
    bool fastest[RS_MAX_RUNNERS]; /* not beaten by any */
    bool racing[RS_MAX_RUNNERS];  /* worth another round: none is, once the race is settled */
} rs_standings;

/* Of 1 to RS_MAX_RUNNERS entrants, in the order in which they are preferred if they tie. */
rs_standings rs_standings_of(const rs_laps *entrants, size_t count);

#endif
