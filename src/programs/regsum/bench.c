/* regsum bench: hands over to regsum-bench, which is a program of its own since it needs C++. */
#include <errno.h>
#include <string.h>

#include "programs/cli/errors.h"
#include "programs/regsum/beside.h"
#include "programs/regsum/commands.h"

int cli_bench(int argc, char **argv) {
    (void)argc;
    static char program[PATH_MAX];
    const int code = cli_path_beside_program("regsum-bench", program);
    if (code != CLI_OK)
        return code;
    argv[0] = program;
    cli_hand_over(argv);
    if (errno == ENOENT)
        return cli_error(CLI_FAILED,
                         "%s is not installed: it is built with -DREGSUM_BENCH=ON, which needs a "
                         "C++ compiler and Google Benchmark",
                         program);
    return cli_error(CLI_FAILED, "cannot run %s: %s", program, strerror(errno));
}
