#include "base/team.h"

#include <fenv.h>
#include <omp.h>
#include <sched.h>

#include "base/fork.h"

static _Thread_local int member;

bool rs_team_can_start(void) {
    return !rs_runtime_is_inherited() && !omp_in_parallel();
}

int rs_team_member(void) {
    return member;
}

void rs_team_run_watched(int threads, size_t count, rs_job *job, void *context, rs_watch *watch) {
    if (threads <= 1 || count <= 1) {
        for (size_t index = 0; index < count && !rs_watch_cancelled(watch); index++)
            job(context, index);
        return;
    }
    atomic_size_t next = 0;
    fenv_t callers_mode;
    fegetenv(&callers_mode);
#pragma omp parallel num_threads(threads)
    {
        /* A worker outlives the sum, and may serve the caller's own parallel regions too. */
        fenv_t own_mode;
        member = omp_get_thread_num();
        if (member > 0) {
            fegetenv(&own_mode);
            fesetenv(&callers_mode);
        }
        for (size_t index; !rs_watch_cancelled(watch) && (index = next++) < count;)
            job(context, index);
        if (member > 0)
            fesetenv(&own_mode);
        member = 0;
    }
}

void rs_turn_await(rs_turn *turn, size_t number) {
    /* The thread ahead may be off its CPU, so a long wait gives ours up. */
    enum { SPINS = 4096 };
    for (unsigned spins = 1; atomic_load_explicit(turn, memory_order_acquire) != number; spins++)
        if (spins % SPINS == 0)
            sched_yield();
}

void rs_turn_pass(rs_turn *turn, size_t number) {
    atomic_store_explicit(turn, number + 1, memory_order_release);
}
