#include "base/fork.h"

#include <pthread.h>

static bool inherited;

#ifdef __linux__
#include <link.h>
#include <omp.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool holds(const struct dl_phdr_info *object, uintptr_t address) {
    for (int i = 0; i < object->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &object->dlpi_phdr[i];
        if (segment->p_type == PT_LOAD &&
            address - (object->dlpi_addr + segment->p_vaddr) < segment->p_memsz)
            return true;
    }
    return false;
}

enum { NEITHER, LIBRARY_FIRST, RUNTIME_FIRST };

/* For dl_iterate_phdr, which walks the shared objects in the order that they were loaded. */
static int which_was_first(struct dl_phdr_info *object, size_t size, void *unused) {
    (void)size;
    (void)unused;
    if (holds(object, (uintptr_t)&inherited))
        return LIBRARY_FIRST;
    return holds(object, (uintptr_t)omp_in_parallel) ? RUNTIME_FIRST : NEITHER;
}

/* The process's flags are the seventh field after its name, which ends at the last bracket. */
static bool forked_without_exec(void) {
    enum { FLAGS_FIELD = 7, PF_FORKNOEXEC = 0x40 };
    char text[256] = "";
    FILE *stat = fopen("/proc/self/stat", "re");
    if (!stat)
        return false;
    text[fread(text, 1, sizeof text - 1, stat)] = '\0';
    (void)fclose(stat);
    const char *field = strrchr(text, ')');
    for (int i = 0; field && i < FLAGS_FIELD; i++)
        field = strchr(field + 1, ' ');
    return field && (strtoul(field, NULL, 10) & PF_FORKNOEXEC);
}

/* A runtime that came in with this library has had no team yet, whatever the parent did. */
static bool loaded_into_a_child(void) {
    return dl_iterate_phdr(which_was_first, NULL) == RUNTIME_FIRST && forked_without_exec();
}
#else
/* Other systems have LLVM's runtime, which starts afresh in a child. */
static bool loaded_into_a_child(void) {
    return false;
}
#endif

static void note_fork(void) {
    inherited = true;
}

/* At load time, since the team that a child inherits may be the caller's and not ours. */
__attribute__((constructor)) static void watch_for_forks(void) {
    inherited = loaded_into_a_child();
    pthread_atfork(NULL, NULL, note_fork);
}

bool rs_runtime_is_inherited(void) {
    return inherited;
}
