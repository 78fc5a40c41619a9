/* The OpenMP team, and how its threads take turns. */
#ifndef REGSUM_SUM_TEAM_H
#define REGSUM_SUM_TEAM_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

#include "base/watch.h"

/* False inside the caller's parallel region, and in a forked child, where libgomp would hang. */
bool rs_team_can_start(void);

typedef void rs_job(void *context, size_t index);

/* Runs jobs 0 to count - 1, handed out in that order, until the watch, which may be NULL, is
 * cancelled. A job that has begun is finished. One thread is a plain loop. Every job has the
 * caller's rounding and flush-to-zero mode, and must fit a stack of 64 KB. */
void rs_team_run_watched(int threads, size_t count, rs_job *job, void *context, rs_watch *watch);

static inline void rs_team_run(int threads, size_t count, rs_job *job, void *context) {
    rs_team_run_watched(threads, count, job, context, NULL);
}

/* Which of rs_team_run's threads this is, from 0, for scratch of its own. 0 outside a team. */
int rs_team_member(void);

/* For a pass that is linear in the particles: all the threads, or one if they would not pay. */
static inline int rs_team_for_pass(int threads, size_t particles) {
    return particles >= 4096 ? threads : 1;
}

/* Jobs that add to one total do so in a fixed order, so that the bits do not depend on the threads.
 * A job may wait only for jobs before it. */
typedef atomic_ullong rs_turn;

void rs_turn_await(rs_turn *turn, size_t number);
void rs_turn_pass(rs_turn *turn, size_t number);

#endif
