#include "machine/pinning.h"

#include <omp.h>
#include <stdlib.h>

#include "machine/cpus.h"
#include "machine/topology.h"

struct rs_pinning {
    rs_topology *topology;
    int team;        /* the last size applied */
    int saved_count; /* the largest size applied, up to one thread a CPU */
    rs_cpus paused;  /* where the calling thread was pinned */
    rs_cpus saved[]; /* by thread number */
};

static bool user_places_threads(void) {
    return getenv("OMP_PROC_BIND") || getenv("OMP_PLACES") ||
           omp_get_proc_bind() != omp_proc_bind_false;
}

rs_pinning *rs_pinning_begin(void) {
    if (user_places_threads() || omp_in_parallel())
        return NULL;
    rs_topology *topology = rs_topology_load();
    rs_pinning *pinning = NULL;
    if (topology && topology->this_system && topology->allowed_cpus > 0)
        pinning = calloc(1, sizeof *pinning + (size_t)topology->allowed_cpus * sizeof(rs_cpus));
    if (!pinning) {
        rs_topology_free(topology);
        return NULL;
    }
    pinning->topology = topology;
    pinning->saved_count = 1;
    rs_cpus_of_thread(&pinning->saved[0]);
    rs_cpus_assume_allowed(&pinning->saved[0]);
    return pinning;
}

/* Threads that start now inherit the caller's own affinity, and so save the right one. */
static void save_team(rs_pinning *pinning, int threads) {
    rs_cpus_bind_thread(&pinning->saved[0]);
    for (int i = pinning->saved_count; i < threads; i++)
        pinning->saved[i] = pinning->saved[0];
#pragma omp parallel num_threads(threads)
    if (omp_get_thread_num() >= pinning->saved_count)
        rs_cpus_of_thread(&pinning->saved[omp_get_thread_num()]);
    pinning->saved_count = threads;
}

void rs_pinning_apply(rs_pinning *pinning, int threads) {
    if (!pinning || threads < 1 || threads == pinning->team)
        return;
    const rs_topology *topology = pinning->topology;
    const int distinct = threads < topology->allowed_cpus ? threads : topology->allowed_cpus;
    if (distinct > pinning->saved_count)
        save_team(pinning, distinct);
    if (threads > 1 || pinning->team == 0) {
#pragma omp parallel num_threads(threads)
        {
            rs_cpus cpu = {{0}};
            rs_cpus_add(&cpu, topology->pin_order[omp_get_thread_num() % distinct]);
            rs_cpus_bind_thread(&cpu);
        }
        pinning->team = threads;
    }
}

void rs_pinning_pause(rs_pinning *pinning) {
    if (!pinning)
        return;
    rs_cpus_of_thread(&pinning->paused);
    rs_cpus_bind_thread(&pinning->saved[0]);
}

void rs_pinning_resume(const rs_pinning *pinning) {
    if (pinning)
        rs_cpus_bind_thread(&pinning->paused);
}

void rs_pinning_end(rs_pinning *pinning) {
    if (!pinning)
        return;
    const int saved = pinning->saved_count;
#pragma omp parallel num_threads(pinning->team > saved ? pinning->team : saved)
    rs_cpus_bind_thread(&pinning->saved[omp_get_thread_num() < saved ? omp_get_thread_num() : 0]);
    rs_cpus_assume_allowed(NULL);
    rs_topology_free(pinning->topology);
    free(pinning);
}
