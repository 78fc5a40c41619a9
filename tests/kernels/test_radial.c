/* The free kernel of one pair, against MPFR and the check values of docs/mathematics.md. */
#include "kernels/exact/radial.h"
#include "kernels/exact/wide.h"
#include "kernels/mixture_oracle.h"
#include "kernels/scalar.h"
#include "support/test.h"
#include "validate/cloud.h"

static const int ORDERS[] = {0, 1, 2, 4, 10, 31, REGSUM_MAX_ORDER};
enum { ORDER_COUNT = sizeof ORDERS / sizeof *ORDERS };

static double bound_for(int order) {
    return (RS_EXTENDED ? 1 : 4 + sqrt(order)) * DBL_EPSILON;
}

static double power_of_ten(uint64_t *random, double least, double most) {
    return pow(10, least + (most - least) * rs_random_unit(random));
}

static void check_values(void **state) {
    (void)state;
    const double values[] = {0.137185766189635, 0.123689032555273, 0.145373328166646};
    const double derivatives[] = {-0.274022267877740, -0.413277111835084, -0.770843390017647};
    const double unscreened[] = {-0.499605984480475, -0.529053349813516, -0.878504132617259};
    const double seconds[] = {-0.009412004094392, 1.729746693134256, 5.729943165631012};
    for (int dim = 1; dim <= 3; dim++) {
        const rs_radial_terms screened = rs_exact_radial(dim, 4, 0.2, 2, 0.09);
        assert_close(screened.value, values[dim - 1], 5e-15);
        assert_close(0.3 * screened.slope, derivatives[dim - 1], 5e-15);
        const rs_pair_field plain = rs_exact_pair(dim, 4, 0.2, 0, (double[]){0.3, 0, 0});
        assert_close(plain.gradient[0], unscreened[dim - 1], 5e-15);
        assert_at_most(fabs(plain.hessian[0][0] - seconds[dim - 1]), 1e-14);
    }
}

/* Where rs_wide is double, rounding s moves the result by s of its own ulps. */
static void compare_with_oracle(int dim, int order, double eps, double kappa, double r2) {
    mpfr_t exact[3], exact_r2;
    mpfr_inits2(ORACLE_BITS, exact[0], exact[1], exact[2], exact_r2, (mpfr_ptr)NULL);
    mpfr_set_d(exact_r2, r2, MPFR_RNDN);
    oracle_radial(exact, dim, order, eps, kappa, exact_r2);
    const rs_radial_terms got = rs_exact_radial(dim, order, eps, kappa, r2);
    const rs_radial_terms plain = rs_exact_radial(dim, order, eps, 0, r2);
    const double s = RS_EXTENDED ? 0 : kappa * sqrt(r2 + eps * eps);
    const double terms[] = {got.value, got.slope, got.curvature};
    const double magnitudes[] = {fabs(got.value) + (dim == 1   ? sqrt(r2 + eps * eps) / 2
                                                    : dim == 2 ? 1 / (2 * M_PI)
                                                               : plain.value),
                                 -plain.slope, plain.curvature};
    for (int k = 0; k < 3; k++) {
        const double error = oracle_distance(terms[k], exact[k]);
        assert_at_most(error, bound_for(order) * magnitudes[k]);
        assert_at_most(error, bound_for(order) * fabs(terms[k]) * (1 + s));
    }
    mpfr_clears(exact[0], exact[1], exact[2], exact_r2, (mpfr_ptr)NULL);
}

static void screened_against_mpfr(void **state) {
    (void)state;
    for (int trial = 0; trial < 840; trial++) {
        uint64_t random = seeded(trial);
        const double length = power_of_ten(&random, -20, 20);
        const double eps = trial % 10 == 0 ? 0 : length * power_of_ten(&random, -2, 2);
        const double r = trial % 10 == 1 ? 0 : length;
        const double s = power_of_ten(&random, trial % 4 ? -1 : -9, trial % 8 < 6 ? 1 : 2.5);
        compare_with_oracle(1 + trial % 3, ORDERS[trial % ORDER_COUNT], eps, s / hypot(r, eps),
                            r * r);
    }
}

