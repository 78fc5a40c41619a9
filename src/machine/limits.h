/* What a sum needs to know about the machine. Cheap, thread-safe, and without hwloc. */
#ifndef REGSUM_MACHINE_LIMITS_H
#define REGSUM_MACHINE_LIMITS_H

#include <stddef.h>

/* The threads that the process may use, by its cpuset, affinity, CPU quota and OMP_NUM_THREADS. */
int rs_allowed_threads(void);

/* The size of a core's first-level data cache, or a safe guess. */
size_t rs_l1_cache_bytes(void);

#endif
