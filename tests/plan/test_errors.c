/* Bad input gets a status that names the cause, and changes nothing. */
#include "support/sums.h"

static void assert_refused(regsum_status status, const char *cause) {
    assert_int_not_equal(status, REGSUM_OK);
    if (!strstr(regsum_strerror(status), cause))
        fail_msg("\"%s\" does not name \"%s\"", regsum_strerror(status), cause);
}

static void bad_kernels(void **state) {
    (void)state;
    const struct {
        regsum_kernel kernel;
        const char *cause;
    } cases[] = {
        {{0, 0, 1}, "dimension"},  {{4, 0, 1}, "dimension"}, {{3, -1, 1}, "order"},
        {{3, 65, 1}, "order"},     {{3, 0, -1}, "eps"},      {{3, 0, NAN}, "eps"},
        {{3, 0, INFINITY}, "eps"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        regsum_plan *plan = (regsum_plan *)cases;
        assert_refused(regsum_plan_create(&plan, cases[i].kernel), cases[i].cause);
        assert_null(plan);
    }
}

static void bad_settings(void **state) {
    (void)state;
    regsum_plan *plan = NULL;
    assert_ok(regsum_plan_create(&plan, (regsum_kernel){3, 4, 0.1}));
    assert_refused(regsum_plan_set_threads(plan, -1), "threads");
    assert_refused(regsum_plan_set_tolerance(plan, NAN), "tolerance");
    assert_refused(regsum_plan_set_tolerance(plan, -1e-6), "tolerance");
    assert_refused(regsum_plan_set_tolerance(plan, 1), "tolerance");
    assert_refused(regsum_plan_set_variant(plan, "fastest"), "unknown variant");
    assert_refused(regsum_plan_set_variant(plan, "portable-pairs-geometric"), "dimension");
    assert_refused(regsum_plan_set_variant(plan, NULL), "NULL");
    for (size_t i = 0; i < rs_variant_count(); i++) {
        const rs_variant *variant = rs_variant_at(i);
        if (!rs_variant_available(variant)) {
            assert_refused(regsum_plan_set_variant(plan, variant->name), "CPU");
        } else if (variant->method->tolerance == RS_TOLERANCE_NEEDED) {
            assert_refused(regsum_plan_set_variant(plan, variant->name), "tolerance");
            regsum_plan *approximate = plan_for(plan->physics.kernel, variant);
            assert_refused(regsum_plan_set_tolerance(approximate, 0), "tolerance");
            regsum_plan_destroy(approximate);
        }
    }
    assert_string_equal(regsum_plan_variant(plan), "auto");
    regsum_plan_destroy(plan);
}

/* At the first and last places and the one between, whichever lane and thread they fall to. */
static void assert_spoilt_value_refused(regsum_plan *plan, const rs_request *request,
                                        double *values, size_t count, const char *cause) {
    const double bad[] = {NAN, INFINITY, -INFINITY, -1e200};
    const size_t places[] = {0, count / 2, count - 1};
    for (int b = 0; b < 4; b++)
        for (int p = 0; p < 3; p++) {
            const double kept = values[places[p]];
            values[places[p]] = bad[b];
            request->potential[0] = 42;
            assert_refused(rs_plan_run(plan, request), cause);
            assert_true(request->potential[0] == 42);
            values[places[p]] = kept;
        }
}

static void values_that_are_not_finite(void **state) {
    (void)state;
    const size_t counts[] = {1, 5, 13, 14, 15, 16, 17, 18, 70001};
    for (int dim = 1; dim <= 3; dim++)
        for (size_t c = 0; c < sizeof counts / sizeof *counts; c++) {
            const size_t count = counts[c];
            regsum_plan *plan = NULL;
            assert_ok(regsum_plan_create(&plan, (regsum_kernel){dim, 2, 0.1}));
            rs_cloud a = cloud_of(RS_CLOUD_UNIFORM, dim, count, 1),
                     b = cloud_of(RS_CLOUD_UNIFORM, dim, count, 2);
            rs_request self = rs_cloud_request(&a, NULL), apart = rs_cloud_request(&a, &b);
            self.potential = apart.potential = doubles(count);
            assert_spoilt_value_refused(plan, &self, a.x, count * dim, "position");
            assert_spoilt_value_refused(plan, &self, a.q, count, "weight");
            assert_spoilt_value_refused(plan, &apart, b.x, count * dim, "position");
            free(self.potential);
            rs_cloud_destroy(&a);
            rs_cloud_destroy(&b);
            regsum_plan_destroy(plan);
        }
}

static void bad_arguments(void **state) {
    (void)state;
    regsum_plan *plan = NULL;
    double x[2] = {0, 1}, out[2];
    assert_ok(regsum_plan_create(&plan, (regsum_kernel){1, 0, 0}));
    assert_refused(regsum_sum(NULL, 2, x, x, out, NULL), "NULL");
    assert_refused(regsum_sum(plan, 2, NULL, x, out, NULL), "NULL");
    assert_refused(regsum_sum(plan, 2, x, NULL, out, NULL), "NULL");
    assert_refused(regsum_sum_at(plan, 2, x, x, 1, NULL, out, NULL), "NULL");
    assert_refused(regsum_sum(plan, SIZE_MAX, x, x, out, NULL), "count");
    assert_refused(regsum_sum_weighted(plan, 2, x, (double[]){0, 1, NAN, 0}, out, NULL), "weight");
    assert_ok(regsum_sum(plan, 0, NULL, NULL, NULL, NULL));
    assert_ok(regsum_sum(plan, 2, x, x, NULL, NULL));
    regsum_plan_destroy(plan);
}

static void the_environment_overrides_auto_alone(void **state) {
    (void)state;
    const double x[2] = {0, 1};
    double out[2];
    regsum_plan *plan = NULL;
    setenv("REGSUM_VARIANT", "portable-tiles", 1);
    assert_ok(regsum_plan_create(&plan, (regsum_kernel){1, 0, 0}));
    assert_ok(regsum_sum(plan, 2, x, x, out, NULL));
    assert_string_equal(regsum_plan_variant(plan), "portable-tiles");
    regsum_plan_destroy(plan);

    setenv("REGSUM_VARIANT", "fastest", 1);
    assert_ok(regsum_plan_create(&plan, (regsum_kernel){1, 0, 0}));
    unsetenv("REGSUM_VARIANT");
    assert_refused(regsum_sum(plan, 2, x, x, out, NULL), "REGSUM_VARIANT");
    assert_refused(regsum_sum_at(plan, 2, x, x, 2, x, out, NULL), "REGSUM_VARIANT");
    assert_ok(regsum_plan_set_variant(plan, "reference"));
    assert_ok(regsum_sum(plan, 2, x, x, out, NULL));
    regsum_plan_destroy(plan);
}

static void auto_is_never_approximate_without_a_tolerance(void **state) {
    (void)state;
    for (int dim = 1; dim <= 3; dim++)
        for (size_t count = 1; count < 100000000; count *= 3) {
            const rs_problem problem = {
                {.kernel = {dim, 4, 0.01}}, 0, count, count, .self = true, .extent = 2};
            assert_ok(rs_variant_check(rs_default_choice(&problem).variant, dim, 0));
        }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bad_kernels),
        cmocka_unit_test(bad_settings),
        cmocka_unit_test(values_that_are_not_finite),
        cmocka_unit_test(bad_arguments),
        cmocka_unit_test(the_environment_overrides_auto_alone),
        cmocka_unit_test(auto_is_never_approximate_without_a_tolerance),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
