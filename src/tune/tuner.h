/* The tuner: it validates and times the variants, and saves what it finds in the profile. */
#ifndef REGSUM_TUNE_TUNER_H
#define REGSUM_TUNE_TUNER_H

#include "choice/choice.h"
#include "machine/pinning.h"
#include "tune/standings.h"
#include "validate/answer.h"

/* Zeros give the real thing, with all the allowed threads. */
typedef struct {
    int threads;               /* at most */
    regsum_progress *progress; /* may be NULL */
    void *progress_context;
    rs_sum_function *sum;  /* a test's stand-in for rs_plan_run */
    double (*clock)(void); /* and for the clock, in seconds */
    /* Set by rs_tuner_begin. */
    rs_pinning *pinning;
    bool barred[RS_MAX_RUNNERS]; /* by row of the variant table: it gave a wrong answer */
    double started, seconds;
} rs_tuner;

typedef enum {
    RS_RUNNER_SKIPPED, /* too slow to be worth the time */
    RS_RUNNER_TIMED,
    RS_RUNNER_WRONG
} rs_runner_state;

/* A variant on a number of threads, and how it fared. */
typedef struct {
    rs_choice choice;
    rs_runner_state state;
    double seconds; /* a sum, at best; INFINITY unless timed */
    double error;   /* the gradient's, as regsum.h defines it */
    size_t rounds;
    double laps[RS_MOST_ROUNDS]; /* a sum's seconds in each round */
} rs_runner;

typedef struct {
    size_t count;
    rs_runner runners[RS_MAX_RUNNERS];
} rs_race;

typedef struct {
    rs_problem timed; /* the problem, or a sample of its particles if it is large */
    rs_race variants; /* on equal threads */
    rs_race teams;    /* the best of them, on each number of threads */
    size_t tree_from; /* where the tree overtook that one on a larger sample, or 0 */
    rs_entry winner;
} rs_ranking;

/* The entries of this machine's profile, which the caller frees whatever the status. */
regsum_status rs_measure_machine(rs_tuner *tuner, bool quick, rs_entry **entries, size_t *count);

/* regsum_tune. `saved` gets the number of entries. */
regsum_status rs_tune_machine(rs_tuner *tuner, bool quick, size_t *saved);

/* regsum_plan_tune, for the plan's physics and tolerance. The request's outputs are not used. */
regsum_status rs_tune_problem(rs_tuner *tuner, regsum_plan *plan, const rs_request *request,
                              bool hessian, rs_ranking *ranking);

/* ---- The frame of a tuning run ------------------------------------------------------------- */

/* Starts a run that is to take about this long. rs_tuner_end puts the threads back. */
void rs_tuner_begin(rs_tuner *tuner, double seconds);
void rs_tuner_end(rs_tuner *tuner);

/* Bars the variants that fail on small hard clouds; a NULL kernel stands for all kernels. */
regsum_status rs_tuner_screen(rs_tuner *tuner, const regsum_kernel *kernel, size_t particles);

bool *rs_tuner_barred(rs_tuner *tuner, const rs_variant *variant);

/* REGSUM_ERROR_CANCELLED if the progress callback says so. */
regsum_status rs_tuner_report(const rs_tuner *tuner, const char *activity);

#endif
