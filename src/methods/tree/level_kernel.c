#include "methods/tree/level_kernel.h"

#include "kernels/exact/radial.h"

int rs_level_image_axes(const rs_level_kernel *kernel, rs_pairs pairs) {
    int count = 0;
    for (int axis = 0; axis < kernel->dim; axis++)
        count += rs_axis_sums_images(kernel->axes[axis], pairs);
    return count;
}

double rs_level_reach(const rs_level_kernel *kernel, rs_pairs pairs) {
    double reach2 = 0;
    for (const rs_level_axis *axis = kernel->axes; axis < kernel->axes + kernel->dim; axis++)
        if (!rs_axis_sums_images(*axis, pairs))
            reach2 += pow(2 * (RS_REACH + 1) * axis->half_width.high, 2);
    return sqrt(reach2);
}

rs_dd rs_level_softening(const rs_level_kernel *kernel, int from, int to) {
    const double *eps = kernel->eps;
    return dd_scale(dd_add(dd_product(eps[from], eps[from]), dd_product(eps[to], eps[to])), 0.5);
}

/* In a box it is at least that of all the images within about r, or within eps if that is more. */
static double gradient_magnitude(const rs_level_kernel *kernel, double eps, double r) {
    double images = 1;
    r = rs_level_image_axes(kernel, RS_ALL_PAIRS) ? hypot(r, eps) : r;
    for (const rs_level_axis *axis = kernel->axes; axis < kernel->axes + kernel->dim; axis++)
        images *= axis->cells > 0 ? fmax(1, r / rs_axis_period(*axis).high) : 1;
    const double slope = rs_exact_radial(kernel->dim, kernel->order, eps, 0, r * r).slope;
    return -images * r * slope * rs_sphere_area(kernel->dim);
}

double rs_level_relative_size(const rs_level_kernel *kernel, int from, int to, double rate) {
    const double eps = sqrt(rs_level_softening(kernel, from, to).high);
    double most = 0;
    for (int gap = RS_GAP; gap <= 2 * RS_GAP * sqrt(kernel->dim); gap++)
        for (int r = gap; r <= gap + 3; r += 3)
            most = fmax(most, exp(-rate * gap * gap) / gradient_magnitude(kernel, eps, r));
    return most;
}
