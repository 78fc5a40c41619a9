/* Screening, Hessians and widths: known values, limits, combinations and refusals. */
#include <float.h>

#include "plan/every_variant.h"

static const double ORIGIN[3] = {0}, ONE = 1;

enum { COUNT = 131 };

static void check_values(void **state) {
    (void)state;
    const double values[] = {0.137185766189635, 0.123689032555273, 0.145373328166646};
    const double derivatives[] = {-0.274022267877740, -0.413277111835084, -0.770843390017647};
    const double seconds[] = {-0.009412004094392, 1.729746693134256, 5.729943165631012};
    const rs_request pair = rs_request_at(1, ORIGIN, &ONE, 1, (const double[]){0.3, 0, 0});
    for (int dim = 1; dim <= 3; dim++) {
        const rs_physics screened = {{dim, 4, 0.2}, 2, {0}};
        for_each_plan (plan, screened) {
            const fields got = fields_of(plan, pair);
            assert_known(plan, got.potential[0], values[dim - 1], 0.2);
            assert_known(plan, got.gradient[0], derivatives[dim - 1], 0.2);
        }
        for_each_plan (plan, rs_free_space(screened.kernel))
            assert_known(plan, fields_of(plan, pair).hessian[0], seconds[dim - 1], 3);
    }
}

/* ---- Screening ----------------------------------------------------------------------------- */

static void no_screening_gives_the_unscreened_bits(void **state) {
    (void)state;
    for (int dim = 1; dim <= 3; dim++) {
        rs_cloud cloud = cloud_of(RS_CLOUD_MIXED_SIGNS, dim, COUNT, 1);
        const rs_physics screened = {{dim, 4, 0.05}, 2, {0}};
        for_each_plan (plan, screened) {
            fields got, expected;
            assert_ok(regsum_sum(plan, COUNT, cloud.x, cloud.q, got.gradient, got.potential));
            assert_ok(regsum_plan_set_screening(plan, 0));
            assert_ok(regsum_sum(plan, COUNT, cloud.x, cloud.q, got.gradient, got.potential));

            regsum_plan *fresh = NULL;
            assert_ok(regsum_plan_create(&fresh, screened.kernel));
            assert_ok(regsum_plan_set_tolerance(fresh, plan->tolerance));
            assert_ok(regsum_plan_set_variant(fresh, plan->named ? plan->named->name : "auto"));
            assert_ok(
                regsum_sum(fresh, COUNT, cloud.x, cloud.q, expected.gradient, expected.potential));
            assert_memory_equal(got.gradient, expected.gradient, sizeof(double) * COUNT * dim);
            assert_memory_equal(got.potential, expected.potential, sizeof(double) * COUNT);
            regsum_plan_destroy(fresh);
        }
        rs_cloud_destroy(&cloud);
    }
}

/* A term of the gradient changes by less than kappa rho of itself, and rho is below 4. */
static void the_gradient_tends_to_the_unscreened_one(void **state) {
    (void)state;
    const double kappas[] = {1e-3, 1e-7, 1e-12, 1e-20, 1e-150, 1e-170, 1e-300, DBL_TRUE_MIN};
    for (int dim = 1; dim <= 3; dim++) {
        rs_cloud cloud = cloud_of(RS_CLOUD_UNIFORM, dim, 53, 1);
        const rs_request request = rs_cloud_request(&cloud, NULL);
        const regsum_kernel kernel = {dim, 4, 0.05};
        rs_answer *unscreened = rs_answer_create(kernel, &request, cloud.count);
        for_each_plan (plan, rs_free_space(kernel))
            for (size_t k = 0; k < sizeof kappas / sizeof *kappas; k++) {
                fields got;
                assert_ok(regsum_plan_set_screening(plan, kappas[k]));
                assert_ok(regsum_sum(plan, cloud.count, cloud.x, cloud.q, got.gradient, NULL));
                const rs_verdict verdict = rs_answer_judge(
                    unscreened, plan->tolerance + 4 * kappas[k], got.gradient, NULL);
                assert_verdict(&verdict, plan, &request, "weak screening");
                assert_true(k > 0 || verdict.gradient.worst > 1e-9);
            }
        rs_answer_destroy(unscreened);
        rs_cloud_destroy(&cloud);
    }
}

