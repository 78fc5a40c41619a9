/* Timing on a machine that has other work to do. */
#ifndef REGSUM_TUNE_STOPWATCH_H
#define REGSUM_TUNE_STOPWATCH_H

/* The processor time that the calling thread has used, in seconds. */
double rs_thread_seconds(void);

/* What to count for work that took `wall` seconds, in which the calling thread ran for `running`.
 * Work on one thread does not count the time for which another process had its processor. A team
 * counts the wall time, as does any work where the thread's clock moves in coarse ticks. */
double rs_lap_seconds(double wall, double running, int threads);

#endif
