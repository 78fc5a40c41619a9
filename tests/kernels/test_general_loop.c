/* Screening, widths and Hessians in the pair loops, against the reference at regsum.h's bounds. */
#include <fenv.h>

#include "kernels/reference.h"
#include "support/sums.h"

enum { POTENTIAL = 1 << REGSUM_POTENTIAL, GRADIENT = 1 << REGSUM_GRADIENT, ALL = 7 };

/* Each takes other loops. */
static const unsigned OUTPUTS[] = {GRADIENT, GRADIENT | POTENTIAL, 1 << REGSUM_HESSIAN, ALL};

#define COUNT(array) (sizeof(array) / sizeof *(array))

static double bound_of(int quantity, int order, double tolerance) {
    return fmax(tolerance, quantity == REGSUM_POTENTIAL  ? 1e-13
                           : quantity == REGSUM_GRADIENT ? (32 + 4 * order) * 0x1p-52
                                                         : (128 + 16 * order) * 0x1p-52);
}

/* NULL unless the variant has tile loops of its own. */
static regsum_plan *direct_plan(const rs_physics *physics, const rs_variant *variant,
                                unsigned outputs) {
    if (!variant->isa || variant->method->works_in_place)
        return NULL;
    regsum_plan *plan = plan_for(physics->kernel, variant);
    assert_ok(regsum_plan_set_screening(plan, physics->screening));
    if (rs_variant_is_approximate(variant))
        assert_ok(regsum_plan_set_tolerance(plan, rs_float_tolerance(outputs >> REGSUM_HESSIAN)));
    return plan;
}

static double error_of(const double *values, const rs_field *exact, int quantity, size_t size) {
    double error = 0;
    for (size_t i = 0; i < size; i++)
        error = hypot(error, values[i] - rs_field_values(exact, quantity)[i]);
    return error;
}

/* Every direct variant keeps its bounds at every `step`th target, in each set. */
static void assert_loops_agree(rs_physics physics, rs_request request, size_t step,
                               const char *what) {
    const size_t dim = physics.kernel.dim, sets = rs_request_sets(&request);
    const size_t targets = request.targets, all = sets * targets;
    double *memory = doubles(all * rs_outputs_size(ALL, dim));
    rs_field *exact = calloc(all, sizeof *exact);
    assert_non_null(exact);
    rs_series series;
    rs_series_init_for(&series, &physics);
    request.hessian = memory;
    for (size_t i = 0; i < all; i += step) {
        const rs_request set = rs_request_of_sets(&request, dim, i / targets, 1);
        exact[i] = rs_reference_field(&series, &set, i % targets);
    }

    const rs_variant *variant = NULL;
    for (size_t cursor = 0; (variant = next_variant(&cursor, (int)dim));)
        for (const unsigned *wanted = OUTPUTS; wanted < OUTPUTS + COUNT(OUTPUTS); wanted++) {
            regsum_plan *plan = direct_plan(&physics, variant, *wanted);
            if (!plan)
                break;
            const rs_outputs outputs = rs_outputs_in(memory, *wanted, dim, all);
            rs_request_set_outputs(&request, outputs);
            rs_problem problem;
            assert_ok(rs_plan_describe(plan, &request, &problem));
            assert_false(rs_variant_method(variant, &problem)->is_reference);
            assert_ok(rs_plan_run(plan, &request));
            for (int quantity = 0; quantity < RS_QUANTITIES; quantity++)
                for (size_t i = 0; outputs.of[quantity] && i < all; i += step) {
                    const size_t size = rs_quantity_size(quantity, dim);
                    const double error =
                        error_of(&outputs.of[quantity][i * size], &exact[i], quantity, size);
                    const double bound = rs_field_scale(&exact[i], quantity) *
                                         bound_of(quantity, physics.kernel.order, plan->tolerance);
                    if (!(error <= bound))
                        fail_msg("%s, %s: d = %zu, n = %d, eps = %g, kappa = %g, outputs %u: "
                                 "quantity %d of target %zu has %g times its bound",
                                 variant->name, what, dim, physics.kernel.order, physics.kernel.eps,
                                 physics.screening, *wanted, quantity, i, error / bound);
                }
            regsum_plan_destroy(plan);
        }
    free(exact);
    free(memory);
}

static rs_physics physics_of(int dim, int order, double eps, double kappa) {
    return (rs_physics){.kernel = {dim, order, eps}, .screening = kappa};
}

/* From `widest` down over this many decades, and 0 for every fifth if `zeros`. */
static double *widths_of(size_t count, double widest, double decades, bool zeros) {
    uint64_t state = seeded(count);
    double *eps = doubles(count);
    for (size_t i = 0; i < count; i++)
        eps[i] = zeros && i % 5 == 0 ? 0 : widest * pow(10, -decades * rs_random_unit(&state));
    return eps;
}