static void any_screening_keeps_the_bounds(void **state) {
    (void)state;
    const double kappas[] = {1e-280, 1e-160, 1e-40, 300, 1e4, 1e40, 1e160, DBL_MAX};
    for (int i = 0; i < 3 * 8; i++) {
        const int dim = 1 + i % 3;
        const rs_physics physics = {
            {dim, i % 2 ? 4 : REGSUM_MAX_ORDER, i % 4 ? 0.05 : 0}, kappas[i / 3], {0}};
        rs_cloud cloud = cloud_of(RS_CLOUD_CLOSE_PAIRS, dim, 24, 1);
        const rs_request request = rs_cloud_request(&cloud, NULL);
        rs_answer *answer = rs_answer_create_in(&physics, &request, RS_CHECK_ALL, cloud.count);
        for_each_plan (plan, physics)
            assert_answers(plan, request, answer, "extreme screening");
        rs_answer_destroy(answer);
        rs_cloud_destroy(&cloud);
    }
}

/* ---- Hessians ------------------------------------------------------------------------------ */

/* The sum of the Laplacians of the others' kernels at particle j. Their terms' magnitudes go to
 * *scale, and are those of the unscreened Hessian. */
static double laplacian_at(const rs_physics *physics, const rs_cloud *cloud, size_t j,
                           double *scale) {
    const int dim = physics->kernel.dim;
    double sum = *scale = 0;
    for (size_t k = 0; k < cloud->count; k++) {
        double r = 0, laplacian, derivative;
        for (int axis = 0; axis < dim; axis++)
            r = hypot(r, cloud->x[j * dim + axis] - cloud->x[k * dim + axis]);
        if (k == j)
            continue;
        assert_ok(regsum_screened_kernel_at(physics->kernel, physics->screening, r, NULL, NULL,
                                            &laplacian));
        assert_ok(regsum_kernel_at(physics->kernel, r, NULL, &derivative, NULL));
        sum += cloud->q[k] * laplacian;
        *scale += fabs(cloud->q[k] * derivative / r);
    }
    return sum;
}

static void a_hessian_is_symmetric_and_its_trace_is_the_laplacian(void **state) {
    (void)state;
    enum { PARTICLES = 61 };
    for (int i = 0; i < 3 * 4; i++) {
        const int dim = 1 + i % 3;
        const rs_physics physics = {{dim, i / 3 * 3, 0.3}, i % 2 ? 2 : 0, {0}};
        rs_cloud cloud = cloud_of(RS_CLOUD_MIXED_SIGNS, dim, PARTICLES, 1);
        double laplacians[PARTICLES], scales[PARTICLES];
        for (size_t j = 0; j < PARTICLES; j++)
            laplacians[j] = laplacian_at(&physics, &cloud, j, &scales[j]);
        for_each_plan (plan, physics) {
            const fields got = fields_of(plan, rs_cloud_request(&cloud, NULL));
            for (int j = 0; j < PARTICLES; j++) {
                const double *hessian = &got.hessian[j * dim * dim];
                double trace = 0;
                for (int a = 0; a < dim; a++) {
                    trace += hessian[a * dim + a];
                    for (int b = 0; b < a; b++)
                        assert_true(hessian[a * dim + b] == hessian[b * dim + a]);
                }
                assert_known(plan, trace, laplacians[j], scales[j]);
            }
        }
        rs_cloud_destroy(&cloud);
    }
}

/* ---- Widths -------------------------------------------------------------------------------- */

