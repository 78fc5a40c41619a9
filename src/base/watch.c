#include "base/watch.h"

#include <math.h>
#include <omp.h>

static const double seconds_between_calls = 0.05;

/* Shares are added as whole numbers, which need no lock. */
static const double whole = 0x1p56;

void rs_watch_start(rs_watch *watch, regsum_progress *callback, void *context) {
    *watch = (rs_watch){.callback = callback,
                        .context = context,
                        .caller = pthread_self(),
                        .part = 1,
                        .next_call = omp_get_wtime() + seconds_between_calls};
}

void rs_watch_advance(rs_watch *watch, double share) {
    if (!watch)
        return;
    watch->done += (unsigned long long)(share * watch->part * whole);
    if (!pthread_equal(pthread_self(), watch->caller) || rs_watch_cancelled(watch) ||
        omp_get_wtime() < watch->next_call)
        return;
    watch->cancelled =
        watch->callback(watch->context, fmin((double)watch->done / whole, 1), "summing") != 0;
    watch->next_call = omp_get_wtime() + seconds_between_calls;
}