/* One source, so that no other term can hide an error, and targets up to 1e4 eps from it. */
static void single_terms_hold_at_every_radius(void **state) {
    (void)state;
    enum { TARGETS = 100 };
    const double origin[3] = {0}, weight = 1.3, width = 0.4;
    const int orders[] = {0, 1, 2, 4, 10, 31, REGSUM_MAX_ORDER};
    const double kappas[] = {0, 0.003, 1, 9, 40, 120};
    double *target_eps = widths_of(TARGETS, 2, 3, true);
    for (int dim = 1; dim <= 3; dim++) {
        rs_cloud targets = cloud_of(RS_CLOUD_UNIFORM, dim, TARGETS, 1);
        for (int i = 0; i < TARGETS; i++)
            for (int a = 0; a < dim; a++)
                targets.x[i * dim + a] *= pow(10, -3 + 7.0 * i / TARGETS);
        const rs_request request = rs_request_at(1, origin, &weight, TARGETS, targets.x);
        rs_request with_widths = request;
        with_widths.eps = &width;
        with_widths.target_eps = target_eps;
        for (const int *order = orders; order < orders + COUNT(orders); order++) {
            for (size_t k = 0; k < COUNT(kappas); k++)
                assert_loops_agree(physics_of(dim, *order, 0.7, kappas[k]), request, 1, "one term");
            assert_loops_agree(physics_of(dim, *order, 0, 0), with_widths, 1, "one term, widths");
        }
        rs_cloud_destroy(&targets);
    }
    free(target_eps);
}

/* Enough tiles for far ones, for float, and for screening to leave some out. */
static void every_cloud_holds(void **state) {
    (void)state;
    enum { PARTICLES = 6 * RS_TILE + 5, STEP = 13 };
    for (int dim = 1; dim <= 3; dim++)
        for (rs_cloud_kind kind = 0; kind < RS_CLOUD_KINDS; kind++) {
            rs_cloud cloud = cloud_of(kind, dim, PARTICLES, 2);
            rs_request request = rs_cloud_request(&cloud, NULL);
            const char *name = rs_cloud_name(kind);
            const int order = (int[]){0, 4, 10}[(kind + dim) % 3];
            const double eps = 0.01 * cloud.length;
            const double kappa = ((kind + dim) % 2 ? 2 : 90) / cloud.length;
            assert_loops_agree(physics_of(dim, order, eps, 0), request, STEP, name);
            assert_loops_agree(physics_of(dim, order, eps, kappa), request, STEP, name);
            double *widths = widths_of(PARTICLES, 2 * eps, 2, false);
            request.eps = widths;
            assert_loops_agree(physics_of(dim, order, 0, 0), request, STEP, name);
            free(widths);
            rs_cloud_destroy(&cloud);
        }
}

/* Where eps is 0 they are skipped, and elsewhere they have G(0) and its Hessian. */
static void coincident_particles_hold(void **state) {
    (void)state;
    enum { PARTICLES = 2 * RS_TILE + 3 };
    double *widths = widths_of(PARTICLES, 0.1, 1, true), *zeros = doubles(PARTICLES);
    for (int dim = 1; dim <= 3; dim++) {
        rs_cloud cloud = cloud_of(RS_CLOUD_COINCIDENT, dim, PARTICLES, 3);
        for (int self = 0; self < 2; self++) {
            rs_request request = rs_cloud_request(&cloud, self ? NULL : &cloud);
            for (int softened = 0; softened < 2; softened++)
                for (int kappa = 0; kappa <= 3; kappa += 3)
                    assert_loops_agree(physics_of(dim, 2, 0.1 * softened, kappa), request, 1,
                                       "coincident");
            request.eps = request.target_eps = widths;
            assert_loops_agree(physics_of(dim, 2, 0, 0), request, 1, "some widths of 0");
            request.eps = request.target_eps = zeros;
            assert_loops_agree(physics_of(dim, 2, 1, 0), request, 1, "every width 0");
        }
        rs_cloud_destroy(&cloud);
    }
    free(widths);
    free(zeros);
}

/* Both sides long, and each side short. A side with no widths takes the kernel's. */
static void separate_targets_and_sets_hold(void **state) {
    (void)state;
    enum { LONG = RS_BLOCK + 30, SHORT = 21, SETS = 3, STEP = 37 };
    const size_t counts[][2] = {{LONG, LONG}, {LONG, SHORT}, {SHORT, LONG}};
    double *widths = widths_of(LONG, 0.05, 2, false);
    for (int dim = 1; dim <= 3; dim++) {
        rs_cloud cloud = cloud_of(RS_CLOUD_MIXED_SIGNS, dim, (size_t)SETS * LONG, 4);
        const double *at = &cloud.x[(size_t)LONG * dim];
        for (size_t c = 0; c < COUNT(counts); c++) {
            rs_request request = rs_request_at(counts[c][0], cloud.x, cloud.q, counts[c][1], at);
            request.sets = c ? SETS : 1;
            assert_loops_agree(physics_of(dim, 3, 0.02, 4), request, STEP, "targets");
            *(c % 2 ? &request.eps : &request.target_eps) = widths;
            assert_loops_agree(physics_of(dim, 3, 0.02, 0), request, STEP, "widths on one side");
        }
        rs_request request = rs_request_self(3 * RS_TILE + 1, cloud.x, cloud.q);
        request.sets = SETS;
        assert_loops_agree(physics_of(dim, 3, 0.02, 4), request, STEP, "sets");
        rs_cloud_destroy(&cloud);
    }
    free(widths);
}

