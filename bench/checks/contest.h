/* Two ways of doing one job, timed in paired rounds. */
#ifndef REGSUM_BENCH_CHECKS_CONTEST_H
#define REGSUM_BENCH_CHECKS_CONTEST_H

#include "tune/standings.h"

typedef void contest_way(void *job);

typedef struct {
    double seconds; /* our best for one call */
    rs_lead lead;   /* how many times faster ours is */
} contest_result;

/* Takes about a third of a second, or five rounds if those are longer. Both ways have run before.
 */
contest_result contest_run(contest_way *ours, contest_way *rival, void *job);

#endif
