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

/* A search goes on past a failure, since their pattern shows the cause. */
static int failures;

static int end_search(void **state) {
    (void)state;
    const int found = failures;
    failures = 0;
    return found;
}

static int rounds(void) {
    const char *text = getenv("REGSUM_TEST_ROUNDS");
    return text ? (int)strtol(text, NULL, 10) : 1;
}

static double pick(uint64_t *random, const double *choices, int count) {
    return choices[(int)(count * rs_random_unit(random))];
}

/* A place in a cell, from 0 to 1: mostly just inside an end, where the dropped terms add up. */
static double spot(uint64_t *random) {
    const double kind = rs_random_unit(random), unit = rs_random_unit(random);
    return kind < 0.4 ? 1e-6 * unit : kind < 0.8 ? 1 - 1e-6 * unit : kind < 0.87 ? 0.5 : unit;
}

/* In the cell at this place on the level, or one up to `reach` places from it. */
static double coordinate_near(const tree_trial *trial, int axis, int level, double x, double reach,
                              uint64_t *random) {
    const double period = trial->physics.box[axis], low = -period / 2;
    const double width = ldexp(period > 0 ? period / trial->cells[axis] : ROOT / 2, -level);
    const double place =
        floor((x - low) / width) - reach + floor((2 * reach + 1) * rs_random_unit(random));
    if (period > 0)
        return low + fmin(width, period) * (place + spot(random));
    return width * (fmin(fmax(place, 0), ROOT / width - 1) + spot(random));
}

/* The targets take `classes` widths up to the kernel's, or with 0 they have none of their own. More
 * than four are close together, so that they are interpolated. */
typedef struct {
    int far_levels, classes;
    size_t targets; /* on each level; 0 for the usual number */
} search;

static double *widths_for(const tree_trial *trial, search s, size_t count, uint64_t *random) {
    double *eps = s.classes ? doubles(count) : NULL;
    const double least = pick(random, (const double[]){0, 0.01, 0.2, 0.6, 0.99}, 5);
    for (size_t i = 0; eps && i < count; i++)
        eps[i] =
            trial->physics.kernel.eps *
            (least + (1 - least) * floor(s.classes * rs_random_unit(random)) / (s.classes - 1));
    return eps;
}

static double share_of_bound(rs_error error) {
    return error.worst > 0 ? error.worst / error.bound : 0;
}

/* Returns the worst error over its bound. With families that cost nothing, every cell beside the
 * source is split. */
static double check_corners(tree_trial *trial, search s, uint64_t seed) {
    const regsum_kernel kernel = trial->physics.kernel;
    const int dim = kernel.dim;
    uint64_t random = seeded(seed);
    double source[3];
    const double weight = 0.5 + rs_random_unit(&random) / 2;
    for (int axis = 0; axis < dim; axis++)
        source[axis] = coordinate_near(trial, axis, 1, ROOT * rs_random_unit(&random), 0, &random);
    const size_t each = s.targets ? s.targets : dim == 3 ? 3000 : dim == 2 ? 1000 : 200;
    const size_t count = each * s.far_levels;
    double *at = doubles(count * dim), *eps = widths_for(trial, s, count, &random);
    for (size_t i = 0; i < count * dim; i++)
        at[i] = coordinate_near(trial, (int)(i % dim), (int)(1 + i / dim / each), source[i % dim],
                                i / dim % 2 ? 2 : 3, &random);

    trial->isa = trial->isa ? trial->isa : rs_isa_widest();
    trial->levels = s.far_levels + 1;
    trial->root = ROOT;
    trial->samples = count;
    rs_request request = rs_request_at(1, source, &weight, count, at);
    request.eps = request.target_eps = eps;
    const rs_verdict v = judge_tree(trial, &request);
    if (!trial->physics.screening && s.classes <= RS_MOST_CHANNELS)
        assert_true(trial_reached(trial, s.far_levels));
    const double *box = trial->physics.box;
    failures += !rs_verdict_passed(&v);
    if (!rs_verdict_passed(&v))
        print_error(
            "%s, d = %d, n = %d, eps = %g, kappa = %g, box %g %g %g, %d widths, tolerance %g: "
            "gradient %g, potential %g and Hessian %g of their bounds\n",
            trial->isa->name, dim, kernel.order, kernel.eps, trial->physics.screening, box[0],
            box[1], box[2], s.classes, trial->tolerance, share_of_bound(v.gradient),
            share_of_bound(v.potential), share_of_bound(v.hessian));
    trial_end(trial);
    free(at);
    free(eps);
    return fmax(fmax(share_of_bound(v.gradient), share_of_bound(v.potential)),
                share_of_bound(v.hessian));
}

/* An eps from well below the cells of level 2 to above the root, or sometimes 0. */
static tree_trial random_trial(int dim, double tolerance, uint64_t *random) {
    const int order = (int)pick(random, (const double[]){0, 0, 1, 2, 4, 4, 10, 24, 64}, 9);
    const double unit = rs_random_unit(random);
    const double eps = unit < 0.1 ? 0 : 3 * pow(300, -rs_random_unit(random));
    return (tree_trial){rs_free_space((regsum_kernel){dim, order, eps}), .tolerance = tolerance};
}

static void report(const char *kind, int dim, double tolerance, double worst) {
    if (rounds() > 1)
        print_message("%s, %dD, tolerance %.2g: %.2f of the bound\n", kind, dim, tolerance, worst);
}

