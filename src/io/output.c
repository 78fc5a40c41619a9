#include "io/output.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_LINKS = 40, MAX_NAME_TRIES = 1000 };

static const char descriptors[] = "/proc/self/fd";

/* "folder of `path`/name". The caller frees it. */
static char *beside(const char *path, const char *name) {
    char *copy = strdup(path);
    char *joined = NULL;
    if (copy && asprintf(&joined, "%s/%s", dirname(copy), name) < 0)
        joined = NULL;
    free(copy);
    return joined;
}

static bool is_open_as(const struct stat *file, int descriptor) {
    struct stat open_file;
    return fstat(descriptor, &open_file) == 0 && open_file.st_dev == file->st_dev &&
           open_file.st_ino == file->st_ino;
}

/* The end of a chain of links, which need not exist. Stops at a link that stands for an open
 * descriptor, as /dev/fd/3 does. */
static char *follow_links(const char *path, bool *is_descriptor) {
    struct stat proc;
    const bool has_proc = stat(descriptors, &proc) == 0;
    char *current = strdup(path);
    for (int hops = 0; current && hops < MAX_LINKS; hops++) {
        struct stat link;
        if (lstat(current, &link) != 0 || !S_ISLNK(link.st_mode))
            return current;
        *is_descriptor = has_proc && link.st_dev == proc.st_dev;
        char target[PATH_MAX] = {0};
        if (*is_descriptor || readlink(current, target, sizeof target - 1) < 0)
            return current;
        char *next = target[0] == '/' ? strdup(target) : beside(current, target);
        free(current);
        current = next;
    }
    errno = current ? ELOOP : ENOMEM;
    free(current);
    return NULL;
}

/* Gives the unnamed file `descriptor` a temporary name, or with -1 creates a file that has one.
 * Returns the file's descriptor, or -1. */
static int claim_temporary_name(io_output *output, int descriptor) {
    char source[64];
    snprintf(source, sizeof source, "%s/%d", descriptors, descriptor);
    for (int attempt = 0; attempt < MAX_NAME_TRIES; attempt++) {
        char name[64];
        snprintf(name, sizeof name, ".regsum-%ld-%d.tmp", (long)getpid(), attempt);
        char *path = beside(output->destination, name);
        if (!path)
            return -1;
        const int result = descriptor < 0
                               ? open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666)
                               : linkat(AT_FDCWD, source, AT_FDCWD, path, AT_SYMLINK_FOLLOW);
        if (result >= 0) {
            output->temporary = path;
            return descriptor < 0 ? result : descriptor;
        }
        free(path);
        if (errno != EEXIST)
            break;
    }
    return -1;
}

/* Where the file system allows it the file has no name yet, so even kill -9 leaves no litter. */
static int open_temporary(io_output *output) {
    int descriptor = -1;
#ifdef O_TMPFILE
    char *folder = beside(output->destination, ".");
    if (folder && access(descriptors, F_OK) == 0)
        descriptor = open(folder, O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
    free(folder);
#endif
    return descriptor >= 0 ? descriptor : claim_temporary_name(output, -1);
}

static int open_descriptor(io_output *output, const char *path) {
    struct stat old;
    const bool exists = stat(path, &old) == 0;
    if (!exists && (errno != ENOENT || !*path || path[strlen(path) - 1] == '/'))
        return -1;
    bool is_descriptor = false;
    char *destination = follow_links(path, &is_descriptor);
    if (!destination)
        return -1;
    if (exists && (is_descriptor || !S_ISREG(old.st_mode))) {
        free(destination);
        for (int standard = STDOUT_FILENO; standard <= STDERR_FILENO; standard++)
            if (is_open_as(&old, standard))
                return dup(standard);
        return open(path, O_WRONLY | O_APPEND | O_CLOEXEC);
    }
    output->destination = destination;
    if (exists && access(destination, W_OK) != 0)
        return -1;
    const int descriptor = open_temporary(output);
    if (descriptor >= 0 && exists)
        fchmod(descriptor, old.st_mode & 0777);
    return descriptor;
}

static bool fail_and_discard(io_output *output, io_error *error) {
    io_fail(error, "cannot write %s: %s", output->name, strerror(errno ? errno : EIO));
    io_output_discard(output);
    return false;
}

bool io_output_open(io_output *output, const char *path, io_error *error) {
    if (!path || strcmp(path, "-") == 0) {
        *output = (io_output){.stream = stdout, .name = "standard output"};
        return true;
    }
    *output = (io_output){.name = path};
    const int descriptor = open_descriptor(output, path);
    if (descriptor < 0)
        return fail_and_discard(output, error);
    output->stream = fdopen(descriptor, "w");
    if (output->stream)
        return true;
    close(descriptor);
    return fail_and_discard(output, error);
}

static bool put_in_place(io_output *output) {
    const int descriptor = fileno(output->stream);
    if (fsync(descriptor) != 0 && errno != EINVAL)
        return false;
    if (!output->temporary && claim_temporary_name(output, descriptor) < 0)
        return false;
    if (rename(output->temporary, output->destination) != 0)
        return false;
    free(output->temporary);
    output->temporary = NULL;
    return true;
}

bool io_output_commit(io_output *output, io_error *error) {
    if (fflush(output->stream) != 0 || ferror(output->stream) ||
        (output->destination && !put_in_place(output)))
        return fail_and_discard(output, error);
    io_output_discard(output);
    return true;
}

void io_output_discard(io_output *output) {
    if (output->stream && output->stream != stdout)
        fclose(output->stream);
    if (output->temporary)
        unlink(output->temporary);
    free(output->temporary);
    free(output->destination);
    *output = (io_output){0};
}
