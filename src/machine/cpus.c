#include "machine/cpus.h"

#include <omp.h>
#include <sched.h>
#include <stddef.h>

static _Thread_local const rs_cpus *assumed;

void rs_cpus_add(rs_cpus *cpus, int cpu) {
    if (cpu >= 0 && cpu < RS_MAX_CPUS)
        cpus->words[cpu / RS_CPUS_PER_WORD] |= 1UL << (cpu % RS_CPUS_PER_WORD);
}

bool rs_cpus_has(const rs_cpus *cpus, int cpu) {
    return cpu >= 0 && cpu < RS_MAX_CPUS &&
           ((cpus->words[cpu / RS_CPUS_PER_WORD] >> (cpu % RS_CPUS_PER_WORD)) & 1);
}

int rs_cpus_count(const rs_cpus *cpus) {
    int count = 0;
    for (size_t i = 0; i < sizeof cpus->words / sizeof *cpus->words; i++)
        if (cpus->words[i])
            count += __builtin_popcountl(cpus->words[i]);
    return count;
}

void rs_cpus_of_thread(rs_cpus *cpus) {
    *cpus = (rs_cpus){{0}};
#ifdef __linux__
    if (sched_getaffinity(0, sizeof *cpus, (cpu_set_t *)cpus) == 0)
        return;
#endif
    for (int cpu = omp_get_num_procs() - 1; cpu >= 0; cpu--)
        rs_cpus_add(cpus, cpu);
}

bool rs_cpus_bind_thread(const rs_cpus *cpus) {
#ifdef __linux__
    return sched_setaffinity(0, sizeof *cpus, (const cpu_set_t *)cpus) == 0;
#else
    (void)cpus;
    return false;
#endif
}

/* Under OMP_PROC_BIND the runtime pins the main thread before main, so its affinity shows one
 * place. The list of places still covers what the process was given. */
static void add_openmp_places(rs_cpus *cpus) {
    if (omp_get_proc_bind() == omp_proc_bind_false)
        return;
    int members[RS_MAX_CPUS];
    for (int place = 0; place < omp_get_num_places(); place++) {
        const int count = omp_get_place_num_procs(place);
        if (count > RS_MAX_CPUS)
            continue;
        omp_get_place_proc_ids(place, members);
        for (int i = 0; i < count; i++)
            rs_cpus_add(cpus, members[i]);
    }
}

void rs_cpus_allowed(rs_cpus *cpus) {
    if (assumed) {
        *cpus = *assumed;
        return;
    }
    rs_cpus_of_thread(cpus);
    add_openmp_places(cpus);
}

void rs_cpus_assume_allowed(const rs_cpus *cpus) {
    assumed = cpus;
}
