/* The tree's worst pairs: one source near a corner of its cell, and targets at the corners, edges
 * and faces of the cells around it, on each level. The error of any sum is at most the worst
 * pair's.
 *
 * $REGSUM_TEST_ROUNDS makes the search that many times as long, and prints the worst that it finds.
 */
#include <math.h>

#include "methods/tree/judge.h"

/* Its half widths are no powers of two. */
#define ROOT 0.75

static int rounds(void) {
    const char *text = getenv("REGSUM_TEST_ROUNDS");
    return text ? (int)strtol(text, NULL, 10) : 1;
}

/* A place in a cell, from 0 to 1: mostly just inside an end, where the dropped terms add up. */
static double spot(uint64_t *random) {
    const double kind = rs_random_unit(random), unit = rs_random_unit(random);
    return kind < 0.4 ? 1e-6 * unit : kind < 0.8 ? 1 - 1e-6 * unit : kind < 0.87 ? 0.5 : unit;
}

static void place_targets(int dim, int level, const double *source, size_t count, uint64_t *random,
                          double *at) {
    const double width = ldexp(ROOT, -level - 1);
    for (size_t i = 0; i < count * dim; i++) {
        const double reach = i / dim % 2 ? 2 : 3;
        const double place = floor(source[i % dim] / width) - reach +
                             floor((2 * reach + 1) * rs_random_unit(random));
        at[i] = width * (fmin(fmax(place, 0), ROOT / width - 1) + spot(random));
    }
}

/* Returns the worst error over its bound. With families that cost nothing, every cell beside the
 * source is split. */
static double check_corners(regsum_kernel kernel, double tolerance, int far_levels,
                            const rs_isa *isa, uint64_t seed) {
    const int dim = kernel.dim;
    uint64_t random = seeded(seed);
    double source[3];
    const double weight = 0.5 + rs_random_unit(&random) / 2;
    for (int axis = 0; axis < dim; axis++)
        source[axis] = ROOT / 4 * (floor(4 * rs_random_unit(&random)) + spot(&random));
    const size_t each = dim == 3 ? 3000 : dim == 2 ? 1000 : 200, count = each * far_levels;
    double *at = doubles(count * dim);
    for (int level = 1; level <= far_levels; level++)
        place_targets(dim, level, source, each, &random, &at[(level - 1) * each * dim]);

    tree_trial trial = {kernel, tolerance, isa, 0, far_levels + 1, ROOT, count, {{0}}};
    const rs_verdict verdict = judge_tree(
        &trial, &(rs_request){.sources = 1, .x = source, .q = &weight, .targets = count, .at = at});
    assert_true(trial_reached(&trial, far_levels));
    if (!rs_verdict_passed(&verdict))
        fail_msg("%s, d = %d, n = %d, eps = %g, tolerance %g: gradient %g (bound %g), potential %g",
                 isa->name, dim, kernel.order, kernel.eps, tolerance, verdict.gradient.worst,
                 verdict.gradient.bound, verdict.potential.worst);
    trial_end(&trial);
    free(at);
    return fmax(verdict.gradient.worst / verdict.gradient.bound,
                verdict.potential.worst / verdict.potential.bound);
}

/* An eps from well below the cells of level 2 to above the root, or sometimes 0. */
static regsum_kernel random_kernel(int dim, uint64_t *random) {
    const int orders[] = {0, 0, 1, 2, 4, 4, 10, 24, 64};
    const int order = orders[(int)(9 * rs_random_unit(random))];
    const double unit = rs_random_unit(random);
    return (regsum_kernel){dim, order, unit < 0.1 ? 0 : 3 * pow(300, -rs_random_unit(random))};
}

static void four_tolerances_a_decade_hold(void **state) {
    (void)state;
    uint64_t random = 1;
    for (int dim = 1; dim <= 3; dim++)
        for (int quarters = 0; quarters <= 60; quarters++) {
            const double tolerance = fmin(pow(10, -quarters / 4.0), 0.99);
            const int kernels = rounds() * (dim < 3 || quarters < 16 ? 3 : 1);
            double worst = 0;
            for (int i = 0; i < kernels; i++)
                worst = fmax(worst, check_corners(random_kernel(dim, &random), tolerance,
                                                  dim < 3         ? 4
                                                  : quarters < 30 ? 2
                                                                  : 1,
                                                  rs_isa_widest(), random));
            if (rounds() > 1)
                print_message("%dD, tolerance %.2g: %.2f of the bound\n", dim, tolerance, worst);
        }
}

/* Each level adds rounding on the way up and on the way down. */
static void full_accuracy_holds_on_every_level(void **state) {
    (void)state;
    uint64_t random = 2;
    for (int dim = 1; dim <= 3; dim++) {
        const int levels = dim == 3 ? 4 : 28;
        double worst = 0;
        for (int i = 0; i < rounds() * (dim == 3 ? 3 : 8); i++) {
            regsum_kernel kernel = random_kernel(dim, &random);
            kernel.eps = ldexp(kernel.eps, -(i % 3) * levels / 3);
            worst = fmax(worst, check_corners(kernel, 0, levels, rs_isa_widest(), random));
        }
        if (rounds() > 1)
            print_message("%dD, full accuracy: %.2f of the bound\n", dim, worst);
    }
}

static void every_instruction_set_keeps_the_bound(void **state) {
    (void)state;
    const rs_isa *isa = NULL;
    for (size_t i = 0; (isa = rs_isa_at(i)); i++)
        for (int dim = 1; isa->available() && dim <= 3; dim++) {
            check_corners((regsum_kernel){dim, 0, 0.1}, 1e-4, 3, isa, dim);
            check_corners((regsum_kernel){dim, 0, 0.1}, 0, dim < 3 ? 5 : 1, isa, dim);
        }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(four_tolerances_a_decade_hold),
        cmocka_unit_test(full_accuracy_holds_on_every_level),
        cmocka_unit_test(every_instruction_set_keeps_the_bound),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
