#include "mpi/node.h"

#include <math.h>
#include <unistd.h>

#include "machine/limits.h"

static bool has_profile(const rs_cpus *cpus) {
    rs_cpus_assume_allowed(cpus);
    rs_profile *profile = rs_profile_load();
    rs_cpus_assume_allowed(NULL);
    const bool found = profile && rs_profile_count(profile) > 0;
    rs_profile_free(profile);
    return found;
}

static rs_cpus find_tuned_cpus(const rs_cpus *own, const rs_cpus *of_ranks) {
    rs_cpus all = {{0}};
    const long online = sysconf(_SC_NPROCESSORS_ONLN);
    for (int cpu = 0; cpu < online && cpu < RS_MAX_CPUS; cpu++)
        rs_cpus_add(&all, cpu);
    const rs_cpus *const candidates[] = {own, of_ranks, &all};
    for (size_t i = 0; i < 3; i++)
        if (has_profile(candidates[i]))
            return *candidates[i];
    return *own;
}

void rs_node_survey(rs_node *node, MPI_Comm communicator) {
    MPI_Comm neighbours;
    int ranks;
    MPI_Comm_split_type(communicator, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &neighbours);
    MPI_Comm_size(neighbours, &ranks);
    rs_cpus own;
    rs_cpus_allowed(&own);
    int users[RS_MAX_CPUS];
    for (int cpu = 0; cpu < RS_MAX_CPUS; cpu++)
        users[cpu] = rs_cpus_has(&own, cpu);
    MPI_Allreduce(MPI_IN_PLACE, users, RS_MAX_CPUS, MPI_INT, MPI_SUM, neighbours);
    MPI_Comm_free(&neighbours);

    /* Each CPU is divided among the ranks that may run on it, and a CPU quota among them all. */
    rs_cpus of_ranks = {{0}};
    double share = 0;
    for (int cpu = 0; cpu < RS_MAX_CPUS; cpu++) {
        if (users[cpu] > 0)
            rs_cpus_add(&of_ranks, cpu);
        if (rs_cpus_has(&own, cpu))
            share += 1.0 / users[cpu];
    }
    const int quota = rs_cpu_quota("");
    if (quota > 0)
        share = fmin(share, (double)quota / ranks);
    const double rounding = 1e-6;
    node->threads = (int)fmax(1, fmin(share + rounding, rs_allowed_threads()));
    node->tuned = find_tuned_cpus(&own, &of_ranks);
}
