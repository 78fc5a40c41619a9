/* regsum run: integrate the particles' motion. The parts are in cli/run/. */
#include "cli/run/run.h"

int cli_run(int argc, char **argv) {
    return cli_run_across(argc, argv, NULL);
}
