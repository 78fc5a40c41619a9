/* `regsum validate` over a library in which every variant but the reference gives one NaN. */
#include <math.h>

#include "plan/plan.h"
#include "programs/regsum/commands.h"

regsum_status __real_rs_plan_run(regsum_plan *plan, const rs_request *request);

regsum_status __wrap_rs_plan_run(regsum_plan *plan, const rs_request *request) {
    const regsum_status status = __real_rs_plan_run(plan, request);
    if (request->gradient && !plan->named->method->is_reference)
        request->gradient[0] = NAN;
    return status;
}

int main(int argc, char **argv) {
    return cli_validate(argc, argv);
}
