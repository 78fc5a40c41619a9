#include "kernels/physics.h"

regsum_status rs_kernel_check(regsum_kernel kernel) {
    if (kernel.dim < 1 || kernel.dim > 3)
        return REGSUM_ERROR_DIMENSION;
    if (kernel.order < 0 || kernel.order > REGSUM_MAX_ORDER)
        return REGSUM_ERROR_ORDER;
    if (!isfinite(kernel.eps) || kernel.eps < 0 || kernel.eps > RS_MAX_LENGTH)
        return REGSUM_ERROR_EPS;
    return REGSUM_OK;
}

regsum_status rs_physics_check(const rs_physics *physics) {
    if (!isfinite(physics->screening) || physics->screening < 0)
        return REGSUM_ERROR_SCREENING;
    for (int axis = 0; axis < 3; axis++) {
        const double period = physics->box[axis];
        if (!isfinite(period) ||
            (period != 0 && (period < 1 / RS_MAX_LENGTH || period > RS_MAX_LENGTH)))
            return REGSUM_ERROR_BOX;
    }
    return rs_kernel_check(physics->kernel);
}

regsum_status rs_physics_compare(const rs_physics *a, const rs_physics *b) {
    if (a->kernel.dim != b->kernel.dim)
        return REGSUM_ERROR_DIMENSION;
    if (a->kernel.order != b->kernel.order)
        return REGSUM_ERROR_ORDER;
    if (a->kernel.eps != b->kernel.eps)
        return REGSUM_ERROR_EPS;
    if (a->screening != b->screening)
        return REGSUM_ERROR_SCREENING;
    const bool same_box =
        a->box[0] == b->box[0] && a->box[1] == b->box[1] && a->box[2] == b->box[2];
    return same_box ? REGSUM_OK : REGSUM_ERROR_BOX;
}
