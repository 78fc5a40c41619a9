#include "bench/checks/contest.h"

#include <math.h>
#include <omp.h>

enum { LEAST_ROUNDS = 5 };
static const double least_lap = 2e-3, allowance = 0.3;

/* The seconds for one call. */
static double lap(contest_way *way, void *job, long calls) {
    const double start = omp_get_wtime();
    for (long call = 0; call < calls; call++)
        way(job);
    return (omp_get_wtime() - start) / (double)calls;
}

contest_result contest_run(contest_way *ours, contest_way *rival, void *job) {
    long calls = 1;
    while (lap(ours, job, calls) * (double)calls < least_lap)
        calls *= 2;

    double our_laps[RS_MOST_ROUNDS], rival_laps[RS_MOST_ROUNDS], best = INFINITY;
    const double deadline = omp_get_wtime() + allowance;
    size_t round = 0;
    for (; round < LEAST_ROUNDS || (round < RS_MOST_ROUNDS && omp_get_wtime() < deadline);
         round++) {
        if (round % 2) /* they take turns to go first */
            rival_laps[round] = lap(rival, job, calls);
        our_laps[round] = lap(ours, job, calls);
        if (round % 2 == 0)
            rival_laps[round] = lap(rival, job, calls);
        best = fmin(best, our_laps[round]);
    }
    return (contest_result){best,
                            rs_lead_over((rs_laps){our_laps, round}, (rs_laps){rival_laps, round})};
}
