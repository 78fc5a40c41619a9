/* A system straight from the command line, for the commands that look at one without running it. */
#ifndef REGSUM_PROGRAMS_REGSUM_READ_SYSTEM_H
#define REGSUM_PROGRAMS_REGSUM_READ_SYSTEM_H

#include "programs/run/model.h"

/* Gives the plan its box, which may be the file's. The caller destroys *system, whatever the code.
 */
static inline int cli_read_system(const run_model *model, const cli_shared *shared,
                                  regsum_plan *plan, regsum_system **system) {
    run_checkpoint start = {0};
    *system = NULL;
    int code = run_model_read(model, shared, &start);
    if (code == CLI_OK)
        code = cli_check(regsum_plan_set_box(plan, start.record.box));
    if (code == CLI_OK)
        code = cli_check(run_model_create_system(&start, start.record.count, plan, system));
    run_checkpoint_free(&start);
    return code;
}

#endif
