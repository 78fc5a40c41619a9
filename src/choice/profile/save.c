/* Merging into the profile's file: under a lock, through a temporary file and a rename. */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "choice/profile/contents.h"

typedef struct {
    char path[PATH_MAX];
    char lock_path[PATH_MAX + 8];
    int lock;
} locked_file;

/* A folder that cannot be made shows when the lock is opened. */
static void make_folders(char *path) {
    for (char *slash = path; (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        mkdir(path, 0777);
        *slash = '/';
    }
}

/* Follows a symbolic link, so that the rename replaces the file and not the link. */
static bool find_place(char path[PATH_MAX]) {
    char named[PATH_MAX];
    if (!rs_profile_path(named, sizeof named)) {
        errno = ENOENT;
        return false;
    }
    make_folders(named);
    if (!realpath(named, path))
        memcpy(path, named, sizeof named);
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode)) {
        errno = S_ISDIR(status.st_mode) ? EISDIR : EINVAL;
        return false;
    }
    return true;
}

/* The holder removes the lock's file, so a waiter must check that it locked the current one. Where
 * the file system has no locks, the rename still keeps the profile whole. */
static bool lock(locked_file *file) {
    if (!find_place(file->path))
        return false;
    (void)snprintf(file->lock_path, sizeof file->lock_path, "%s.lock", file->path);
    while ((file->lock = open(file->lock_path, O_RDWR | O_CREAT | O_CLOEXEC, 0666)) >= 0) {
        struct stat held;
        struct stat current;
        if (flock(file->lock, LOCK_EX) != 0) {
            if (errno != EINTR)
                return true;
        } else if (fstat(file->lock, &held) != 0 ||
                   (stat(file->lock_path, &current) == 0 && held.st_ino == current.st_ino)) {
            return true;
        }
        close(file->lock);
    }
    return false;
}

static void unlock(const locked_file *file) {
    const int cause = errno;
    unlink(file->lock_path);
    close(file->lock);
    errno = cause;
}

regsum_status rs_profile_check_writable(void) {
    locked_file file;
    if (!lock(&file))
        return REGSUM_ERROR_PROFILE;
    unlock(&file);
    return REGSUM_OK;
}

static bool replaces(const rs_entry *fresh, const rs_entry *old) {
    const rs_problem *a = &fresh->problem;
    const rs_problem *b = &old->problem;
    return fresh->kind == old->kind && old->kind <= RS_ENTRY_PROBLEM &&
           rs_kind_distance(a, b) <= 0.1 && a->sources == b->sources && a->targets == b->targets &&
           a->self == b->self && a->physics.kernel.dim == b->physics.kernel.dim &&
           a->physics.kernel.order == b->physics.kernel.order && a->tolerance == b->tolerance &&
           fabs(a->physics.kernel.eps - b->physics.kernel.eps) <= 0.05 * a->physics.kernel.eps;
}

/* Leaves in `old` the entries that outlive the merge. If there are too many, the oldest go. */
static void drop_replaced(rs_profile *old, const rs_entry *entries, size_t count,
                          bool whole_machine) {
    size_t kept = 0;
    for (size_t i = 0; i < old->count; i++) {
        const rs_entry *entry = &old->entries[i];
        bool keep = !whole_machine || entry->kind == RS_ENTRY_PROBLEM;
        for (size_t k = 0; keep && k < count; k++)
            keep = !replaces(&entries[k], entry);
        if (keep)
            old->entries[kept++] = *entry;
    }
    old->count = 0;
    size_t excess =
        kept + count > RS_PROFILE_MAX_ENTRIES ? kept + count - RS_PROFILE_MAX_ENTRIES : 0;
    for (size_t i = 0; i < kept; i++) {
        if (excess > 0 && old->entries[i].kind == RS_ENTRY_PROBLEM)
            excess--;
        else
            old->entries[old->count++] = old->entries[i];
    }
}

/* The name holds the host and the process, for file systems whose locks stop at the node. */
static bool replace_file(const char *path, const rs_identity *machine, const rs_profile *merged,
                         const rs_profile *old, const char *old_text) {
    char host[64] = "";
    gethostname(host, sizeof host - 1);
    char temporary[PATH_MAX + 96];
    (void)snprintf(temporary, sizeof temporary, "%s.%s.%ld", path, host, (long)getpid());
    unlink(temporary);
    FILE *file = fopen(temporary, "wxe");
    if (!file)
        return false;
    struct stat status;
    if (stat(path, &status) == 0)
        fchmod(fileno(file), status.st_mode & 0777);
    const bool written =
        rs_profile_print(file, machine, merged->entries, merged->count, old, old_text) &&
        fflush(file) == 0 && fsync(fileno(file)) == 0;
    if (fclose(file) == 0 && written && rename(temporary, path) == 0)
        return true;
    const int cause = errno;
    unlink(temporary);
    errno = cause;
    return false;
}

/* What cannot be merged may be a newer regsum's profile, or no profile at all. */
static void keep_copy(const char *path) {
    char copy[PATH_MAX + 8];
    (void)snprintf(copy, sizeof copy, "%s.old", path);
    unlink(copy);
    if (link(path, copy) != 0)
        (void)rename(path, copy);
}

static regsum_status merge(const char *path, const rs_entry *entries, size_t count,
                           bool whole_machine) {
    size_t length = 0;
    char *text = rs_profile_read(path, &length);
    if (!text && errno != ENOENT)
        return errno == ENOMEM ? REGSUM_ERROR_MEMORY : REGSUM_ERROR_PROFILE;
    const rs_identity machine = rs_identity_here();
    rs_profile *old = rs_profile_parse(text, length, &machine);
    rs_profile *merged = old ? rs_profile_create(old->count + count) : NULL;
    regsum_status status = REGSUM_ERROR_MEMORY;
    if (merged) {
        drop_replaced(old, entries, count, whole_machine);
        memcpy(merged->entries, old->entries, old->count * sizeof *entries);
        memcpy(merged->entries + old->count, entries, count * sizeof *entries);
        merged->count = old->count + count;
        if (length > 0 && !old->intact)
            keep_copy(path);
        status = replace_file(path, &machine, merged, old, text) ? REGSUM_OK : REGSUM_ERROR_PROFILE;
    }
    rs_profile_free(merged);
    rs_profile_free(old);
    free(text);
    return status;
}

regsum_status rs_profile_save(const rs_entry *entries, size_t count, bool whole_machine) {
    locked_file file;
    if (!lock(&file))
        return REGSUM_ERROR_PROFILE;
    const regsum_status status = merge(file.path, entries, count, whole_machine);
    unlock(&file);
    return status;
}
