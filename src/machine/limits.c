#include "machine/limits.h"

#include <omp.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#ifdef __APPLE__
#include <sys/sysctl.h>
#endif

#include "machine/cpus.h"
#include "machine/sysfile.h"

/* The smaller of two limits, where 0 is no limit. */
static int tighter(int a, int b) {
    return a == 0 || (b != 0 && b < a) ? b : a;
}

/* v2 has "quota period" or "max period" in cpu.max; v1 has a file for each, and -1 for max. */
static int quota_of_group(const char *folder) {
    long long quota;
    long long period;
    char text[64];
    if (rs_sysfile_read(folder, "cpu.max", text, sizeof text)) {
        char *rest;
        quota = strtoll(text, &rest, 10);
        period = strtoll(rest, NULL, 10);
    } else {
        quota = rs_sysfile_number(folder, "cpu.cfs_quota_us");
        period = rs_sysfile_number(folder, "cpu.cfs_period_us");
    }
    if (quota <= 0 || period <= 0 || quota / period >= RS_MAX_CPUS)
        return 0;
    return (int)((quota - 1) / period + 1);
}

/* Walks up to the mount point. That also serves a container which is told its path on the host,
 * but has its own group mounted at the top. */
static int quota_of_ancestors(const char *root, const char *controllers, const char *group) {
    char folder[PATH_MAX];
    const int length = snprintf(folder, sizeof folder, "%s/sys/fs/cgroup%s%s%s", root,
                                *controllers ? "/" : "", controllers, group);
    if (length >= (int)sizeof folder)
        return 0;
    const char *mount_end = folder + length - strlen(group);
    int quota = quota_of_group(folder);
    for (char *slash; (slash = strrchr(folder, '/')) && slash >= mount_end;) {
        *slash = '\0';
        quota = tighter(quota, quota_of_group(folder));
    }
    return quota;
}

static bool lists_cpu(const char *controllers) {
    char padded[256];
    (void)snprintf(padded, sizeof padded, ",%s,", controllers);
    return strstr(padded, ",cpu,") != NULL;
}

int rs_cpu_quota(const char *root) {
    char text[8192];
    rs_sysfile_read(root, "proc/self/cgroup", text, sizeof text);
    int quota = 0;
    /* Each line is id:controllers:group. v2 lists no controllers. */
    for (char *rest = text, *line; (line = strsep(&rest, "\n"));) {
        strsep(&line, ":");
        const char *controllers = strsep(&line, ":");
        if (!line)
            continue;
        if (!*controllers || lists_cpu(controllers))
            quota = tighter(quota, quota_of_ancestors(root, controllers, line));
        if (lists_cpu(controllers) && strcmp(controllers, "cpu") != 0)
            quota = tighter(quota, quota_of_ancestors(root, "cpu", line));
    }
    return quota;
}

static size_t find_l1_cache_bytes(void) {
    enum { KIB = 1024, LEAST = 8 * KIB, GUESS = 32 * KIB, MOST = 1024 * KIB };
    long long bytes = 0;
#ifdef _SC_LEVEL1_DCACHE_SIZE
    bytes = sysconf(_SC_LEVEL1_DCACHE_SIZE);
#elif defined(__APPLE__)
    size_t room = sizeof bytes;
    sysctlbyname("hw.l1dcachesize", &bytes, &room, NULL, 0);
#endif
    if (bytes <= 0)
        bytes = KIB * rs_sysfile_number("/sys/devices/system/cpu/cpu0/cache/index0", "size");
    return bytes >= LEAST && bytes <= MOST ? (size_t)bytes : GUESS;
}

/* These take a dozen system calls to find, so they are found once. The affinity is not kept. */
static pthread_once_t once = PTHREAD_ONCE_INIT;
static int system_quota;
static size_t l1_cache_bytes;

static void find_constants(void) {
    system_quota = rs_cpu_quota("");
    l1_cache_bytes = find_l1_cache_bytes();
}

int rs_allowed_cpus(void) {
    pthread_once(&once, find_constants);
    rs_cpus cpus;
    rs_cpus_allowed(&cpus);
    return tighter(rs_cpus_count(&cpus), system_quota);
}

int rs_threads_on(int cpus) {
    return tighter(cpus, tighter(omp_get_max_threads(), omp_get_thread_limit()));
}

int rs_allowed_threads(void) {
    return rs_threads_on(rs_allowed_cpus());
}

size_t rs_l1_cache_bytes(void) {
    pthread_once(&once, find_constants);
    return l1_cache_bytes;
}
