/* A model of many cores, from a sum that is run on one.
 *
 * Each job is timed, and placed on the core that would be free first. It waits there for its turns,
 * and every pass ends at a barrier. Whatever runs between passes is serial. Memory bandwidth, and
 * the moving of cache lines between cores, are left out. */
#ifndef REGSUM_BENCH_CHECKS_MANY_CORES_H
#define REGSUM_BENCH_CHECKS_MANY_CORES_H

enum { REPLAY_MOST_CORES = 1024 };

/* In seconds. The rest of cores x elapsed is idling at barriers. */
typedef struct {
    double work;    /* on one core */
    double elapsed; /* on the model's */
    double serial;  /* of that: between passes, and in starting them */
    double waits;   /* for turns, of all cores together */
} replay_times;

/* Sums until replay_end are replayed, on the threads that they ask for. Others really run on them.
 */
void replay_begin(void);
replay_times replay_end(void);

#endif
