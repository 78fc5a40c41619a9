/* Pins the calling thread's OpenMP team for timing, and puts it back. One thread makes all the
 * calls. While it is pinned, rs_allowed_threads() and the profile's key stay as they were. */
#ifndef REGSUM_MACHINE_PINNING_H
#define REGSUM_MACHINE_PINNING_H

typedef struct rs_pinning rs_pinning;

/* Saves the affinities. NULL, which the other calls accept, means that nothing will be pinned: the
 * user set OMP_PROC_BIND or OMP_PLACES, the caller is in a parallel region, or hwloc does not
 * describe this machine. */
rs_pinning *rs_pinning_begin(void);

/* Pins a team of this size in rs_topology's pin_order. Call it whenever the size changes: the
 * runtime ends spare threads, and new ones inherit the single CPU of the thread that starts them.
 */
void rs_pinning_apply(rs_pinning *pinning, int threads);

/* Unpins the calling thread for a while, as for a user's callback: threads that it starts inherit
 * its affinity. */
void rs_pinning_pause(rs_pinning *pinning);
void rs_pinning_resume(const rs_pinning *pinning);

/* Restores the affinities, and frees the pinning. */
void rs_pinning_end(rs_pinning *pinning);

#endif
