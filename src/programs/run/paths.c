#include "programs/run/paths.h"

#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "io/file_format.h"

static bool is_dash(const char *path) {
    return strcmp(path, "-") == 0;
}

/* "real folder of `path`/name". A folder that does not exist stays as it was written. */
static char *in_folder_of(const char *path, const char *name) {
    char *copy = strdup(path), *joined = NULL;
    if (!copy)
        return NULL;
    const char *written = dirname(copy);
    char *real = realpath(written, NULL);
    const char *folder = real ? real : written;
    if (asprintf(&joined, "%s/%s", strcmp(folder, "/") == 0 ? "" : folder, name) < 0)
        joined = NULL;
    free(real);
    free(copy);
    return joined;
}

static char *absolute(const char *path) {
    const char *slash = strrchr(path, '/');
    return in_folder_of(path, slash ? slash + 1 : path);
}

char *run_path_to_store(const char *path, const char *checkpoint) {
    if (is_dash(path))
        return strdup(path);
    char *full = absolute(path), *folder = in_folder_of(checkpoint, "");
    if (full && folder && strncmp(full, folder, strlen(folder)) == 0) {
        const char *rest = full + strlen(folder);
        if (!is_dash(rest))
            memmove(full, rest, strlen(rest) + 1);
    }
    free(folder);
    return full;
}

char *run_path_from_store(const char *stored, const char *checkpoint) {
    return stored[0] == '/' || is_dash(stored) ? strdup(stored) : in_folder_of(checkpoint, stored);
}

bool run_same_file(const char *first, const char *second) {
    if (is_dash(first) || is_dash(second))
        return is_dash(first) && is_dash(second);
    struct stat one, other;
    if (stat(first, &one) == 0 && stat(second, &other) == 0)
        return S_ISREG(one.st_mode) && one.st_dev == other.st_dev && one.st_ino == other.st_ino;
    char *first_full = absolute(first), *second_full = absolute(second);
    const bool same = first_full && second_full && strcmp(first_full, second_full) == 0;
    free(first_full);
    free(second_full);
    return same;
}

bool run_is_frame_of(const char *path, const char *series) {
    char *resolved = realpath(path, NULL);
    const char *number = strrchr(resolved ? resolved : path, '_');
    char *frame = number ? io_frame_path(series, strtoull(number + 1, NULL, 10)) : NULL;
    const bool same = frame && run_same_file(frame, path);
    free(frame);
    free(resolved);
    return same;
}
