#include "bench/throughput/machine.h"

#include <algorithm>
#include <cmath>

#include <omp.h>

#include "build_facts.h"

namespace bench {

const Yardsticks &yardsticks() {
    static const Yardsticks widest = []() -> Yardsticks {
#if defined(__x86_64__)
        const std::string isa = rs_isa_widest()->name;
        if (isa == "avx512")
            return {bench_compiler_loop_avx512, bench_fma_burst_avx512, BUILD_LOOP_FLAGS_avx512};
        if (isa == "avx2")
            return {bench_compiler_loop_avx2, bench_fma_burst_avx2, BUILD_LOOP_FLAGS_avx2};
#endif
        return {bench_compiler_loop_base, bench_fma_burst_base, BUILD_LOOP_FLAGS_base};
    }();
    return widest;
}

json_t *Machine::topology() const {
    rs_topology *found = rs_topology_load();
    if (!found)
        return json_null();
    json_t *caches = json_array();
    for (const rs_cache *cache = found->caches; cache < found->caches + found->cache_count; cache++)
        json_array_append_new(caches, json_pack("{si sI si}", "level", cache->level, "bytes",
                                                static_cast<json_int_t>(cache->bytes), "count",
                                                cache->count));
    json_t *described =
        json_pack("{si si si si si si so}", "packages", found->packages, "numa_nodes",
                  found->numa_nodes, "cores", found->cores, "cpus", found->cpus, "smt", found->smt,
                  "core_kinds", found->kind_count, "caches", caches);
    rs_topology_free(found);
    return described;
}

void Machine::pin(int threads) {
    if (threads > 1 ? threads != team : team == 0)
        rs_pinning_apply(pinning, team = threads);
}

void Machine::sample_peak(int threads) {
    constexpr long rounds = 100000; // about 0.2 ms
    pin(threads);
    double lanes = 0, first_start = INFINITY, last_end = 0;
#pragma omp parallel num_threads(threads) reduction(+ : lanes) reduction(min : first_start) reduction(max : last_end)
    {
#pragma omp barrier
        first_start = omp_get_wtime();
        lanes = yardsticks().fma_burst(rounds);
        last_end = omp_get_wtime();
    }
    best_bursts[threads] = std::max(best_bursts[threads], lanes / (last_end - first_start));
}

} // namespace bench
