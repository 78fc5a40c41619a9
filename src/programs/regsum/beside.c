#include "programs/regsum/beside.h"

#include <errno.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#ifdef __APPLE__
#include <mach-o/dyld.h>
#endif

#include "machine/cpus.h"
#include "programs/cli/errors.h"

static char *find_program(char path[PATH_MAX]) {
#ifdef __APPLE__
    char launched[PATH_MAX];
    uint32_t size = sizeof launched;
    errno = ENAMETOOLONG;
    return _NSGetExecutablePath(launched, &size) == 0 ? realpath(launched, path) : NULL;
#else
    return realpath("/proc/self/exe", path);
#endif
}

int cli_path_beside_program(const char *relative, char path[PATH_MAX]) {
    char program[PATH_MAX];
    if (!find_program(program))
        return cli_error(CLI_FAILED, "cannot find this program's folder: %s", strerror(errno));
    if (snprintf(path, PATH_MAX, "%s/%s", dirname(program), relative) >= PATH_MAX)
        return cli_error(CLI_FAILED, "the path of %s is too long", relative);
    return CLI_OK;
}

/* Under OMP_PLACES this thread was pinned before main, and the new program would inherit that. */
void cli_hand_over(char *const *arguments) {
    rs_cpus cpus;
    rs_cpus_allowed(&cpus);
    rs_cpus_bind_thread(&cpus);
    execvp(arguments[0], arguments);
}