/* And a screening too weak to see changes the value by a constant at most. */
static void no_screening_is_the_series(void **state) {
    (void)state;
    for (int trial = 0; trial < 3 * 65 * 20; trial++) {
        uint64_t random = seeded(trial);
        const int dim = 1 + trial % 3, order = trial % 65;
        const double eps = trial % 7 ? 0.7 : 0, r2 = power_of_ten(&random, -4, 4);
        rs_series series;
        rs_series_init(&series, (regsum_kernel){dim, order, eps});
        const rs_radial_terms plain = rs_exact_radial(dim, order, eps, 0, r2);
        const double bound = (8 + order) * DBL_EPSILON;
        assert_close(plain.slope, rs_scalar_slope(&series, dim, r2), bound);
        assert_at_most(fabs(plain.value - rs_scalar_value(&series, dim, r2)),
                       bound * (fabs(plain.value) + (dim < 3)));
        const rs_radial_terms weak = rs_exact_radial(dim, order, eps, 1e-30, r2);
        assert_close(weak.slope, plain.slope, DBL_EPSILON);
        assert_close(weak.curvature, plain.curvature, DBL_EPSILON);
    }
}

/* Scaling by a power of two is exact, so the ends of the range must match its middle. */
static void extreme_lengths(void **state) {
    (void)state;
    const double kappas[] = {0, 1e-200, 1e-9, 1, 10, 1e4, 1e200};
    for (int trial = 0; trial < 3 * 2 * 7; trial++) {
        const int dim = 1 + trial % 3, shift = trial % 2 ? 332 : -332;
        const double kappa = kappas[trial % 7], x[] = {0.5, -1, 0.75};
        const double moved[] = {ldexp(x[0], shift), ldexp(x[1], shift), ldexp(x[2], shift)};
        for (int order = 0; order <= REGSUM_MAX_ORDER; order += 16) {
            const rs_pair_field unit = rs_exact_pair(dim, order, 1, kappa, x);
            const rs_pair_field far =
                rs_exact_pair(dim, order, ldexp(1, shift), ldexp(kappa, -shift), moved);
            if (dim != 2 || kappa > 0)
                assert_close(ldexp(far.value, (dim - 2) * shift), unit.value, DBL_EPSILON);
            assert_close(ldexp(far.gradient[0], (dim - 1) * shift), unit.gradient[0], DBL_EPSILON);
            assert_close(ldexp(far.hessian[0][0], dim * shift), unit.hessian[0][0], DBL_EPSILON);
        }
    }
    /* kappa r underflows, and overflows. */
    assert_close(rs_exact_radial(1, 0, 0, 1e-300, 1e-200).value, 0.5e300, 2 * DBL_EPSILON);
    assert_close(rs_exact_radial(2, 0, 0, 1e-300, 1e-200).value, 146.60557084966272, 1e-15);
    for (int dim = 1; dim <= 3; dim++) {
        const rs_radial_terms none = rs_exact_radial(dim, 64, 1e100, DBL_MAX, 1e200);
        assert_true(none.value == 0 && none.slope == 0 && none.curvature == 0);
    }
}

/* A singular kernel's long-range part is a regularized kernel. */
static void long_range_part(void **state) {
    (void)state;
    const double x[] = {0.3, 0.1, 0.2};
    for (int dim = 1; dim <= 3; dim++) {
        const rs_pair_field part = rs_exact_long_range(dim, 3, 0, 2, x, 0.5);
        const rs_pair_field whole = rs_exact_pair(dim, RS_LONG_RANGE_ORDER, 0.5, 2, x);
        assert_close(part.value, whole.value, DBL_EPSILON);
        assert_close(part.hessian[0][dim - 1], whole.hessian[0][dim - 1], DBL_EPSILON);
    }
}

static void transform_against_mpfr(void **state) {
    (void)state;
    mpfr_t exact[3], zero;
    mpfr_inits2(ORACLE_BITS, exact[0], exact[1], exact[2], zero, (mpfr_ptr)NULL);
    mpfr_set_si(zero, 0, MPFR_RNDN);
    for (int trial = 0; trial < 140; trial++) {
        uint64_t random = seeded(trial);
        const int order = ORDERS[trial % ORDER_COUNT];
        const double K = power_of_ten(&random, -50, 50), y = power_of_ten(&random, -3, 2.5);
        oracle_radial(exact, 0, order, y / K, K, zero);
        const double got = rs_exact_transform(order, y / K, K);
        assert_at_most(oracle_distance(got, exact[0]),
                       bound_for(order) * got * (RS_EXTENDED ? 1 : 1 + y));
    }
    mpfr_clears(exact[0], exact[1], exact[2], zero, (mpfr_ptr)NULL);
    assert_true(rs_exact_transform(4, 0, 2) == 0.25);
    assert_true(rs_exact_transform(4, 1e100, 1e300) == 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(check_values),
        cmocka_unit_test(screened_against_mpfr),
        cmocka_unit_test(no_screening_is_the_series),
        cmocka_unit_test(extreme_lengths),
        cmocka_unit_test(long_range_part),
        cmocka_unit_test(transform_against_mpfr),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
