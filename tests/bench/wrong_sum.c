/* Linked into a copy of regsum-bench: every variant but the reference is slightly wrong. */
#include <string.h>

#include "regsum.h"

regsum_status __real_regsum_sum(regsum_plan *plan, size_t count, const double *x, const double *q,
                                double *gradient, double *potential);

regsum_status __wrap_regsum_sum(regsum_plan *plan, size_t count, const double *x, const double *q,
                                double *gradient, double *potential) {
    const regsum_status status = __real_regsum_sum(plan, count, x, q, gradient, potential);
    if (strcmp(regsum_plan_variant(plan), "reference") != 0)
        gradient[0] *= 1 + 1e-10;
    return status;
}
