#include "programs/cli/program.h"
#include "programs/regsum/commands.h"

int main(int argc, char **argv) {
    static const cli_command commands[] = {
        {"sum", cli_sum, "the gradient and potential at each particle, or at other points"},
        {"run", cli_run, "integrate the particles' motion"},
        {"eps", cli_eps, "choose the kernel's width for a given error"},
        {"advise", cli_advise, "choose the order, width and steps that reach an error soonest"},
        {"info", cli_info, "show this machine and the variants"},
        {"validate", cli_validate, "check every variant against the reference"},
        {"tune", cli_tune, "measure the fastest variants here, and save them for `auto`"},
        {"which", cli_which, "say what `auto` would run, and why"},
        {"bench", cli_bench, "time the variants across n and eps, and say which is fastest"},
        {"report", cli_report, "plot benchmark results or a run"},
        {0},
    };
    return cli_main(argc, argv, "Fast regularized N-body sums in 1D, 2D and 3D.", commands);
}
