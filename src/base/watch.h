/* How a long sum tells its caller of its progress, and learns that it is to stop. */
#ifndef REGSUM_BASE_WATCH_H
#define REGSUM_BASE_WATCH_H

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>

#include "regsum.h"

typedef struct {
    regsum_progress *callback;
    void *context;
    pthread_t caller; /* the only thread that calls back */
    double next_call; /* by omp_get_wtime */
    double part;      /* of the whole sum, that the shares are of */
    atomic_ullong done;
    atomic_bool cancelled;
} rs_watch;

void rs_watch_start(rs_watch *watch, regsum_progress *callback, void *context);

/* From any thread: this share of the whole sum has just been done. A NULL watch does nothing. */
void rs_watch_advance(rs_watch *watch, double share);

/* Later shares are of a part that is this share of the present one. Returns what restores that. */
static inline double rs_watch_narrow(rs_watch *watch, double share) {
    const double before = watch ? watch->part : 0;
    if (watch)
        watch->part *= share;
    return before;
}

static inline void rs_watch_restore(rs_watch *watch, double before) {
    if (watch)
        watch->part = before;
}

/* Once true it stays so. A method then starts no more jobs. */
static inline bool rs_watch_cancelled(rs_watch *watch) {
    return watch && atomic_load_explicit(&watch->cancelled, memory_order_relaxed);
}

static inline regsum_status rs_watch_status(rs_watch *watch) {
    return rs_watch_cancelled(watch) ? REGSUM_ERROR_CANCELLED : REGSUM_OK;
}

#endif
