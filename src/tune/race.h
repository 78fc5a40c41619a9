/* Timing several ways of doing one sum against each other. */
#ifndef REGSUM_TUNE_RACE_H
#define REGSUM_TUNE_RACE_H

#include "tune/tuner.h"

/* Times within this ratio of the best are a tie. */
#define RS_NEAR_TIE 1.03

/* One sum, made ready for timing. */
typedef struct {
    rs_tuner *tuner;
    regsum_plan *plan;
    rs_problem problem;
    rs_request request; /* with a gradient of the track's own */
    rs_answer *answer;
} rs_track;

/* Borrows the request's input. Close the track whatever the status. */
regsum_status rs_track_open(rs_track *track, rs_tuner *tuner, regsum_kernel kernel,
                            double tolerance, const rs_request *request);
void rs_track_close(rs_track *track);

/* Adds a runner that has not run. Those added first win ties. */
rs_runner *rs_race_enter(rs_race *race, const rs_variant *variant, int threads);

/* Runs the sum once, and checks it against the reference. A wrong variant is barred. */
regsum_status rs_runner_qualify(rs_runner *runner, rs_track *track);

/* Times the qualified runners in turn, round after round, and keeps each one's minimum. Clear
 * losers drop out; the race ends when one is left, or at the deadline. */
regsum_status rs_race_run(rs_race *race, rs_track *track, double deadline);

/* The least time of any runner. INFINITY if none was timed. */
double rs_race_best(const rs_race *race);

/* The first runner that ties with the best, or NULL. */
rs_runner *rs_race_winner(rs_race *race);

#endif
