#include "machine/topology.h"

#include <hwloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "machine/cpus.h"

static int count_of(hwloc_topology_t machine, hwloc_obj_type_t type) {
    const int count = hwloc_get_nbobjs_by_type(machine, type);
    return count > 0 ? count : 1;
}

/* A CPU that hwloc puts on no core is a core of its own. */
static hwloc_obj_t core_of(hwloc_topology_t machine, hwloc_obj_t cpu) {
    hwloc_obj_t core = hwloc_get_ancestor_obj_by_type(machine, HWLOC_OBJ_CORE, cpu);
    return core ? core : cpu;
}

/* How many CPUs of the set come before this one on its core. */
static int sibling_rank(hwloc_topology_t machine, hwloc_obj_t cpu, hwloc_const_bitmap_t set) {
    hwloc_const_bitmap_t siblings = core_of(machine, cpu)->cpuset;
    int rank = 0;
    for (int i = hwloc_bitmap_first(siblings); i >= 0 && i < (int)cpu->os_index;
         i = hwloc_bitmap_next(siblings, i))
        rank += hwloc_bitmap_isset(set, (unsigned)i);
    return rank;
}

static hwloc_obj_t next_cpu(hwloc_topology_t machine, hwloc_obj_t cpu) {
    return hwloc_get_next_obj_by_type(machine, HWLOC_OBJ_PU, cpu);
}

/* 0 is the fastest. hwloc numbers its kinds from the most frugal up. */
static int kind_of(hwloc_topology_t machine, hwloc_obj_t cpu) {
    const int kinds = hwloc_cpukinds_get_nr(machine, 0);
    const int index = hwloc_cpukinds_get_by_cpuset(machine, cpu->cpuset, 0);
    const int kind = kinds <= 0 ? 0 : kinds - 1 - (index < 0 ? 0 : index);
    return kind < RS_MAX_CORE_KINDS ? kind : RS_MAX_CORE_KINDS - 1;
}

static void name_kind(hwloc_topology_t machine, hwloc_obj_t cpu, rs_core_kind *kind) {
    const int index = hwloc_cpukinds_get_by_cpuset(machine, cpu->cpuset, 0);
    unsigned count = 0;
    struct hwloc_info_s *infos = NULL;
    if (index < 0 ||
        hwloc_cpukinds_get_info(machine, (unsigned)index, NULL, NULL, &count, &infos, 0))
        return;
    for (unsigned i = 0; i < count; i++) {
        if (strcmp(infos[i].name, "CoreType") == 0)
            (void)snprintf(kind->name, sizeof kind->name, "%s", infos[i].value);
        if (strcmp(infos[i].name, "FrequencyMaxMHz") == 0)
            kind->max_mhz = (int)strtol(infos[i].value, NULL, 10);
    }
}

static void describe_cores(hwloc_topology_t machine, rs_topology *topology) {
    hwloc_const_bitmap_t all = hwloc_topology_get_topology_cpuset(machine);
    for (hwloc_obj_t cpu = NULL; (cpu = next_cpu(machine, cpu));) {
        const int rank = sibling_rank(machine, cpu, all);
        const int index = kind_of(machine, cpu);
        rs_core_kind *kind = &topology->kinds[index];
        if (kind->cpus++ == 0)
            name_kind(machine, cpu, kind);
        kind->cores += rank == 0;
        topology->cores += rank == 0;
        if (rank >= topology->smt)
            topology->smt = rank + 1;
        if (index >= topology->kind_count)
            topology->kind_count = index + 1;
    }
}

static void count_cache(rs_topology *topology, int level, size_t bytes) {
    int i = 0;
    while (i < topology->cache_count &&
           (topology->caches[i].level != level || topology->caches[i].bytes != bytes))
        i++;
    if (i < topology->cache_count)
        topology->caches[i].count++;
    else if (i < RS_MAX_CACHES)
        topology->caches[topology->cache_count++] = (rs_cache){level, bytes, 1};
}

static void describe_caches(hwloc_topology_t machine, rs_topology *topology) {
    static const hwloc_obj_type_t levels[] = {HWLOC_OBJ_L1CACHE, HWLOC_OBJ_L2CACHE,
                                              HWLOC_OBJ_L3CACHE, HWLOC_OBJ_L4CACHE};
    for (size_t i = 0; i < sizeof levels / sizeof *levels; i++)
        for (hwloc_obj_t cache = NULL;
             (cache = hwloc_get_next_obj_by_type(machine, levels[i], cache));)
            if (cache->attr->cache.size > 0)
                count_cache(topology, (int)i + 1, (size_t)cache->attr->cache.size);
}

/* hwloc honours the cpuset, but not taskset. NULL if memory runs out. */
static hwloc_bitmap_t allowed_set(hwloc_topology_t machine) {
    hwloc_bitmap_t allowed = hwloc_bitmap_dup(hwloc_topology_get_allowed_cpuset(machine));
    if (!allowed || !hwloc_topology_is_thissystem(machine))
        return allowed;
    rs_cpus affinity;
    rs_cpus_allowed(&affinity);
    for (hwloc_obj_t cpu = NULL; (cpu = next_cpu(machine, cpu));)
        if (!rs_cpus_has(&affinity, (int)cpu->os_index))
            hwloc_bitmap_clr(allowed, cpu->os_index);
    return allowed;
}

static void order_cpus(hwloc_topology_t machine, hwloc_const_bitmap_t allowed,
                       rs_topology *topology) {
    for (int rank = 0; rank < topology->smt; rank++) {
        for (int kind = 0; kind < topology->kind_count; kind++)
            for (hwloc_obj_t cpu = NULL; (cpu = next_cpu(machine, cpu));)
                if (hwloc_bitmap_isset(allowed, cpu->os_index) && kind_of(machine, cpu) == kind &&
                    sibling_rank(machine, cpu, allowed) == rank)
                    topology->pin_order[topology->allowed_cpus++] = (int)cpu->os_index;
        if (rank == 0)
            topology->allowed_cores = topology->allowed_cpus;
    }
}

static rs_topology *describe(hwloc_topology_t machine) {
    const int cpus = count_of(machine, HWLOC_OBJ_PU);
    hwloc_bitmap_t allowed = allowed_set(machine);
    rs_topology *topology =
        allowed ? calloc(1, sizeof *topology + (size_t)cpus * sizeof *topology->pin_order) : NULL;
    if (topology) {
        topology->packages = count_of(machine, HWLOC_OBJ_PACKAGE);
        topology->numa_nodes = count_of(machine, HWLOC_OBJ_NUMANODE);
        topology->cpus = cpus;
        topology->this_system = hwloc_topology_is_thissystem(machine);
        describe_cores(machine, topology);
        describe_caches(machine, topology);
        order_cpus(machine, allowed, topology);
    }
    hwloc_bitmap_free(allowed);
    return topology;
}

rs_topology *rs_topology_load(void) {
    hwloc_topology_t machine;
    if (hwloc_topology_init(&machine) != 0)
        return NULL;
    hwloc_topology_set_flags(machine, HWLOC_TOPOLOGY_FLAG_INCLUDE_DISALLOWED);
    rs_topology *topology = hwloc_topology_load(machine) == 0 ? describe(machine) : NULL;
    hwloc_topology_destroy(machine);
    return topology;
}

void rs_topology_free(rs_topology *topology) {
    free(topology);
}