/* They replace the plan's own, even where that is the singular kernel. */
static void equal_widths_give_the_kernels_answer(void **state) {
    (void)state;
    for (int i = 0; i < 3 * 3; i++) {
        const int dim = 1 + i % 3;
        const rs_physics physics = rs_free_space((regsum_kernel){dim, 4, i < 6 ? 0.07 : 0});
        rs_cloud cloud = cloud_of(RS_CLOUD_COINCIDENT, dim, COUNT, 1);
        rs_request request = rs_cloud_request(&cloud, NULL);
        rs_answer *answer = rs_answer_create_in(&physics, &request, RS_CHECK_ALL, COUNT);
        double widths[COUNT];
        for (int j = 0; j < COUNT; j++)
            widths[j] = physics.kernel.eps;
        request.eps = widths;
        for_each_plan (plan, rs_free_space((regsum_kernel){dim, 4, i < 3 ? 0 : 5}))
            assert_answers(plan, request, answer, "equal widths");
        rs_answer_destroy(answer);
        rs_cloud_destroy(&cloud);
    }
}

/* 1 and 7 have a mean square of 25. A side with no widths has the kernel's. */
static void a_pair_takes_the_mean_square(void **state) {
    (void)state;
    const double narrow = 0.04, wide = 0.28,
                 derivatives[] = {-0.499605984480475, -0.529053349813516, -0.878504132617259};
    for (int dim = 1; dim <= 3; dim++) {
        double x[6] = {0.3};
        rs_request mutual = rs_request_self(2, x, (const double[]){1, 1});
        mutual.eps = (const double[]){narrow, wide};
        rs_request wide_source = rs_request_at(1, ORIGIN, &ONE, 1, x), wide_target = wide_source;
        wide_source.eps = wide_target.target_eps = &wide;
        for_each_plan (plan, rs_free_space((regsum_kernel){dim, 4, narrow})) {
            const fields both = fields_of(plan, mutual);
            assert_known(plan, both.gradient[0], derivatives[dim - 1], 1);
            assert_known(plan, both.gradient[dim], -derivatives[dim - 1], 1);
            assert_known(plan, fields_of(plan, wide_source).gradient[0], derivatives[dim - 1], 1);
            assert_known(plan, fields_of(plan, wide_target).gradient[0], derivatives[dim - 1], 1);
        }
    }
}

/* ---- Combinations -------------------------------------------------------------------------- */

static void assert_combination(const rs_physics *physics, rs_request request, bool vortices) {
    const rs_check_outputs outputs = vortices ? RS_CHECK_VELOCITY : RS_CHECK_ALL;
    rs_answer *answer = rs_answer_create_in(physics, &request, outputs, request.targets);
    for_each_plan (plan, *physics) {
        rs_verdict verdict;
        assert_ok(rs_answer_check(answer, plan, rs_plan_run, vortices ? outputs : RS_CHECK_BOTH,
                                  &verdict));
        assert_verdict(&verdict, plan, &request, "combination");
        if (!vortices)
            assert_answers(plan, request, answer, "combination with a Hessian");
    }
    rs_answer_destroy(answer);
}

/* Free or in a box; plain, screened or with widths; self or not; and one sum, sets, a batch of
 * sets, vortices or a batch of vortices. The dimensions take turns. */