static void four_tolerances_a_decade_hold(void **state) {
    (void)state;
    uint64_t random = 1;
    for (int dim = 1; dim <= 3; dim++)
        for (int quarters = 0; quarters <= 60; quarters++) {
            const double tolerance = fmin(pow(10, -quarters / 4.0), 0.99);
            const search s = {.far_levels = dim < 3 ? 4 : 3};
            double worst = 0;
            for (int i = 0; i < rounds() * (dim < 3 || quarters < 16 ? 3 : 1); i++) {
                tree_trial trial = random_trial(dim, tolerance, &random);
                worst = fmax(worst, check_corners(&trial, s, random));
            }
            report("plain", dim, tolerance, worst);
        }
}

/* Each level adds rounding on the way up and on the way down. */
static void full_accuracy_holds_on_every_level(void **state) {
    (void)state;
    uint64_t random = 2;
    for (int dim = 1; dim <= 3; dim++) {
        const search s = {.far_levels = dim == 3 ? 5 : 28};
        double worst = 0;
        for (int i = 0; i < rounds() * (dim == 3 ? 3 : 8); i++) {
            tree_trial trial = random_trial(dim, 0, &random);
            trial.physics.kernel.eps = ldexp(trial.physics.kernel.eps, -(i % 3) * s.far_levels / 3);
            worst = fmax(worst, check_corners(&trial, s, random));
        }
        report("deep", dim, 0, worst);
    }
}

static void every_instruction_set_keeps_the_bound(void **state) {
    (void)state;
    const rs_isa *isa = NULL;
    for (size_t i = 0; (isa = rs_isa_at(i)); i++)
        for (int dim = 1; isa->available() && dim <= 3; dim++) {
            const rs_physics physics = rs_free_space((regsum_kernel){dim, 0, 0.1});
            check_corners(&(tree_trial){physics, 1e-4, isa, .with_hessian = true},
                          (search){3, .classes = 2}, dim);
            check_corners(&(tree_trial){physics, 0, .isa = isa},
                          (search){.far_levels = dim < 3 ? 5 : 1}, dim);
        }
}

/* Some axes periodic, with cells as long as the layout allows, and periods down to a tenth of a
 * cell on the last level. */
static void put_in_box(tree_trial *trial, uint64_t *random) {
    const int dim = trial->physics.kernel.dim, cubic = (int)(dim * rs_random_unit(random));
    for (int axis = 0; axis < dim; axis++) {
        const double cells = pick(random, (const double[]){1, 1.5, 1, 1.5, 0.75, 0.5, 0.2, 0}, 8);
        const double aspect = pick(random, (const double[]){1, 1.34, 1.15}, 3);
        trial->cells[axis] = cells == 0.2 ? ldexp(0.75, -(int)(7 * rs_random_unit(random))) : cells;
        if (axis == cubic && trial->cells[axis] < 0.75)
            trial->cells[axis] = 1;
        trial->physics.box[axis] = trial->cells[axis] * ROOT / 2 * (axis == cubic ? 1 : aspect);
    }
}

enum { BOX = 1, SCREENING = 2, HESSIAN = 4, CLASSES = 8, MANY_WIDTHS = 16 };

static void search_kind(const char *name, int kind) {
    const double tolerances[] = {0.3, 1e-2, 1e-4, 1e-6, 1e-9, 1e-12, 0};
    uint64_t random = kind;
    for (int dim = 1; dim <= 3; dim++)
        for (int t = 0; t < 7; t++) {
            double worst = 0;
            for (int i = 0; i < rounds() * (dim < 3 ? 2 : 1); i++) {
                tree_trial trial = random_trial(dim, tolerances[t], &random);
                search s = {3, .targets = kind & BOX ? 150 * dim : 0};
                trial.with_hessian = kind & HESSIAN;
                if (kind & BOX)
                    put_in_box(&trial, &random);
                if (kind & SCREENING)
                    trial.physics.screening = rs_random_unit(&random) < 0.2
                                                  ? pow(1e-12, rs_random_unit(&random))
                                                  : pow(200, rs_random_unit(&random));
                s.classes = kind & CLASSES ? 2 + (int)(3 * rs_random_unit(&random))
                                           : (kind & MANY_WIDTHS) * 4;
                worst = fmax(worst, check_corners(&trial, s, random));
            }
            report(name, dim, tolerances[t], worst);
        }
}

static void boxes_keep_the_bound(void **state) {
    (void)state;
    search_kind("box", BOX);
}

static void screening_keeps_the_bound(void **state) {
    (void)state;
    search_kind("screening", SCREENING);
    search_kind("screening, box", SCREENING | BOX);
}

static void hessians_keep_their_bound(void **state) {
    (void)state;
    search_kind("Hessian", HESSIAN);
    search_kind("Hessian, screening, box", HESSIAN | SCREENING | BOX);
}

static void a_few_widths_keep_the_bound(void **state) {
    (void)state;
    search_kind("few widths", CLASSES);
    search_kind("few widths, Hessian, box", CLASSES | HESSIAN | BOX);
}

static void many_widths_keep_the_bound(void **state) {
    (void)state;
    search_kind("many widths, Hessian", MANY_WIDTHS | HESSIAN);
    search_kind("many widths, box", MANY_WIDTHS | BOX);
}

int main(int count, char **arguments) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(four_tolerances_a_decade_hold, end_search),
        cmocka_unit_test_teardown(full_accuracy_holds_on_every_level, end_search),
        cmocka_unit_test_teardown(every_instruction_set_keeps_the_bound, end_search),
        cmocka_unit_test_teardown(boxes_keep_the_bound, end_search),
        cmocka_unit_test_teardown(screening_keeps_the_bound, end_search),
        cmocka_unit_test_teardown(hessians_keep_their_bound, end_search),
        cmocka_unit_test_teardown(a_few_widths_keep_the_bound, end_search),
        cmocka_unit_test_teardown(many_widths_keep_the_bound, end_search),
    };
    if (count > 1)
        cmocka_set_test_filter(arguments[1]);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
