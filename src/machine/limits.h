/* What a sum needs to know about the machine. Cheap, thread-safe, and without hwloc. */
#ifndef REGSUM_MACHINE_LIMITS_H
#define REGSUM_MACHINE_LIMITS_H

#include <stddef.h>

/* The threads that the process may use, by its cpuset, affinity, CPU quota and OMP_NUM_THREADS. */
int rs_allowed_threads(void);

/* The same without OpenMP's settings: the logical CPUs that the system grants. */
int rs_allowed_cpus(void);

/* The threads that OpenMP's settings now allow this thread on so many CPUs. No system call. */
int rs_threads_on(int cpus);

/* The tightest CPU quota of the process's cgroup and its ancestors (v1 or v2), rounded up to whole
 * CPUs, or 0 if there is none. /proc and /sys are looked for under `root`: "" for this system. */
int rs_cpu_quota(const char *root);

/* The size of a core's first-level data cache, or a safe guess. */
size_t rs_l1_cache_bytes(void);

#endif
