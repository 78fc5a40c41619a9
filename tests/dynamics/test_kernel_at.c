/* The kernel at a radius, and its smoothing error, each against its definition. */
#include "support/test.h"

static const int orders[] = {0, 1, 4, 10, 64};
enum { ORDERS = sizeof orders / sizeof *orders };

static double derivative_at(regsum_kernel kernel, double radius) {
    double derivative;
    assert_ok(regsum_kernel_at(kernel, radius, NULL, &derivative, NULL));
    return derivative;
}

static double screened_derivative_at(regsum_kernel kernel, double kappa, double radius) {
    double derivative;
    assert_ok(regsum_screened_kernel_at(kernel, kappa, radius, NULL, &derivative, NULL));
    return derivative;
}

static void the_derivative_has_its_check_values(void **state) {
    (void)state;
    const double expected[] = {-0.499605984480475, -0.529053349813516, -0.878504132617259};
    for (int dim = 1; dim <= 3; dim++)
        assert_close(derivative_at((regsum_kernel){dim, 4, 0.2}, 0.3), expected[dim - 1], 2e-15);
}

static void differences_give_the_derivative_and_the_laplacian(void **state) {
    (void)state;
    const double r = 0.03, h = 1e-6;
    for (int i = 0; i < 3 * ORDERS; i++) {
        const regsum_kernel kernel = {i / ORDERS + 1, orders[i % ORDERS], 0.2};
        double below, above, derivative, laplacian;
        assert_ok(regsum_kernel_at(kernel, r - h, &below, NULL, NULL));
        assert_ok(regsum_kernel_at(kernel, r + h, &above, NULL, NULL));
        assert_ok(regsum_kernel_at(kernel, r, NULL, &derivative, &laplacian));
        const double second =
            (derivative_at(kernel, r + h) - derivative_at(kernel, r - h)) / (2 * h);
        assert_close((above - below) / (2 * h), derivative, 1e-7);
        assert_close(second + (kernel.dim - 1) * derivative / r, laplacian, 1e-7);
    }
}

/* Simpson's rule on S r^(d-1) |G' - the singular G'|. */
static double smoothing_error_by_quadrature(regsum_kernel kernel, double radius) {
    const int panels = 20000;
    const double area = -regsum_gravity_coupling(kernel.dim, 1);
    double sum = 0;
    for (int i = 0; i <= panels; i++) {
        const double r = radius * i / panels;
        const double weight = i == 0 || i == panels ? 1 : 2 + 2 * (i % 2);
        sum += weight * (1 + area * pow(r, kernel.dim - 1) * derivative_at(kernel, r));
    }
    return sum * radius / panels / 3;
}

static void the_smoothing_error_is_its_integral(void **state) {
    (void)state;
    const double radii[] = {1e-6, 0.05, 0.3, 2};
    for (int i = 0; i < 3 * ORDERS; i++) {
        const regsum_kernel kernel = {i / ORDERS + 1, orders[i % ORDERS], 0.2};
        double error, eps;
        for (size_t k = 0; k < sizeof radii / sizeof *radii; k++) {
            assert_ok(regsum_smoothing_error(kernel, radii[k], &error));
            assert_close(error, smoothing_error_by_quadrature(kernel, radii[k]), 1e-9);
        }
        assert_ok(regsum_eps_for_smoothing_error(kernel.dim, kernel.order, error, 2, &eps));
        assert_close(eps, kernel.eps, 1e-13);

        const double all_space = kernel.eps * tgamma((kernel.dim + 1) / 2.0) *
                                 tgamma(kernel.order + 0.5) / tgamma(kernel.dim / 2.0) /
                                 tgamma(kernel.order + 1);
        assert_ok(regsum_smoothing_error(kernel, INFINITY, &error));
        assert_close(error, all_space, 1e-13);
        assert_ok(regsum_smoothing_error(kernel, 1e15, &error));
        assert_close(error, all_space, 1e-13);
    }
}

static void the_screened_kernel_has_its_check_values(void **state) {
    (void)state;
    const double values[] = {0.137185766189635, 0.123689032555273, 0.145373328166646};
    const double derivatives[] = {-0.274022267877740, -0.413277111835084, -0.770843390017647};
    for (int dim = 1; dim <= 3; dim++) {
        double value, derivative, laplacian;
        assert_ok(regsum_screened_kernel_at((regsum_kernel){dim, 4, 0.2}, 2, 0.3, &value,
                                            &derivative, NULL));
        assert_close(value, values[dim - 1], 5e-15);
        assert_close(derivative, derivatives[dim - 1], 5e-15);
        assert_ok(regsum_screened_kernel_at((regsum_kernel){dim, 4, 0}, 2, 0.3, &value, NULL,
                                            &laplacian));
        assert_close(laplacian, 4 * value, 1e-15);
        assert_ok(regsum_screened_kernel_at((regsum_kernel){dim, 64, 1}, 1e300, 1e100, &value,
                                            &derivative, &laplacian));
        assert_true(value == 0 && derivative == 0 && laplacian == 0);
    }
}

