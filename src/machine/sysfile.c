#include "machine/sysfile.h"

#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

bool rs_sysfile_read(const char *folder, const char *name, char *text, size_t size) {
    char path[PATH_MAX];
    text[0] = '\0';
    if (snprintf(path, sizeof path, "%s/%s", folder, name) >= (int)sizeof path)
        return false;
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    size_t length = 0;
    for (ssize_t got;
         length + 1 < size && (got = read(file, text + length, size - 1 - length)) > 0;)
        length += (size_t)got;
    close(file);
    text[length] = '\0';
    return length > 0;
}

long long rs_sysfile_number(const char *folder, const char *name) {
    char text[32];
    return rs_sysfile_read(folder, name, text, sizeof text) ? strtoll(text, NULL, 10) : 0;
}