static void every_combination_is_summed(void **state) {
    (void)state;
    for (int i = 0; i < 2 * 3 * 2 * 5; i++) {
        const bool boxed = i % 2, screened = i / 2 % 3 == 1, widths = i / 2 % 3 == 2,
                   self = i / 6 % 2;
        const int shape = i / 12, dim = shape < 3 ? 1 + (i + i / 6) % 3 : 2 + (i / 2 + shape) % 2;
        if (screened && shape >= 3)
            continue;
        const rs_physics physics = {
            {dim, i % 5, 0.1}, screened * 3, {boxed * 1.5, 0, boxed * (dim == 3)}};
        rs_cloud sources = cloud_of(RS_CLOUD_MIXED_SIGNS, dim, 18, 1);
        rs_cloud targets = cloud_of(RS_CLOUD_UNIFORM, dim, 18, 2);
        rs_request request = self ? rs_request_self(3, sources.x, sources.q)
                                  : rs_request_at(3, sources.x, sources.q, 2, targets.x);
        request.sets = shape == 1 || shape == 2 ? 2 : 0;
        request.systems = shape == 2 || shape == 4 ? 2 : 0;
        request.eps = widths ? targets.q : NULL;
        request.target_eps = widths && !self ? targets.q + 9 : NULL;
        assert_combination(&physics, request, shape >= 3);
        rs_cloud_destroy(&sources);
        rs_cloud_destroy(&targets);
    }
}

/* ---- Refusals ------------------------------------------------------------------------------ */

static void assert_names(regsum_status status, regsum_status expected, const char *cause) {
    assert_int_equal(status, expected);
    assert_non_null(strstr(regsum_strerror(status), cause));
}

static void a_bad_screening_or_width_is_refused(void **state) {
    (void)state;
    const double bad[] = {-1, -1e-300, NAN, INFINITY}, x[] = {0, 1, 2}, q[] = {1, 1, 1};
    for_each_plan (plan, rs_free_space((regsum_kernel){1, 4, 0.1}))
        for (int k = 0; k < 4; k++) {
            assert_names(regsum_plan_set_screening(plan, bad[k]), REGSUM_ERROR_SCREENING,
                         "screening");
            double gradient[3] = {7, 7, 7};
            const rs_outputs outputs = {{NULL, gradient}};
            rs_request sources = rs_request_self(3, x, q), targets = rs_request_at(3, x, q, 3, x);
            sources.eps = targets.target_eps = (const double[]){0.1, 0, bad[k]};
            assert_names(evaluate(plan, &sources, outputs), REGSUM_ERROR_WIDTH, "width");
            assert_names(evaluate(plan, &targets, outputs), REGSUM_ERROR_WIDTH, "width");
            assert_true(gradient[0] == 7 && gradient[2] == 7);
        }
}

static void what_is_not_offered_is_refused(void **state) {
    (void)state;
    const double x[] = {0, 0, 0.3, 0.4}, q[] = {1, 1, 1, 1};
    const rs_physics screened = {{2, 4, 0.1}, 1, {0}}, boxed = {{2, 4, 0.1}, 0, {0, 1}};
    rs_request with_widths = rs_request_self(2, x, q);
    with_widths.eps = q;
    fields out;
    for_each_plan (plan, screened) {
        assert_names(evaluate(plan, &with_widths, outputs_in(&out)), REGSUM_ERROR_COMBINATION,
                     "width");
        assert_names(regsum_vortex_velocity(plan, 2, x, q, 0, NULL, out.gradient),
                     REGSUM_ERROR_COMBINATION, "vortices");
        assert_names(regsum_sum_weighted(plan, 2, x, q, out.gradient, NULL),
                     REGSUM_ERROR_COMBINATION, "matrix");
    }
    for_each_plan (plan, boxed)
        assert_names(regsum_sum_weighted(plan, 2, x, q, out.gradient, NULL),
                     REGSUM_ERROR_COMBINATION, "box");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(check_values),
        cmocka_unit_test(no_screening_gives_the_unscreened_bits),
        cmocka_unit_test(the_gradient_tends_to_the_unscreened_one),
        cmocka_unit_test(any_screening_keeps_the_bounds),
        cmocka_unit_test(a_hessian_is_symmetric_and_its_trace_is_the_laplacian),
        cmocka_unit_test(equal_widths_give_the_kernels_answer),
        cmocka_unit_test(a_pair_takes_the_mean_square),
        cmocka_unit_test(every_combination_is_summed),
        cmocka_unit_test(a_bad_screening_or_width_is_refused),
        cmocka_unit_test(what_is_not_offered_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
