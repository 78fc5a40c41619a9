/* CPU quotas, read from made-up cgroup trees, and the threads that the process may use. */
#include <ftw.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "machine/cpus.h"
#include "machine/limits.h"
#include "support/test.h"

static void put_file(const char *root, const char *name, const char *text) {
    char path[256];
    snprintf(path, sizeof path, "%s/%s", root, name);
    for (char *slash = path; (slash = strchr(slash + 1, '/')); *slash = '/') {
        *slash = '\0';
        mkdir(path, 0700);
    }
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    fputs(text, file);
    fclose(file);
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk) {
    (void)status, (void)type, (void)walk;
    return remove(path);
}

/* `files` has names under /sys/fs/cgroup and their contents in turn, and ends with NULL. */
static int quota_of(const char *membership, const char *const *files) {
    char root[] = "cgroups-XXXXXX";
    assert_non_null(mkdtemp(root));
    put_file(root, "proc/self/cgroup", membership);
    for (; *files; files += 2) {
        char name[128];
        snprintf(name, sizeof name, "sys/fs/cgroup/%s", files[0]);
        put_file(root, name, files[1]);
    }
    const int quota = rs_cpu_quota(root);
    nftw(root, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    return quota;
}

#define FILES(...) ((const char *const[]){__VA_ARGS__, NULL})

static void version_2_quotas_round_up(void **state) {
    (void)state;
    assert_int_equal(quota_of("0::/\n", FILES("cpu.max", "200000 100000\n")), 2);
    assert_int_equal(quota_of("0::/\n", FILES("cpu.max", "250000 100000\n")), 3);
    assert_int_equal(quota_of("0::/\n", FILES("cpu.max", "1000 100000\n")), 1);
    assert_int_equal(quota_of("0::/\n", FILES("cpu.max", "max 100000\n")), 0);
}

static void the_tightest_ancestor_counts(void **state) {
    (void)state;
    assert_int_equal(quota_of("0::/a/b/c\n",
                              FILES("a/cpu.max", "300000 100000\n", "a/b/cpu.max", "max 100000\n",
                                    "a/b/c/cpu.max", "800000 100000\n", "z/cpu.max", "1 100000\n")),
                     3);
}

static void version_1_quotas_are_found_by_controller(void **state) {
    (void)state;
    const char *membership = "5:cpuset:/other\n4:cpu,cpuacct:/job\n0::/job\n";
    assert_int_equal(quota_of(membership, FILES("cpu,cpuacct/job/cpu.cfs_quota_us", "200000\n",
                                                "cpu,cpuacct/job/cpu.cfs_period_us", "50000\n")),
                     4);
    assert_int_equal(quota_of(membership, FILES("cpu/job/cpu.cfs_quota_us", "-1\n",
                                                "cpu/job/cpu.cfs_period_us", "100000\n")),
                     0);
    /* A container sees the host's name for its group, and the group itself at the top. */
    assert_int_equal(quota_of(membership, FILES("cpu/cpu.cfs_quota_us", "150000\n",
                                                "cpu/cpu.cfs_period_us", "100000\n")),
                     2);
}

static void nonsense_is_no_quota(void **state) {
    (void)state;
    assert_int_equal(rs_cpu_quota("no-such-root"), 0);
    assert_int_equal(quota_of("no colons\n:\n", FILES("cpu.max", "1 1\n")), 0);
    assert_int_equal(quota_of("0::/\n", FILES("cpu.max", "5 0\n")), 0);
    assert_int_equal(quota_of("0::/\n", FILES("cpu.max", "99999999999999999999999 1\n")), 0);
}

static void threads_follow_the_affinity_and_openmp(void **state) {
    (void)state;
    const int cpus = rs_allowed_cpus();
    omp_set_num_threads(1);
    assert_int_equal(rs_allowed_threads(), 1);
    assert_int_equal(rs_allowed_cpus(), cpus);
    omp_set_num_threads(cpus + 5);
    assert_in_range(rs_allowed_threads(), 1, cpus);

    if (omp_get_proc_bind() != omp_proc_bind_false)
        return;
    rs_cpus all, one = {{0}};
    rs_cpus_of_thread(&all);
    for (int cpu = 0; rs_cpus_count(&one) == 0; cpu++)
        if (rs_cpus_has(&all, cpu))
            rs_cpus_add(&one, cpu);
    assert_true(rs_cpus_bind_thread(&one));
    assert_int_equal(rs_allowed_threads(), 1);
    assert_true(rs_cpus_bind_thread(&all));
    assert_int_equal(rs_allowed_cpus(), cpus);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(version_2_quotas_round_up),
        cmocka_unit_test(the_tightest_ancestor_counts),
        cmocka_unit_test(version_1_quotas_are_found_by_controller),
        cmocka_unit_test(nonsense_is_no_quota),
        cmocka_unit_test(threads_follow_the_affinity_and_openmp),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
