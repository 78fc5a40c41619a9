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

regsum_status regsum_vortex_velocity(regsum_plan *plan, size_t sources, const double *x,
                                     const double *strength, size_t targets, const double *at,
                                     double *velocity) {
    targets = at ? targets : sources;
    if (!plan || (sources && (!x || !strength)) || (targets && !velocity))
        return REGSUM_ERROR_NULL;
    const int dim = plan->kernel.dim;
    if (dim == 1)
        return REGSUM_ERROR_DIMENSION;
    if (sources > RS_MAX_PARTICLES || targets > RS_MAX_PARTICLES)
        return REGSUM_ERROR_COUNT;

    const size_t sets = rs_vortex_sets(dim);
    double *q = rs_buffer_reserve(rs_plan_buffer(plan, RS_BUFFER_VORTEX),
                                  sets * (sources + targets * dim), sizeof *q);
    if (!q)
        return REGSUM_ERROR_MEMORY;
    double *gradient = q + sets * sources;
    rs_vortex_weights(dim, sources, strength, q);
    const regsum_status status =
        regsum_sum_many(plan, sources, x, sets, q, targets, at, gradient, NULL);
    if (status == REGSUM_OK)
        rs_vortex_velocities(dim, targets, gradient, velocity);
    return status;
}
