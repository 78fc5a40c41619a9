/* `regsum validate` over a library in which every variant but the reference gives one NaN. */
#include <math.h>

#include "cli/commands.h"
#include "sum/plan.h"

regsum_status __real_rs_plan_run(regsum_plan *plan, const rs_request *request);

regsum_status __wrap_rs_plan_run(regsum_plan *plan, const rs_request *request) {
    const regsum_status status = __real_rs_plan_run(plan, request);
    if (request->gradient && plan->named->method != RS_METHOD_REFERENCE)
        request->gradient[0] = NAN;
    return status;
}

int main(int argc, char **argv) {
    return cli_validate(argc, argv);
}
