/* Finding and reading the profile's file. */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "choice/profile/contents.h"

/* Lower-case letters and digits, with one hyphen for each run of anything else. */
static void make_slug(char *text) {
    char *out = text;
    for (const char *in = text; *in; in++) {
        if (*in >= 'A' && *in <= 'Z')
            *out++ = (char)(*in - 'A' + 'a');
        else if ((*in >= 'a' && *in <= 'z') || (*in >= '0' && *in <= '9'))
            *out++ = *in;
        else if (out > text && out[-1] != '-')
            *out++ = '-';
    }
    *out = '\0';
}

static bool path_for(const rs_identity *machine, char *path, size_t size) {
    const char *named = getenv("REGSUM_PROFILE");
    if (named && *named)
        return (size_t)snprintf(path, size, "%s", named) < size;
    const char *cache = getenv("XDG_CACHE_HOME");
    const bool xdg = cache && *cache == '/'; /* the standard says to ignore a relative one */
    const char *base = xdg ? cache : getenv("HOME");
    if (!base || !*base)
        return false;
    char name[sizeof *machine + 32];
    (void)snprintf(name, sizeof name, "%s %s %d", machine->cpu, machine->isas, machine->cpus);
    make_slug(name);
    return (size_t)snprintf(path, size, "%s%s/regsum/%s.profile", base, xdg ? "" : "/.cache",
                            name) < size;
}

bool rs_profile_path(char *path, size_t size) {
    const rs_identity machine = rs_identity_here();
    return path_for(&machine, path, size);
}

static char *read_open_file(int file, size_t *length) {
    struct stat status;
    if (fstat(file, &status) != 0)
        return NULL;
    if (!S_ISREG(status.st_mode) || status.st_size > RS_PROFILE_MAX_BYTES) {
        errno = S_ISREG(status.st_mode) ? EFBIG : EINVAL;
        return NULL;
    }
    const size_t size = (size_t)status.st_size;
    char *text = malloc(size + 1);
    if (!text) {
        errno = ENOMEM;
        return NULL;
    }
    ssize_t got = 0;
    for (*length = 0; *length < size && (got = read(file, text + *length, size - *length)) > 0;)
        *length += (size_t)got;
    if (got < 0) {
        free(text);
        return NULL;
    }
    return text;
}

char *rs_profile_read(const char *path, size_t *length) {
    const int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK); /* a FIFO must not hang us */
    if (file < 0)
        return NULL;
    char *text = read_open_file(file, length);
    const int cause = errno;
    close(file);
    errno = cause;
    return text;
}

static rs_profile *empty_because(const char *fault) {
    rs_profile *profile = rs_profile_create(0);
    if (profile)
        (void)snprintf(profile->fault, sizeof profile->fault, "%s", fault);
    return profile;
}

static const char *read_fault(int cause) {
    switch (cause) {
    case ENOENT:
    case ENOTDIR:
        return "does not exist";
    case EACCES:
        return "cannot be read: permission denied";
    case EINVAL:
        return "is not a regular file";
    case EFBIG:
        return "is larger than the limit of 16 MiB";
    default:
        return "cannot be read";
    }
}

rs_profile *rs_profile_load(void) {
    const rs_identity machine = rs_identity_here();
    char path[PATH_MAX];
    if (!path_for(&machine, path, sizeof path))
        return empty_because("has no usable path in REGSUM_PROFILE, XDG_CACHE_HOME or HOME");
    size_t length = 0;
    char *text = rs_profile_read(path, &length);
    if (!text)
        return errno == ENOMEM ? NULL : empty_because(read_fault(errno));
    rs_profile *profile = rs_profile_parse(text, length, &machine);
    free(text);
    return profile;
}
