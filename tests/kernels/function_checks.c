/* The exponential and the Bessel functions of one instruction set, lane by lane against MPFR. */
#include <fenv.h>
#include <float.h>
#include <mpfr.h>

#include "support/test.h"
#include "validate/cloud.h"

#include HEADER
#include "kernels/simd/bessel.h"

#define EPSILON (SINGLE ? FLT_EPSILON : DBL_EPSILON)
#define LARGEST (SINGLE ? FLT_MAX : DBL_MAX)

/* K's series cancels by e^2s. */
enum { BITS = 448 };
#define NUMBER(name) MPFR_DECL_INIT(name, BITS)

static double error_in_ulps(double value, mpfr_t exact) {
    NUMBER(error);
    mpfr_d_div(error, value, exact, MPFR_RNDN);
    mpfr_sub_si(error, error, 1, MPFR_RNDN);
    return fabs(mpfr_get_d(error, MPFR_RNDN)) / EPSILON;
}

/* Even in the logarithm. */
static vec lanes_between(uint64_t *random, double least, double most) {
    vec values = {0};
    for (int lane = 0; lane < LANES; lane++)
        values[lane] = (real)(least * pow(most / least, rs_random_unit(random)));
    return values;
}

static void exponential_against_mpfr(void **state) {
    (void)state;
    MPFR_DECL_INIT(exact, 128);
    for (int trial = 0; trial < 40000 / LANES; trial++) {
        uint64_t random = seeded(trial);
        const double rate = trial % 2 ? 1 : lanes_between(&random, 1e-9, 1e9)[0];
        const double least = trial % 8 < 2 ? 1e-20 : 1e-2;
        const vec x = lanes_between(&random, least / rate, 0.9999 * DECAY_LIMIT / rate);
        const vec decay = rate == 1 ? vec_exp_negative(x) : vec_decay(rate, x, DECAY_LIMIT);
        for (int lane = 0; lane < LANES; lane++) {
            mpfr_set_d(exact, x[lane], MPFR_RNDN);
            mpfr_mul_d(exact, exact, -rate, MPFR_RNDN);
            mpfr_exp(exact, exact, MPFR_RNDN);
            assert_at_most(error_in_ulps(decay[lane], exact), 2 + rate * x[lane]);
        }
    }
    assert_true(vec_exp_negative(vec_set(0))[0] == 1);
}

/* K0 = sum_k f_k (s/2)^2k / k!^2 with f_k = H_k - ln(s/2) - gamma, and s K1 = -s K0'. */
static void exact_bessel(mpfr_t k0, mpfr_t s_k1, double s) {
    NUMBER(factor);
    NUMBER(term);
    NUMBER(part);
    mpfr_set_d(part, s / 2, MPFR_RNDN);
    mpfr_log(part, part, MPFR_RNDN);
    mpfr_const_euler(factor, MPFR_RNDN);
    mpfr_add(factor, factor, part, MPFR_RNDN);
    mpfr_neg(factor, factor, MPFR_RNDN);
    mpfr_set_si(term, 1, MPFR_RNDN);
    mpfr_set(k0, factor, MPFR_RNDN);
    mpfr_set_si(s_k1, 1, MPFR_RNDN);
    for (long k = 1; mpfr_get_exp(term) > -100 - 1.5 * s; k++) {
        mpfr_mul_d(term, term, s, MPFR_RNDN);
        mpfr_mul_d(term, term, s, MPFR_RNDN);
        mpfr_div_si(term, term, 4 * k * k, MPFR_RNDN);
        mpfr_set_si(part, 1, MPFR_RNDN);
        mpfr_div_si(part, part, k, MPFR_RNDN);
        mpfr_add(factor, factor, part, MPFR_RNDN);
        mpfr_mul(part, term, factor, MPFR_RNDN);
        mpfr_add(k0, k0, part, MPFR_RNDN);
        mpfr_mul_si(part, part, -2 * k, MPFR_RNDN);
        mpfr_add(part, part, term, MPFR_RNDN);
        mpfr_add(s_k1, s_k1, part, MPFR_RNDN);
    }
}

static void compare_bessel(vec s) {
    NUMBER(exact_k0);
    NUMBER(exact_s_k1);
    vec k0, s_k1;
    vec_bessel_k(s, &k0, &s_k1);
    for (int lane = 0; lane < LANES; lane++) {
        exact_bessel(exact_k0, exact_s_k1, s[lane]);
        assert_at_most(error_in_ulps(k0[lane], exact_k0), 4 + 2 * s[lane]);
        assert_at_most(error_in_ulps(s_k1[lane], exact_s_k1), 4 + 2 * s[lane]);
    }
}

static void bessel_against_mpfr(void **state) {
    (void)state;
    for (int trial = 0; trial < 8000 / LANES; trial++) {
        const double least = trial % 8 ? 1e-5 : SINGLE ? 0x1p-63 : 0x1p-511;
        compare_bessel(lanes_between(&(uint64_t){seeded(trial)}, least, 0.9999 * BESSEL_LIMIT));
    }
}

/* A polynomial's error is largest at the ends of its piece, where log2(s^2) is half an integer. */
static void bessel_where_pieces_meet(void **state) {
    (void)state;
    for (int whole = -40; exp2(whole / 2.0 + 0.25) < BESSEL_LIMIT; whole++)
        for (int ulps = -8; ulps < 8; ulps += LANES)
            compare_bessel((1 + (vec_lane_numbers() + vec_set(ulps)) * vec_set(EPSILON)) *
                           vec_set(exp2(whole / 2.0 + 0.25)));
}

static void zero_from_the_limit(void **state) {
    (void)state;
    const double beyond[] = {1, 1.001, 1.1, 10, 1e6, 1e20, LARGEST / 1000, INFINITY};
    for (size_t k = 0; k < sizeof beyond / sizeof *beyond; k++) {
        vec k0, s_k1;
        assert_true(vec_exp_negative(vec_set(beyond[k] * DECAY_LIMIT))[0] == 0);
        assert_true(vec_decay(4, vec_set(beyond[k] * 10), 40)[0] == 0);
        vec_bessel_k(vec_set(beyond[k] * BESSEL_LIMIT), &k0, &s_k1);
        assert_true(k0[0] == 0 && s_k1[0] == 0);
        vec_bessel_k_of_square(vec_set(beyond[k] * 100), 10, &k0, &s_k1);
        assert_true(k0[0] == 0 && s_k1[0] == 0);
    }
}

/* Subnormal numbers cost some CPUs a hundred cycles each. */
static void nothing_underflows(void **state) {
    (void)state;
    for (int trial = 0; trial < 20000; trial++) {
        const double range = trial % 2 ? 1e3 : SINGLE ? 1e15 : 1e140;
        const volatile vec s = lanes_between(&(uint64_t){seeded(trial)}, 1 / range, range);
        vec k0, s_k1;
        feclearexcept(FE_UNDERFLOW);
        vec_bessel_k(s, &k0, &s_k1);
        const volatile vec results[] = {vec_exp_negative(s), k0, s_k1};
        assert_false(fetestexcept(FE_UNDERFLOW));
        for (int k = 0; k < 3; k++)
            assert_true(results[k][0] == 0 || isnormal(results[k][0]));
    }
}

int run_vector_checks(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(exponential_against_mpfr), cmocka_unit_test(bessel_against_mpfr),
        cmocka_unit_test(bessel_where_pieces_meet), cmocka_unit_test(zero_from_the_limit),
        cmocka_unit_test(nothing_underflows),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
