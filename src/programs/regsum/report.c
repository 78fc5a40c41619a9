/* regsum report: hands over to the Python package that draws the plots. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "programs/cli/cli.h"
#include "programs/regsum/beside.h"
#include "programs/regsum/commands.h"

/* The folder that holds the `plots` package, which lies at a fixed place from the program. */
static int find_package_parent(char parent[PATH_MAX]) {
    const int code = cli_path_beside_program(REGSUM_DATA_FROM_BIN, parent);
    if (code != CLI_OK)
        return code;
    char entry[PATH_MAX + 32];
    snprintf(entry, sizeof entry, "%s/plots/__main__.py", parent);
    if (access(entry, R_OK) != 0)
        return cli_error(CLI_FAILED, "cannot read %s: %s", entry, strerror(errno));
    return CLI_OK;
}

static bool names_an_action(const char *word) {
    static const char *const words[] = {"report", "compare", "record", "run", "--help", "-h"};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        if (strcmp(word, words[i]) == 0)
            return true;
    return false;
}

int cli_report(int argc, char **argv) {
    char parent[PATH_MAX];
    const int code = find_package_parent(parent);
    if (code != CLI_OK)
        return code;
    char *python = getenv("REGSUM_PYTHON");
    if (!python || !*python)
        python = "python3";
    /* Unlike -m, this puts our folder in place of the current one, which may have a `plots` too. */
    char *launcher = "import runpy, sys; sys.path[0:1] = [sys.argv.pop(1)] + "
                     "[p for p in sys.path[:1] if p]; "
                     "runpy.run_module('plots', run_name='__main__', alter_sys=True)";
    char *const start[] = {python, "-B", "-c", launcher, parent, "report"};
    const size_t taken = sizeof start / sizeof *start - (argc > 1 && names_an_action(argv[1]));
    char **arguments = calloc(taken + (size_t)argc, sizeof *arguments);
    if (!arguments)
        return cli_check(REGSUM_ERROR_MEMORY);
    memcpy(arguments, start, taken * sizeof *start);
    memcpy(arguments + taken, argv + 1, (size_t)(argc - 1) * sizeof *argv);
    cli_hand_over(arguments);
    const int cause = errno;
    free(arguments);
    return cli_error(CLI_FAILED,
                     "cannot run %s: %s (plots need Python 3 with matplotlib; REGSUM_PYTHON names "
                     "the interpreter)",
                     python, strerror(cause));
}
