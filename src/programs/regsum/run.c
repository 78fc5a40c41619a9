/* regsum run: integrate the particles' motion. The parts are in programs/run/. */
#include "programs/run/run.h"
#include "programs/regsum/commands.h"

int cli_run(int argc, char **argv) {
    return cli_run_across(argc, argv, NULL);
}
