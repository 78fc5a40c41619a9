#include "methods/small/small.h"

#include "kernels/few_bodies.h"
#include "methods/task.h"

static bool serves(const rs_problem *problem) {
    return problem->self && !problem->dense && problem->sources <= RS_FEW_BODIES;
}

static regsum_status run(const rs_task *task) {
    const rs_request request = rs_task_request(task, false);
    rs_few_bodies_sum(task->series, &request);
    return REGSUM_OK;
}

const rs_method rs_small_method = {
    .name = "small",
    .summary = "takes each pair once, on the caller's arrays",
    .serial = true,
    .serves = serves,
    .run = run,
    .run_bare = rs_few_bodies_sum,
};
