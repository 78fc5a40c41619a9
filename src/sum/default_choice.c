#include <math.h>

#include "sum/choice.h"
#include "sum/span.h"
#include "tree/tree.h"

static double pairs_of(const rs_problem *problem) {
    return (double)problem->sources * (double)problem->targets / (problem->self ? 2 : 1);
}

bool rs_problem_is_lopsided(const rs_problem *problem) {
    return !problem->self && (problem->sources <= RS_BLOCK || problem->targets <= RS_BLOCK);
}

double rs_tree_size(const rs_problem *problem) {
    return rs_problem_is_lopsided(problem) ? 0 : sqrt(2 * pairs_of(problem));
}

int rs_default_threads(const rs_problem *problem) {
    /* A thread needs some tens of microseconds of work. Packing a particle costs a few pairs. */
    const double pairs_per_thread = 12288, most = 4096;
    const double work = pairs_of(problem) * (1 + problem->kernel.order / 8.0) +
                        4 * (double)(problem->sources + problem->targets);
    const double threads = work / pairs_per_thread;
    return threads < 1 ? 1 : threads > most ? (int)most : (int)threads;
}

/* Sorting pays once a good share of the tile pairs is beyond the far-field radius. */
static bool tiles_pay(const rs_problem *problem, double particles) {
    const regsum_kernel kernel = problem->kernel;
    const bool estimate_needs_gap = rs_isa_widest()->loops[2]->least_estimated > 0;
    if (kernel.dim != 1 && (kernel.order == 0 || kernel.eps == 0))
        return kernel.eps == 0 && kernel.dim == 3 && estimate_needs_gap && particles >= 4096;
    /* Close to rs_series_far_radius, which would need the series. */
    const double radius =
        kernel.eps * sqrt(pow(rs_far_field_error(0), -1.0 / (kernel.order + 1)) - 1);
    const double tile_side = problem->extent * pow(RS_TILE / particles, 1.0 / kernel.dim);
    return radius + tile_side < 0.6 * problem->extent;
}

static double usual_crossover(const rs_problem *problem) {
    return problem->kernel.dim < 3 ? 6000 : problem->tolerance >= 1e-4 ? 10000 : 16000;
}

static rs_method default_method(const rs_problem *problem) {
    const size_t fewer = problem->sources < problem->targets ? problem->sources : problem->targets;
    if (fewer <= RS_BLOCK)
        return RS_METHOD_PAIRS;
    if (problem->tolerance >= RS_TREE_LEAST_TOLERANCE &&
        rs_tree_size(problem) >= usual_crossover(problem))
        return RS_METHOD_TREE;
    if (problem->tolerance >= RS_FLOAT_TOLERANCE &&
        rs_variant_widest(RS_METHOD_MIXED, RS_RADIAL_ESTIMATE, problem->kernel.dim))
        return RS_METHOD_MIXED;
    return tiles_pay(problem, (double)fewer) ? RS_METHOD_TILES : RS_METHOD_PAIRS;
}

static rs_radial default_radial(regsum_kernel kernel, rs_method method) {
    if (kernel.dim != 2 || method == RS_METHOD_MIXED || method == RS_METHOD_TREE)
        return RS_RADIAL_ESTIMATE;
    /* Doubling saves nothing at order 4, whose series is unrolled. */
    const bool geometric = kernel.eps > 0 && kernel.order > 1 && kernel.order != 4;
    return (geometric ? RS_RADIAL_GEOMETRIC : 0) | (rs_cpu_divides_fast() ? 0 : RS_RADIAL_ESTIMATE);
}

rs_choice rs_default_choice(const rs_problem *problem) {
    const int dim = problem->kernel.dim;
    const rs_method method = default_method(problem);
    const rs_radial radial = default_radial(problem->kernel, method);
    const rs_variant *variant = rs_variant_widest(method, radial, dim);
    if (!variant)
        variant = rs_variant_widest(method, radial & ~RS_RADIAL_ESTIMATE, dim);
    return (rs_choice){variant, rs_default_threads(problem)};
}
