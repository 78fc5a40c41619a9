/* Timing several ways of doing one sum against each other. */
#ifndef REGSUM_TUNE_RACE_H
#define REGSUM_TUNE_RACE_H

#include "tune/tuner.h"

/* One sum, made ready for timing. */
typedef struct {
    rs_tuner *tuner;
    regsum_plan *plan;
    rs_problem problem;
    rs_request request; /* with outputs of the track's own, in `outputs` */
    double *outputs;
    size_t output_count;
    rs_answer *answer;
} rs_track;

/* Borrows the request's input, and takes from `like` the physics, the tolerance and whether there
 * is a Hessian. Close the track whatever the status. */
regsum_status rs_track_open(rs_track *track, rs_tuner *tuner, const rs_problem *like,
                            const rs_request *request);
void rs_track_close(rs_track *track);

/* Adds a runner that has not run. Those added first win ties. */
rs_runner *rs_race_enter(rs_race *race, const rs_variant *variant, int threads);

/* Runs the first round, and checks it against the reference. A wrong variant is barred. */
regsum_status rs_runner_qualify(rs_runner *runner, rs_track *track);

/* Times the qualified runners in turn, until the standings are settled or the deadline is near. */
regsum_status rs_race_run(rs_race *race, rs_track *track, double deadline);

/* Times every qualified runner, however it stands: at least once, and then until the deadline is
 * near. */
regsum_status rs_race_time_all(rs_race *race, rs_track *track, double deadline);

/* The least time of any runner. INFINITY if none was timed. */
double rs_race_best(const rs_race *race);

static inline rs_laps rs_runner_laps(const rs_runner *runner) {
    return (rs_laps){runner->laps, runner->rounds};
}

/* The standings of the timed runners, by their places in the race. False if there are none. */
bool rs_race_standings(const rs_race *race, rs_standings *standings);

/* The runner that the standings recommend, or NULL. */
rs_runner *rs_race_winner(rs_race *race);

#endif