static void differences_give_the_screened_laplacian(void **state) {
    (void)state;
    const double r = 0.03, h = 1e-6, kappas[] = {1e-9, 2, 30};
    for (int i = 0; i < 3 * 3 * ORDERS; i++) {
        const regsum_kernel kernel = {i / ORDERS % 3 + 1, orders[i % ORDERS], 0.2};
        const double kappa = kappas[i / ORDERS / 3];
        double derivative, laplacian;
        assert_ok(regsum_screened_kernel_at(kernel, kappa, r, NULL, &derivative, &laplacian));
        const double second = (screened_derivative_at(kernel, kappa, r + h) -
                               screened_derivative_at(kernel, kappa, r - h)) /
                              (2 * h);
        assert_close(second + (kernel.dim - 1) * derivative / r, laplacian, 1e-7);
    }
}

/* The midpoint rule in v, with r = radius v^4 to smooth the logarithm of 2D. */
static double screened_error_by_quadrature(regsum_kernel kernel, double kappa, double radius) {
    const int panels = 4000;
    const regsum_kernel singular = {kernel.dim, 0, 0};
    double sum = 0;
    for (int i = 0; i < panels; i++) {
        const double v = (i + 0.5) / panels, r = radius * pow(v, 4);
        sum += 4 * r / v * pow(r, kernel.dim - 1) *
               fabs(screened_derivative_at(kernel, kappa, r) -
                    screened_derivative_at(singular, kappa, r));
    }
    return -regsum_gravity_coupling(kernel.dim, 1) * sum / panels;
}

static void the_screened_smoothing_error_is_its_integral(void **state) {
    (void)state;
    const double radii[] = {1e-6, 0.3, 2}, limits[] = {1, M_PI / 2, 2};
    for (int i = 0; i < 3 * ORDERS; i++) {
        const regsum_kernel kernel = {i / ORDERS + 1, orders[i % ORDERS], 0.2};
        double error, unscreened, eps;
        for (size_t k = 0; k < sizeof radii / sizeof *radii; k++) {
            assert_ok(regsum_screened_smoothing_error(kernel, 1e-30, radii[k], &error));
            assert_ok(regsum_smoothing_error(kernel, radii[k], &unscreened));
            assert_close(error, unscreened, 1e-13);
            assert_ok(regsum_screened_smoothing_error(kernel, 7, radii[k], &error));
            assert_close(error, screened_error_by_quadrature(kernel, 7, radii[k]), 1e-7);
        }
        assert_ok(
            regsum_eps_for_screened_smoothing_error(kernel.dim, kernel.order, 7, error, 2, &eps));
        assert_close(eps, kernel.eps, 1e-13);

        const double limit = limits[kernel.dim - 1];
        assert_ok(regsum_screened_smoothing_error(kernel, 1e200, INFINITY, &error));
        assert_close(error, limit / 1e200, 1e-14);
        assert_int_equal(regsum_eps_for_screened_smoothing_error(kernel.dim, kernel.order, 1,
                                                                 1.1 * limit, INFINITY, &eps),
                         REGSUM_ERROR_UNREACHABLE);
        assert_ok(regsum_screened_smoothing_error((regsum_kernel){kernel.dim, 4, 0}, 7, 1, &error));
        assert_true(error == 0);
    }
}

static void a_bad_screening_is_refused(void **state) {
    (void)state;
    const regsum_kernel kernel = {3, 2, 0.1};
    const double bad[] = {-1, NAN, INFINITY};
    double out;
    for (int k = 0; k < 3; k++) {
        assert_int_equal(regsum_screened_kernel_at(kernel, bad[k], 1, &out, NULL, NULL),
                         REGSUM_ERROR_SCREENING);
        assert_int_equal(regsum_screened_smoothing_error(kernel, bad[k], 1, &out),
                         REGSUM_ERROR_SCREENING);
        assert_int_equal(regsum_eps_for_screened_smoothing_error(3, 2, bad[k], 0.1, 1, &out),
                         REGSUM_ERROR_SCREENING);
    }
}

static void impossible_requests_are_refused(void **state) {
    (void)state;
    double out;
    const regsum_kernel singular = {3, 2, 0};
    assert_int_equal(regsum_kernel_at(singular, 0, &out, NULL, NULL), REGSUM_ERROR_RADIUS);
    assert_int_equal(regsum_kernel_at(singular, -1, &out, NULL, NULL), REGSUM_ERROR_RADIUS);
    assert_int_equal(regsum_kernel_at(singular, NAN, &out, NULL, NULL), REGSUM_ERROR_RADIUS);
    assert_int_equal(regsum_eps_for_smoothing_error(4, 0, 0.1, 1, &out), REGSUM_ERROR_DIMENSION);
    assert_int_equal(regsum_eps_for_smoothing_error(3, 0, 0.1, 0, &out), REGSUM_ERROR_RADIUS);
    assert_int_equal(regsum_eps_for_smoothing_error(3, 0, 1, 1, &out), REGSUM_ERROR_UNREACHABLE);
    assert_int_equal(regsum_eps_for_smoothing_error(3, 0, -1, 1, &out), REGSUM_ERROR_UNREACHABLE);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_derivative_has_its_check_values),
        cmocka_unit_test(differences_give_the_derivative_and_the_laplacian),
        cmocka_unit_test(the_smoothing_error_is_its_integral),
        cmocka_unit_test(the_screened_kernel_has_its_check_values),
        cmocka_unit_test(differences_give_the_screened_laplacian),
        cmocka_unit_test(the_screened_smoothing_error_is_its_integral),
        cmocka_unit_test(a_bad_screening_is_refused),
        cmocka_unit_test(impossible_requests_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
