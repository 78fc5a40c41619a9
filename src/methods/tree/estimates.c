#include "methods/tree/estimates.h"

#include "methods/tree/accuracy.h"
#include "methods/tree/level_kernel.h"

/* A second derivative costs about as much as another digit and a half. */
static double digits_of(const rs_problem *problem) {
    const double tolerance = rs_far_tolerance(problem->tolerance);
    const double for_hessian =
        problem->hessian ? fmax(tolerance, RS_HESSIAN_FAR_TOLERANCE) / 30 : 1;
    return -log10(fmin(tolerance, for_hessian));
}

static double channels_of(const rs_problem *problem) {
    return problem->width_classes <= RS_MOST_WIDTH_CLASSES ? fmax(problem->width_classes, 1) : 1;
}

double rs_expansion_coefficients(const rs_problem *problem) {
    const int dim = problem->physics.kernel.dim;
    return pow(4 + 1.42 * digits_of(problem), dim) * channels_of(problem) *
           (problem->hessian ? 1 + 0.6 * dim : 1);
}

static double multiplies_for(int dim, double digits) {
    return dim == 1   ? 2 * (6000 + 12 * pow(4 + 1.42 * digits, 2))
           : dim == 2 ? 4 * (9000 + 1.5 * pow(5 + 6.5 * digits, 3))
                      : 8 * 3 * pow(9 + 4.3 * digits, 4);
}

double rs_translation_multiplies(const rs_problem *problem) {
    return multiplies_for(problem->physics.kernel.dim, digits_of(problem));
}

rs_pair_mix rs_near_pairs(const rs_problem *problem, double side) {
    const regsum_kernel kernel = problem->physics.kernel;
    const double touching = rs_share_within(problem, side, 0);
    const double series =
        fmin(rs_share_within(problem, side / 2, rs_problem_far_radius(problem)) / touching, 1);
    /* Float needs a gap from the rows' tile, which is a smaller part of a leaf in 3D. With slack it
     * needs next to none. */
    const double slack = rs_near_float_slack(problem->tolerance, kernel.order, problem->hessian);
    const double gap = rs_problem_float_gap(problem);
    const double too_near =
        rs_share_within(problem, side * (kernel.dim == 3 ? 0.25 : 0.55), gap) / touching;
    const double in_double = problem->tolerance < rs_float_tolerance(problem->hessian) ? 1
                             : slack > 1                                               ? 0.1
                                         : fmin(too_near, 1);
    const double double_series = fmin(series, in_double);
    return (rs_pair_mix){rs_problem_pairs(problem) * touching,
                         in_double,
                         double_series,
                         series - double_series,
                         0.3,
                         problem->self};
}

double rs_family_work(const rs_problem *problem) {
    const int dim = problem->physics.kernel.dim;
    const double usual_leaf = dim == 3 ? 12 * digits_of(problem) : 48;
    const rs_pair_mix mix =
        rs_near_pairs(problem, pow(usual_leaf / rs_problem_size(problem), 1.0 / dim));
    const double series =
        (mix.double_series + mix.float_series / 2) * (3 + rs_problem_order(problem));
    const double sets = 1 + problem->more_sets;
    const double screening = problem->physics.screening > 0 ? (dim == 2 ? 36 : 12) : 0;
    const double plain = (dim == 3 ? 14 : 8) * (problem->hessian ? 2 : 1);
    const double pair_multiplies =
        (plain + screening + 4 * (sets - 1)) * (1 + mix.in_double) / 2 + series;
    return rs_translation_multiplies(problem) * sets / pair_multiplies;
}

double rs_level_work_factor(const rs_problem *problem, double width, const double cells[3]) {
    const int dim = problem->physics.kernel.dim;
    double factor = 1;
    for (int axis = 0; axis < dim; axis++)
        factor = rs_axis_is_in_transition(cells[axis]) ? 3 : factor;
    if (problem->physics.screening > 0) { /* what is left across the gap needs fewer digits */
        const double s = fmin(problem->physics.screening * width, 100), digits = digits_of(problem);
        const double left = fmax(digits + log10((1 + s) * exp(-s)), 0);
        factor *= 0.1 + 0.9 * multiplies_for(dim, left) / multiplies_for(dim, digits);
    }
    /* Cells that are narrower than eps need fewer terms: see rs_translation_terms. That saves work
     * only in M2L, which is most of a family's in 3D alone. */
    const double eps = problem->widths ? problem->narrowest : problem->physics.kernel.eps;
    if (dim == 3 && eps > width)
        factor *= 0.15 + 0.85 * pow(asinh(RS_GAP) / asinh(RS_GAP * eps / width), 4);
    if (channels_of(problem) > 1 && width < rs_problem_far_radius(problem))
        factor *= rs_problem_order(problem) ? 0.8 * channels_of(problem) : 1.4;
    return factor;
}

double rs_setup_multiplies(const rs_problem *problem) {
    const double digits = digits_of(problem);
    return (problem->physics.kernel.dim == 1 ? 0.6 : 1) * 3e5 * pow(2 + digits, 2);
}
