/* The topology's description, the order of pinning, and pinning itself. */
#include <omp.h>
#include <stdlib.h>

#include "machine/cpus.h"
#include "machine/limits.h"
#include "machine/pinning.h"
#include "machine/topology.h"
#include "support/test.h"

static rs_topology *load_described(const char *variable, const char *description) {
    setenv(variable, description, 1);
    rs_topology *topology = rs_topology_load();
    unsetenv(variable);
    assert_non_null(topology);
    assert_false(topology->this_system);
    return topology;
}

static void assert_order(const rs_topology *topology, const int *order, size_t bytes) {
    assert_int_equal(topology->allowed_cpus, bytes / sizeof *order);
    assert_memory_equal(topology->pin_order, order, bytes);
}

static void two_sockets_fill_every_core_before_a_sibling(void **state) {
    (void)state;
    rs_topology *topology = load_described(
        "HWLOC_SYNTHETIC", "pack:2 [numa] l3:1(size=1048576) l1d:2(size=49152) core:1 pu:2");
    assert_int_equal(topology->packages, 2);
    assert_int_equal(topology->numa_nodes, 2);
    assert_int_equal(topology->cores, 4);
    assert_int_equal(topology->allowed_cores, 4);
    assert_int_equal(topology->smt, 2);
    assert_int_equal(topology->kind_count, 1);
    assert_int_equal(topology->cache_count, 2);
    assert_int_equal(topology->caches[0].bytes, 49152);
    assert_int_equal(topology->caches[0].count, 4);
    assert_int_equal(topology->caches[1].level, 3);
    assert_int_equal(topology->caches[1].count, 2);
    const int order[] = {0, 2, 4, 6, 1, 3, 5, 7};
    assert_order(topology, order, sizeof order);
    rs_topology_free(topology);
}

static void the_order_uses_the_systems_numbers(void **state) {
    (void)state;
    rs_topology *topology =
        load_described("HWLOC_SYNTHETIC", "pack:2 core:2 pu:2(indexes=0,4,2,6,1,5,3,7)");
    const int order[] = {0, 2, 1, 3, 4, 6, 5, 7};
    assert_order(topology, order, sizeof order);
    rs_topology_free(topology);
}

static void fast_cores_come_first(void **state) {
    (void)state;
    rs_topology *topology = load_described("HWLOC_XMLFILE", FIXTURES "/hybrid.xml");
    assert_int_equal(topology->kind_count, 2);
    assert_string_equal(topology->kinds[0].name, "IntelCore");
    assert_int_equal(topology->kinds[0].cores, 2);
    assert_int_equal(topology->kinds[0].cpus, 4);
    assert_string_equal(topology->kinds[1].name, "IntelAtom");
    assert_int_equal(topology->kinds[1].cpus, 2);
    const int order[] = {4, 6, 0, 2, 5, 7};
    assert_order(topology, order, sizeof order);
    rs_topology_free(topology);
}

static void caches_and_cores_may_be_unknown(void **state) {
    (void)state;
    rs_topology *topology = load_described("HWLOC_XMLFILE", FIXTURES "/empty_caches.xml");
    assert_int_equal(topology->cache_count, 0);
    assert_int_equal(topology->cores, 2);
    rs_topology_free(topology);

    topology = load_described("HWLOC_SYNTHETIC", "pu:3");
    assert_int_equal(topology->cache_count, 0);
    assert_int_equal(topology->packages, 1);
    assert_int_equal(topology->cores, 3);
    const int order[] = {0, 1, 2};
    assert_order(topology, order, sizeof order);
    rs_topology_free(topology);
}

enum { TEAM = 3 };

static void team_affinities(rs_cpus *masks) {
#pragma omp parallel num_threads(TEAM)
    rs_cpus_of_thread(&masks[omp_get_thread_num()]);
}

static void a_team_is_pinned_in_order_and_put_back(void **state) {
    (void)state;
    rs_cpus before[TEAM] = {0}, masks[TEAM] = {0};
    team_affinities(before);
    const int allowed = rs_allowed_threads();
    rs_topology *topology = rs_topology_load();
    rs_pinning *pinning = rs_pinning_begin();
    assert_non_null(pinning);
    const int sizes[] = {1, TEAM, 2, 1, TEAM};
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++)
        rs_pinning_apply(pinning, sizes[i]);
    team_affinities(masks);
    for (int thread = 0; thread < TEAM; thread++) {
        assert_int_equal(rs_cpus_count(&masks[thread]), 1);
        assert_true(
            rs_cpus_has(&masks[thread], topology->pin_order[thread % topology->allowed_cpus]));
    }
    assert_int_equal(rs_allowed_threads(), allowed);
    rs_pinning_end(pinning);
    team_affinities(masks);
    assert_memory_equal(masks, before, sizeof before);
    rs_topology_free(topology);
}

static void nothing_is_pinned_against_the_user_or_on_a_made_up_machine(void **state) {
    (void)state;
    static const char *const settings[][2] = {
        {"OMP_PROC_BIND", "false"}, {"OMP_PLACES", "cores"}, {"HWLOC_SYNTHETIC", "core:64 pu:2"}};
    for (size_t i = 0; i < sizeof settings / sizeof *settings; i++) {
        setenv(settings[i][0], settings[i][1], 1);
        rs_pinning *pinning = rs_pinning_begin();
        unsetenv(settings[i][0]);
        assert_null(pinning);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(two_sockets_fill_every_core_before_a_sibling),
        cmocka_unit_test(the_order_uses_the_systems_numbers),
        cmocka_unit_test(fast_cores_come_first),
        cmocka_unit_test(caches_and_cores_may_be_unknown),
        cmocka_unit_test(a_team_is_pinned_in_order_and_put_back),
        cmocka_unit_test(nothing_is_pinned_against_the_user_or_on_a_made_up_machine),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