static void extreme_screening_and_widths_hold(void **state) {
    (void)state;
    enum { PARTICLES = 3 * RS_TILE, STEP = 7 };
    const double kappas[] = {1e-300, 1e-25, 1e-11, 1e4, 1e31, 1e308};
    double *widths = widths_of(PARTICLES, 1e30, 60, true);
    for (int dim = 1; dim <= 3; dim++) {
        rs_cloud cloud = cloud_of(RS_CLOUD_MIXED_SIGNS, dim, PARTICLES, 5);
        for (int i = 0; i < PARTICLES * dim / 3; i++)
            cloud.x[i] *= 1e-30;
        rs_request request = rs_cloud_request(&cloud, NULL);
        for (size_t k = 0; k < COUNT(kappas); k++)
            for (int order = 0; order <= 5; order += 5)
                assert_loops_agree(physics_of(dim, order, order ? 1e-3 : 0, kappas[k]), request,
                                   STEP, "extreme kappa");
        request.eps = widths;
        assert_loops_agree(physics_of(dim, 5, 0, 0), request, STEP, "extreme widths");
        rs_cloud_destroy(&cloud);
    }
    free(widths);
}

/* An underflow would mean subnormal numbers, which are slow. */
static void screening_neither_overflows_nor_underflows(void **state) {
    (void)state;
    enum { PARTICLES = 4 * RS_TILE };
    double *memory = doubles(PARTICLES * rs_outputs_size(ALL, 3));
    for (int dim = 1; dim <= 3; dim++) {
        rs_cloud cloud = cloud_of(RS_CLOUD_UNIFORM, dim, PARTICLES, 6);
        rs_request request = rs_cloud_request(&cloud, NULL);
        rs_request_set_outputs(&request, rs_outputs_in(memory, ALL, dim, PARTICLES));
        const rs_variant *variant = NULL;
        for (size_t cursor = 0; (variant = next_variant(&cursor, dim));)
            for (int decade = -30; decade <= 30; decade += abs(decade) < 6 ? 1 : 6) {
                const rs_physics physics = physics_of(dim, 4, 0.01, pow(10, decade));
                regsum_plan *plan = direct_plan(&physics, variant, ALL);
                if (!plan)
                    break;
                assert_ok(regsum_plan_set_threads(plan, 1));
                feclearexcept(FE_ALL_EXCEPT);
                assert_ok(rs_plan_run(plan, &request));
                const int raised = fetestexcept(FE_OVERFLOW | FE_UNDERFLOW | FE_INVALID);
                if (raised)
                    fail_msg("%s, d = %d, kappa = 1e%d: exceptions %#x", variant->name, dim, decade,
                             raised);
                regsum_plan_destroy(plan);
            }
        rs_cloud_destroy(&cloud);
    }
    free(memory);
}

static void bits_do_not_depend_on_the_threads(void **state) {
    (void)state;
    enum { PARTICLES = 1100, FEW = 200, DIM = 3 };
    const size_t size = PARTICLES * rs_outputs_size(ALL, DIM);
    double *results[2] = {doubles(size), doubles(size)};
    double *widths = widths_of(PARTICLES, 0.05, 2, false);
    rs_cloud cloud = cloud_of(RS_CLOUD_CLUSTERED, DIM, PARTICLES, 7);
    const rs_variant *variant = NULL;
    for (size_t cursor = 0; (variant = next_variant(&cursor, DIM));)
        for (int kind = 0; kind < 4; kind++) {
            const bool screened = kind & 1, self = kind & 2;
            const rs_physics physics = physics_of(DIM, 2, 0.01, screened ? 30 : 0);
            regsum_plan *plan = direct_plan(&physics, variant, ALL);
            if (!plan)
                break;
            rs_request request = self ? rs_cloud_request(&cloud, NULL)
                                      : rs_request_at(PARTICLES, cloud.x, cloud.q, FEW, cloud.x);
            request.eps = screened ? NULL : widths;
            plan->exact_threads = true;
            for (int run = 0; run < 2; run++) {
                rs_request_set_outputs(&request,
                                       rs_outputs_in(results[run], ALL, DIM, request.targets));
                assert_ok(regsum_plan_set_threads(plan, 1 + 2 * run));
                assert_ok(rs_plan_run(plan, &request));
            }
            assert_memory_equal(results[0], results[1], size * sizeof(double));
            regsum_plan_destroy(plan);
        }
    rs_cloud_destroy(&cloud);
    free(widths);
    free(results[0]);
    free(results[1]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(single_terms_hold_at_every_radius),
        cmocka_unit_test(every_cloud_holds),
        cmocka_unit_test(coincident_particles_hold),
        cmocka_unit_test(separate_targets_and_sets_hold),
        cmocka_unit_test(extreme_screening_and_widths_hold),
        cmocka_unit_test(screening_neither_overflows_nor_underflows),
        cmocka_unit_test(bits_do_not_depend_on_the_threads),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
