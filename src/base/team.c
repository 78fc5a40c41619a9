#include "base/team.h"

#include <omp.h>
#include <pthread.h>
#include <sched.h>

static bool forked;

static void note_fork(void) {
    forked = true;
}

/* At load time, since the team that a child inherits may be the caller's and not ours. */
__attribute__((constructor)) static void watch_for_forks(void) {
    pthread_atfork(NULL, NULL, note_fork);
}

bool rs_team_can_start(void) {
    return !forked && !omp_in_parallel();
}

void rs_team_run(int threads, size_t count, rs_job *job, void *context) {
    if (threads <= 1 || count <= 1) {
        for (size_t index = 0; index < count; index++)
            job(context, index);
        return;
    }
    atomic_size_t next = 0;
#pragma omp parallel num_threads(threads)
    for (size_t index = next++; index < count; index = next++)
        job(context, index);
}

void rs_turn_await(rs_turn *turn, size_t number) {
    /* The thread ahead may be off its CPU, so a long wait gives ours up. */
    enum { SPINS = 4096 };
    for (unsigned spins = 1; atomic_load_explicit(turn, memory_order_acquire) != number; spins++)
        if (spins % SPINS == 0)
            sched_yield();
}
