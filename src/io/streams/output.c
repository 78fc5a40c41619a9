#include "io/streams/output.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_LINKS = 40, MAX_NAME_TRIES = 1000, COPY_BYTES = 1 << 16 };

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
                               ? open(path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666)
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
        descriptor = open(folder, O_TMPFILE | O_RDWR | O_CLOEXEC, 0666);
    free(folder);
#endif
    return descriptor >= 0 ? descriptor : claim_temporary_name(output, -1);
}

/* A new file in $TMPDIR, whose name the caller frees; or -1. */
static int open_elsewhere(char **path) {
    const char *folder = getenv("TMPDIR");
    char *name = NULL;
    if (asprintf(&name, "%s/regsum-XXXXXX", folder && *folder ? folder : "/tmp") < 0)
        return -1;
    const int descriptor = mkostemp(name, O_CLOEXEC);
    if (descriptor >= 0)
        *path = name;
    else
        free(name);
    return descriptor;
}

/* The same without its name, so that nothing is left behind. */
static int open_unnamed_elsewhere(void) {
    char *path = NULL;
    const int descriptor = open_elsewhere(&path);
    if (path)
        unlink(path);
    free(path);
    return descriptor;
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
    output->elsewhere = descriptor < 0 && exists;
    return output->elsewhere ? open_unnamed_elsewhere() : descriptor;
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

static bool sync_file(int descriptor) {
    return fsync(descriptor) == 0 || errno == EINVAL;
}

static bool copy_range(int from, int to, off_t first, off_t end) {
    char bytes[COPY_BYTES];
    for (ssize_t done; first < end; first += done) {
        done = pread(from, bytes, end - first < COPY_BYTES ? (size_t)(end - first) : COPY_BYTES,
                     first);
        if (done <= 0 || (done = pwrite(to, bytes, (size_t)done, first)) <= 0)
            return false;
    }
    return true;
}

/* The part beyond the old end goes first, so that a full disk leaves the old contents. Closes `to`.
 */
static bool copy_over(int from, int to) {
    const off_t size = lseek(from, 0, SEEK_END), old_size = lseek(to, 0, SEEK_END);
    const bool grown = old_size >= 0 && copy_range(from, to, old_size, size);
    const bool good = grown && copy_range(from, to, 0, size < old_size ? size : old_size) &&
                      ftruncate(to, size) == 0 && sync_file(to);
    int cause = errno;
    if (!grown && old_size >= 0 && ftruncate(to, old_size) != 0)
        cause = errno;
    close(to);
    errno = cause;
    return good;
}

static bool put_in_place(io_output *output) {
    const int descriptor = fileno(output->stream);
    if (!output->elsewhere &&
        (output->temporary || claim_temporary_name(output, descriptor) >= 0) &&
        rename(output->temporary, output->destination) == 0) {
        free(output->temporary);
        output->temporary = NULL;
        return true;
    }
    const int old = open(output->destination, O_WRONLY | O_CLOEXEC);
    return old >= 0 && copy_over(descriptor, old);
}

/* Leaves the whole result under some name, and says which. */
static bool fail_and_keep(io_output *output, io_error *error) {
    io_fail(error, "cannot write %.400s: %s", output->name, strerror(errno ? errno : EIO));
    if (!output->temporary) {
        const int copy = open_elsewhere(&output->temporary);
        if (copy < 0 || !copy_over(fileno(output->stream), copy))
            return false;
    }
    io_append(error->message, sizeof error->message, "; the result is kept in %s",
              output->temporary);
    free(output->temporary);
    output->temporary = NULL;
    return false;
}

bool io_output_commit(io_output *output, io_error *error) {
    if (fflush(output->stream) != 0 || ferror(output->stream) ||
        (output->destination && !sync_file(fileno(output->stream))))
        return fail_and_discard(output, error);
    const bool good = !output->destination || put_in_place(output) || fail_and_keep(output, error);
    io_output_discard(output);
    return good;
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
