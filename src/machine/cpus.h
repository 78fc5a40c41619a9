/* Sets of logical CPUs, by the operating system's numbers. Nothing here allocates. */
#ifndef REGSUM_MACHINE_CPUS_H
#define REGSUM_MACHINE_CPUS_H

#include <limits.h>
#include <stdbool.h>

enum { RS_MAX_CPUS = 8192, RS_CPUS_PER_WORD = CHAR_BIT * sizeof(unsigned long) };

/* Laid out as the kernel's affinity mask. */
typedef struct {
    unsigned long words[RS_MAX_CPUS / RS_CPUS_PER_WORD];
} rs_cpus;

void rs_cpus_add(rs_cpus *cpus, int cpu);
bool rs_cpus_has(const rs_cpus *cpus, int cpu);
int rs_cpus_count(const rs_cpus *cpus);

/* The calling thread's affinity. Where the system has none, every CPU and a refusal to bind. */
void rs_cpus_of_thread(rs_cpus *cpus);
bool rs_cpus_bind_thread(const rs_cpus *cpus);

/* The CPUs on which a team started by this thread may run. */
void rs_cpus_allowed(rs_cpus *cpus);

/* While regsum has this thread pinned, `cpus` stands in for its affinity. NULL ends that. */
void rs_cpus_assume_allowed(const rs_cpus *cpus);

#endif
