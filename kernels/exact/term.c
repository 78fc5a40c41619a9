#include "kernels/exact/term.h"

#include "kernels/exact/ewald.h"
#include "kernels/exact/radial.h"
#include "kernels/exact/wide.h"

/* Adds those of `count` unscreened terms in free space, at a distance sqrt(r2). */
static void add_magnitudes(rs_field *field, int dim, rs_radial_terms unscreened, double r2,
                           double count) {
    field->potential_scale += count * (fabs(unscreened.value) + (dim == 2));
    field->gradient_scale += r2 > 0 ? count * fabs(unscreened.slope) * sqrt(r2) : 0;
    field->hessian_scale += count * fabs(unscreened.slope);
}

static void add_image_magnitudes(rs_field *field, const rs_physics *physics, double eps,
                                 double r2) {
    double least = INFINITY;
    for (int axis = 0; axis < 3; axis++)
        least = physics->box[axis] > 0 ? fmin(least, physics->box[axis]) : least;
    const double distance2 = r2 + least * least + eps * eps;
    double count = 2 * rs_periodic_axes(physics->box);
    for (int axis = 0; axis < 3; axis++)
        count *= physics->box[axis] > 0 ? fmax(1, sqrt(distance2) / physics->box[axis]) : 1;
    const regsum_kernel kernel = physics->kernel;
    add_magnitudes(field, kernel.dim, rs_exact_radial(kernel.dim, kernel.order, eps, 0, distance2),
                   distance2, count);
}

static void set_term(rs_field *field, int dim, const rs_pair_field *term) {
    field->potential = term->value;
    for (int a = 0; a < dim; a++) {
        field->gradient[a] = term->gradient[a];
        for (int b = 0; b < dim; b++)
            field->hessian[a * dim + b] = term->hessian[a][b];
    }
}

static double pair_eps(rs_wide a, rs_wide b) {
    return (double)(a == b ? a : RS_WIDE(sqrt)((a * a + b * b) / 2));
}

rs_field rs_exact_term(const rs_series *series, const double *target, double target_eps,
                       const double *source, double source_eps, bool is_own) {
    const rs_physics *physics = &series->physics;
    const int dim = series->dim, order = physics->kernel.order;
    const double kappa = physics->screening;
    const double eps = pair_eps(target_eps, source_eps);
    double offset[3] = {0}, r2 = 0;
    for (int a = 0; a < dim; a++) {
        offset[a] = rs_nearest_offset(target[a], source[a], physics->box[a]);
        r2 += offset[a] * offset[a];
    }
    const bool skips_nearest = is_own || r2 + eps * eps == 0;
    const bool periodic = rs_periodic_axes(physics->box);

    rs_field field = {0};
    rs_pair_field term = {0};
    if (!skips_nearest)
        add_magnitudes(&field, dim, rs_exact_radial(dim, order, eps, 0, r2), r2, 1);
    if (periodic) {
        add_image_magnitudes(&field, physics, eps, r2);
        term = rs_ewald_pair(dim, order, eps, kappa, physics->box, offset, skips_nearest);
    } else if (!skips_nearest) {
        term = rs_exact_pair(dim, order, eps, kappa, offset);
    }
    set_term(&field, dim, &term);
    field.potential_scale = fmax(field.potential_scale, fabs(field.potential));
    return field;
}
