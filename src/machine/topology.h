/* The machine as hwloc sees it, and the order in which threads are placed on it. */
#ifndef REGSUM_MACHINE_TOPOLOGY_H
#define REGSUM_MACHINE_TOPOLOGY_H

#include <stdbool.h>
#include <stddef.h>

enum { RS_MAX_CACHES = 16, RS_MAX_CORE_KINDS = 8 };

/* `count` data or unified caches of one level and size. */
typedef struct {
    int level;
    size_t bytes;
    int count;
} rs_cache;

typedef struct {
    char name[32]; /* such as "IntelCore"; empty if unknown */
    int cores, cpus;
    int max_mhz; /* 0 if unknown */
} rs_core_kind;

typedef struct {
    int packages, numa_nodes, cores, cpus;
    int smt; /* the most logical CPUs on one core */
    int cache_count;
    rs_cache caches[RS_MAX_CACHES]; /* by level; those of unknown size are left out */
    int kind_count;
    rs_core_kind kinds[RS_MAX_CORE_KINDS]; /* the fastest first; at least one */
    bool this_system;                      /* false if synthetic or from XML */
    int allowed_cores, allowed_cpus;       /* within the cpuset and the affinity */
    /* The allowed CPUs, by the system's numbers: a core each before any SMT sibling, and within
     * that, fast cores first and then package by package. */
    int pin_order[];
} rs_topology;

/* This machine, or the one that $HWLOC_SYNTHETIC or $HWLOC_XMLFILE describes. NULL on failure. */
rs_topology *rs_topology_load(void);
void rs_topology_free(rs_topology *topology);

#endif
