#include "plan/vortex.h"

#include "plan/plan.h"

void rs_vortex_weights(int dim, size_t count, const double *strength, double *q) {
    const size_t sets = rs_vortex_sets(dim);
    for (size_t set = 0; set < sets; set++)
        for (size_t k = 0; k < count; k++)
            q[set * count + k] = strength[k * sets + set];
}

/* (g_y, -g_x) in 2D. In 3D, with g the gradient of the strengths' x components and so on,
 * v_x = (g of z)_y - (g of y)_z, and cyclically. */
void rs_vortex_velocities(int dim, size_t count, const double *gradient, double *velocity) {
    for (size_t j = 0; j < count; j++) {
        const double *of_x = &gradient[j * dim];
        double v[3] = {of_x[1], 0 - of_x[0]};
        if (dim == 3) {
            const double *of_y = of_x + 3 * count, *of_z = of_y + 3 * count;
            v[0] = of_z[1] - of_y[2];
            v[1] = of_x[2] - of_z[0];
            v[2] = of_y[0] - of_x[1];
        }
        for (int axis = 0; axis < dim; axis++)
            velocity[j * dim + axis] = v[axis];
    }
}

regsum_status rs_plan_run_vortices(regsum_plan *plan, const rs_request *request, double *velocity) {
    const size_t dim = plan->physics.kernel.dim, sets = rs_vortex_sets((int)dim);
    const size_t systems = rs_request_systems(request), each = request->targets * dim;
    if (dim == 1)
        return REGSUM_ERROR_DIMENSION;
    if (plan->physics.screening > 0)
        return REGSUM_ERROR_COMBINATION;
    if (rs_request_sets(request) != sets)
        return REGSUM_ERROR_QUANTITY;
    regsum_status status = rs_plan_check_arguments(plan, request);
    if (status != REGSUM_OK)
        return status;

    rs_request with_gradient = *request;
    if (!request->gradient)
        with_gradient.gradient = rs_buffer_reserve(rs_plan_buffer(plan, RS_BUFFER_GRADIENTS),
                                                   systems * sets * each, sizeof(double));
    status = with_gradient.gradient ? rs_plan_run(plan, &with_gradient) : REGSUM_ERROR_MEMORY;
    for (size_t system = 0; status == REGSUM_OK && each && system < systems; system++)
        rs_vortex_velocities((int)dim, request->targets,
                             &with_gradient.gradient[system * sets * each],
                             &velocity[system * each]);
    return status;
}
