/* The tolerance for an rms error, against whole sums at full accuracy. */
#include <stdlib.h>

#include "plan/plan.h"
#include "support/test.h"
#include "tune/tolerance.h"
#include "validate/cloud.h"

static double rms_error_at(regsum_plan *plan, rs_request request, double tolerance) {
    const size_t count = request.targets * plan->physics.kernel.dim;
    double *exact = calloc(2 * count, sizeof *exact);
    request.gradient = exact;
    assert_ok(regsum_plan_set_tolerance(plan, 0));
    assert_ok(rs_plan_run(plan, &request));
    request.gradient = exact + count;
    assert_ok(regsum_plan_set_tolerance(plan, tolerance));
    assert_ok(rs_plan_run(plan, &request));
    double miss = 0, size = 0;
    for (size_t i = 0; i < count; i++) {
        miss = hypot(miss, request.gradient[i] - exact[i]);
        size = hypot(size, exact[i]);
    }
    free(exact);
    return miss / size;
}

/* There are more particles than the sample takes. */
static void the_error_is_met_and_not_by_far(void **state) {
    (void)state;
    static const struct {
        int dim;
        rs_cloud_kind kind;
        double rms;
    } cases[] = {{1, RS_CLOUD_UNIFORM, 1e-9},    {2, RS_CLOUD_MIXED_SIGNS, 1e-6},
                 {2, RS_CLOUD_CLUSTERED, 1e-10}, {2, RS_CLOUD_SI_LARGE, 1e-5},
                 {3, RS_CLOUD_PLUMMER, 1e-4},    {3, RS_CLOUD_UNIFORM, 1e-6}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        rs_cloud cloud;
        assert_ok(rs_cloud_create(&cloud, cases[i].kind, cases[i].dim, 12000, seeded(i)));
        regsum_plan *plan;
        assert_ok(
            regsum_plan_create(&plan, (regsum_kernel){cases[i].dim, 4, 0.003 * cloud.length}));
        assert_ok(regsum_plan_set_variant(plan, "tree"));
        const rs_request request = rs_cloud_request(&cloud, NULL);
        rs_tolerance_found found;
        assert_ok(rs_tolerance_for_rms(plan, &request, cases[i].rms, &found));
        assert_true(plan->tolerance == 0 && found.samples < cloud.count);
        assert_in_range(found.sums, 1, 6);
        const double error = rms_error_at(plan, request, found.tolerance);
        assert_at_most(error, cases[i].rms);
        assert_at_most(fabs(log2(found.error / error)), 1);
        assert_at_most(cases[i].rms,
                       rms_error_at(plan, request, fmin(30 * found.tolerance, 0.9)) * 3);
        regsum_plan_destroy(plan);
        rs_cloud_destroy(&cloud);
    }
}

/* Were the comparison made in free space, or with one width, no tolerance would pass. */
static void the_box_the_screening_and_the_widths_are_kept(void **state) {
    (void)state;
    enum { COUNT = 24 };
    rs_cloud cloud;
    assert_ok(rs_cloud_create(&cloud, RS_CLOUD_UNIFORM, 2, COUNT, 1));
    for (int kind = 0; kind < 3; kind++) {
        regsum_plan *plan;
        assert_ok(regsum_plan_create(&plan, (regsum_kernel){2, 2, 0.1}));
        assert_ok(regsum_plan_set_box(plan, kind == 0 ? (const double[]){2, 2} : NULL));
        assert_ok(regsum_plan_set_screening(plan, kind == 1 ? 3 : 0));
        rs_request request = rs_cloud_request(&cloud, NULL);
        request.eps = kind == 2 ? cloud.q : NULL;
        double tolerance = 0;
        assert_ok(regsum_tolerance_for_rms(plan, COUNT, cloud.x, cloud.q, request.eps, 0, NULL,
                                           NULL, 1e-4, &tolerance));
        assert_at_most(1e-5, tolerance);
        assert_at_most(rms_error_at(plan, request, tolerance), 1e-4);
        regsum_plan_destroy(plan);
    }
    rs_cloud_destroy(&cloud);
}

static void bad_input_is_refused_and_changes_nothing(void **state) {
    (void)state;
    regsum_plan *plan;
    assert_ok(regsum_plan_create(&plan, (regsum_kernel){1, 0, 0.1}));
    const double x[] = {0, 1}, nowhere[] = {0, NAN}, bad[] = {0, 1, -1e-6, NAN};
    double tolerance = 7;
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++)
        assert_int_equal(
            regsum_tolerance_for_rms(plan, 2, x, x, NULL, 0, NULL, NULL, bad[i], &tolerance),
            REGSUM_ERROR_RMS);
    assert_int_equal(
        regsum_tolerance_for_rms(plan, 2, nowhere, x, NULL, 0, NULL, NULL, 1e-3, &tolerance),
        REGSUM_ERROR_POSITION);
    assert_int_equal(regsum_tolerance_for_rms(NULL, 2, x, x, NULL, 0, NULL, NULL, 1e-3, &tolerance),
                     REGSUM_ERROR_NULL);
    assert_int_equal(regsum_tolerance_for_rms(plan, 2, x, x, NULL, 0, NULL, NULL, 1e-3, NULL),
                     REGSUM_ERROR_NULL);
    assert_true(tolerance == 7);
    assert_ok(regsum_tolerance_for_rms(plan, 0, NULL, NULL, NULL, 0, NULL, NULL, 1e-3, &tolerance));
    assert_at_most(tolerance, 0.5);
    regsum_plan_destroy(plan);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_error_is_met_and_not_by_far),
        cmocka_unit_test(the_box_the_screening_and_the_widths_are_kept),
        cmocka_unit_test(bad_input_is_refused_and_changes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
