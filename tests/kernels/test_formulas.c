/* The reference's formulas against known values and against each other. */
#include "kernels/reference.h"
#include "support/sums.h"

static rs_series series_of(int dim, int order, double eps) {
    rs_series series;
    rs_series_init(&series, (regsum_kernel){dim, order, eps});
    return series;
}

static void slopes_match_the_check_values(void **state) {
    (void)state;
    const double expected[] = {-0.499605984480475, -0.529053349813516, -0.878504132617259};
    for (int dim = 1; dim <= 3; dim++) {
        const rs_series series = series_of(dim, 4, 0.2);
        assert_close(0.3 * rs_reference_slope(&series, 0.09), expected[dim - 1], 2e-15);
    }
}

static void gradient_is_the_derivative_of_the_potential(void **state) {
    (void)state;
    const double h = 1e-4;
    for (int dim = 1; dim <= 3; dim++)
        for (int order = 0; order <= REGSUM_MAX_ORDER; order++)
            for (int step = 1; step <= 20; step++) {
                const rs_series series = series_of(dim, order, 0.5);
                const double r = 0.05 * step;
                double g[5];
                for (int k = 0; k < 5; k++)
                    g[k] = rs_reference_value(&series, pow(r + (k - 2) * h, 2));
                const double derivative = (g[0] - 8 * g[1] + 8 * g[3] - g[4]) / (12 * h);
                assert_close(r * rs_reference_slope(&series, r * r), derivative, 1e-9);
            }
}

/* Weights 2 and 3, a distance 2 apart along the last axis. */
static void two_bodies_have_the_textbook_field(void **state) {
    (void)state;
    const double pull[] = {0.5, 1 / (4 * M_PI), 1 / (16 * M_PI)};
    const double value[] = {-1, -M_LN2 / (2 * M_PI), 1 / (8 * M_PI)};
    for (int dim = 1; dim <= 3; dim++)
        for (int automatic = 0; automatic < 2; automatic++) {
            regsum_plan *plan = plan_for((regsum_kernel){dim, 7, 0}, rs_variant_at(0));
            if (automatic)
                assert_ok(regsum_plan_set_variant(plan, "auto"));
            double x[6] = {0}, gradient[6], potential[2];
            x[2 * dim - 1] = 2;
            assert_ok(regsum_sum(plan, 2, x, (double[]){2, 3}, gradient, potential));
            assert_close(gradient[dim - 1], 3 * pull[dim - 1], 1e-15);
            assert_close(gradient[2 * dim - 1], -2 * pull[dim - 1], 1e-15);
            assert_close(potential[0], 3 * value[dim - 1], 1e-15);
            assert_close(potential[1], 2 * value[dim - 1], 1e-15);
            regsum_plan_destroy(plan);
        }
}

static void coincident_bodies_see_g_at_zero_or_nothing(void **state) {
    (void)state;
    for (int softened = 0; softened < 2; softened++) {
        regsum_plan *plan = plan_for((regsum_kernel){3, 1, 0.5 * softened}, rs_variant_at(0));
        double gradient[6], potential[2];
        assert_ok(regsum_sum(plan, 2, (double[]){1, 2, 3, 1, 2, 3}, (double[]){1, 1}, gradient,
                             potential));
        assert_true(gradient[0] == 0 && gradient[5] == 0);
        assert_close(potential[0], softened * 1.5 / (2 * M_PI), 1e-15);
        regsum_plan_destroy(plan);
    }
}

static void far_radius_is_safe_and_tight(void **state) {
    (void)state;
    const double error = 1e-9;
    for (int dim = 1; dim <= 3; dim++)
        for (int order = 0; order <= REGSUM_MAX_ORDER; order++) {
            const rs_series series = series_of(dim, order, 1), singular = series_of(dim, 0, 0);
            const double r2 = pow(rs_series_far_radius(&series, series.order, error), 2),
                         inside = r2 / 2;
            assert_close(rs_reference_slope(&series, r2), rs_reference_slope(&singular, r2),
                         1.001 * error);
            const double value = rs_reference_value(&singular, r2);
            assert_at_most(fabs(rs_reference_value(&series, r2) - value),
                           1.001 * error * (fabs(value) + (dim == 2)));
            assert_at_most(error, 1 - rs_reference_slope(&series, inside) /
                                          rs_reference_slope(&singular, inside));
        }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(slopes_match_the_check_values),
        cmocka_unit_test(gradient_is_the_derivative_of_the_potential),
        cmocka_unit_test(two_bodies_have_the_textbook_field),
        cmocka_unit_test(coincident_bodies_see_g_at_zero_or_nothing),
        cmocka_unit_test(far_radius_is_safe_and_tight),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
