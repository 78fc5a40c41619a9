#include "tune/stopwatch.h"

#include <math.h>
#include <stdbool.h>
#include <time.h>

double rs_thread_seconds(void) {
    struct timespec now = {0};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* Some sandboxes advance it once in 10 ms, whatever clock_getres says. */
static bool thread_clock_is_fine(void) {
    enum { MOST_READINGS = 64 };
    const double first = rs_thread_seconds();
    double step = 0;
    for (int reading = 0; step == 0 && reading < MOST_READINGS; reading++)
        step = rs_thread_seconds() - first;
    return step > 0 && step < 1e-4;
}

double rs_lap_seconds(double wall, double running, int threads) {
    return threads == 1 && running > 0 && thread_clock_is_fine() ? fmin(wall, running) : wall;
}
