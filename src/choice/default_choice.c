#include <math.h>

#include "choice/choice.h"
#include "methods/tree/tree.h"
#include "tiles/span.h"

static double pairs_of(const rs_problem *problem) {
    return (double)problem->sources * (double)problem->targets / (problem->self ? 2 : 1);
}

static size_t shorter_side(const rs_problem *problem) {
    return problem->sources < problem->targets ? problem->sources : problem->targets;
}

/* Where the small method gives way to tiles, whose loop is the faster for a long series. */
enum {
    MOST_TINY = 128,
    SHORT_SERIES = 12,
    MOST_TINY_WITH_LONG_SERIES = 32,
    MOST_ON_SHORT_SIDE = 24,
    MOST_WITH_SETS = 32,
};

static bool has_long_series(regsum_kernel kernel) {
    return kernel.eps > 0 && kernel.order > SHORT_SERIES;
}

static size_t most_tiny(regsum_kernel kernel) {
    const size_t most = has_long_series(kernel) ? MOST_TINY_WITH_LONG_SERIES : MOST_TINY;
    const size_t in_one_call = rs_isa_widest()->small_loops[0]->most;
    return most < in_one_call ? most : in_one_call;
}

rs_tiny_rule rs_tiny_rule_for(regsum_kernel kernel) {
    return (rs_tiny_rule){most_tiny(kernel), rs_variant_find("small"),
                          rs_variant_widest(&rs_small_method, RS_RADIAL_DIVIDE, kernel.dim)};
}

bool rs_problem_is_small(const rs_problem *problem) {
    const size_t most = most_tiny(problem->kernel);
    const bool tiny = problem->sources <= most && problem->targets <= most;
    return !problem->dense && (tiny || (shorter_side(problem) <= MOST_ON_SHORT_SIDE &&
                                        !has_long_series(problem->kernel)));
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
    const double digits = -log10(fmax(problem->tolerance, 1e-15));
    return problem->kernel.dim == 1   ? 1500
           : problem->kernel.dim == 2 ? 3000 + 200 * digits
                                      : 5000 + 100 * digits * digits;
}

static const rs_method *default_method(const rs_problem *problem) {
    const size_t fewer = shorter_side(problem);
    if (fewer <= RS_BLOCK)
        return &rs_pairs_method;
    if (problem->tolerance >= RS_TREE_LEAST_TOLERANCE &&
        rs_tree_size(problem) >= usual_crossover(problem))
        return &rs_tree_method;
    if (problem->tolerance >= RS_FLOAT_TOLERANCE &&
        rs_variant_widest(&rs_mixed_method, RS_RADIAL_ESTIMATE, problem->kernel.dim))
        return &rs_mixed_method;
    return tiles_pay(problem, (double)fewer) ? &rs_tiles_method : &rs_pairs_method;
}

static rs_radial default_radial(regsum_kernel kernel, const rs_method *method) {
    if (kernel.dim != 2 || method == &rs_mixed_method || method == &rs_tree_method)
        return RS_RADIAL_ESTIMATE;
    /* Doubling saves nothing at order 4, whose series is unrolled. */
    const bool geometric = kernel.eps > 0 && kernel.order > 1 && kernel.order != 4;
    return (geometric ? RS_RADIAL_GEOMETRIC : 0) | (rs_cpu_divides_fast() ? 0 : RS_RADIAL_ESTIMATE);
}

static const rs_variant *default_with_tiles(const rs_problem *problem) {
    const int dim = problem->kernel.dim;
    const rs_method *method = default_method(problem);
    const rs_radial radial = default_radial(problem->kernel, method);
    const rs_variant *variant = rs_variant_widest(method, radial, dim);
    return variant ? variant : rs_variant_widest(method, radial & ~RS_RADIAL_ESTIMATE, dim);
}

rs_choice rs_default_choice(const rs_problem *problem) {
    if (!rs_problem_is_small(problem))
        return (rs_choice){default_with_tiles(problem), rs_default_threads(problem)};
    const rs_tiny_rule rule = rs_tiny_rule_for(problem->kernel);
    const bool tiny = problem->sources <= rule.most && problem->targets <= rule.most;
    return (rs_choice){rs_tiny_variant(&rule, problem->sources, problem->targets),
                       tiny ? 1 : rs_default_threads(problem)};
}

const rs_variant *rs_default_for_sets(const rs_problem *problem) {
    return shorter_side(problem) > MOST_WITH_SETS ? default_with_tiles(problem)
                                                  : rs_default_choice(problem).variant;
}
