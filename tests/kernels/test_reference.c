/* The reference against 200-bit arithmetic. The oracle follows the paper's binomial form, so it
 * shares neither coefficients nor Horner's rule with the code under test. */
#include <mpfr.h>

#include "kernels/reference.h"
#include "support/sums.h"

enum { BITS = 200 };

/* G = c sum_l binom(p, l) (-eps^2)^l u^(p - l), with p = 1 - d/2; in 2D the logarithm's series.
 * slope = 2 dG/du. */
static void exact_kernel(regsum_kernel kernel, mpfr_t r2, mpfr_t value, mpfr_t slope) {
    mpfr_t u, z, term, piece;
    mpfr_inits2(BITS, u, z, term, piece, (mpfr_ptr)NULL);
    mpfr_set_d(z, kernel.eps, MPFR_RNDN);
    mpfr_sqr(z, z, MPFR_RNDN);
    mpfr_add(u, r2, z, MPFR_RNDN);
    mpfr_div(z, z, u, MPFR_RNDN);

    const double p = 1 - kernel.dim / 2.0;
    mpfr_set_d(piece, p, MPFR_RNDN);
    mpfr_pow(term, u, piece, MPFR_RNDN);
    if (kernel.dim == 2) {
        mpfr_log(value, u, MPFR_RNDN);
        mpfr_neg(value, value, MPFR_RNDN);
        mpfr_set_si(slope, -1, MPFR_RNDN);
    } else {
        mpfr_set(value, term, MPFR_RNDN);
        mpfr_mul_d(slope, term, p, MPFR_RNDN);
    }
    for (int l = 1; l <= kernel.order; l++) {
        mpfr_mul(term, term, z, MPFR_RNDN);
        mpfr_mul_d(term, term, kernel.dim == 2 && l == 1 ? 1 : l - 1 - p, MPFR_RNDN);
        mpfr_div_si(term, term, l, MPFR_RNDN);
        mpfr_add(value, value, term, MPFR_RNDN);
        mpfr_mul_d(piece, term, p - l, MPFR_RNDN);
        mpfr_add(slope, slope, piece, MPFR_RNDN);
    }

    mpfr_const_pi(piece, MPFR_RNDN);
    mpfr_mul_si(piece, piece, 4, MPFR_RNDN);
    if (kernel.dim == 1)
        mpfr_set_si(piece, -2, MPFR_RNDN);
    mpfr_div(value, value, piece, MPFR_RNDN);
    mpfr_div(slope, slope, piece, MPFR_RNDN);
    mpfr_mul_si(slope, slope, 2, MPFR_RNDN);
    mpfr_div(slope, slope, u, MPFR_RNDN);
    mpfr_clears(u, z, term, piece, (mpfr_ptr)NULL);
}

/* sums[0..2] gain particle k's gradient at j, and sums[3] its potential. */
static void add_exact_pair(regsum_kernel kernel, const rs_cloud *cloud, size_t j, size_t k,
                           mpfr_t *sums) {
    mpfr_t offset[3], r2, value, slope;
    mpfr_inits2(BITS, offset[0], offset[1], offset[2], r2, value, slope, (mpfr_ptr)NULL);
    mpfr_set_si(r2, 0, MPFR_RNDN);
    for (int a = 0; a < kernel.dim; a++) {
        mpfr_set_d(offset[a], cloud->x[j * kernel.dim + a], MPFR_RNDN);
        mpfr_sub_d(offset[a], offset[a], cloud->x[k * kernel.dim + a], MPFR_RNDN);
        mpfr_fma(r2, offset[a], offset[a], r2, MPFR_RNDN);
    }
    if (!mpfr_zero_p(r2) || kernel.eps > 0) {
        exact_kernel(kernel, r2, value, slope);
        mpfr_mul_d(slope, slope, cloud->q[k], MPFR_RNDN);
        mpfr_mul_d(value, value, cloud->q[k], MPFR_RNDN);
        for (int a = 0; a < kernel.dim; a++)
            mpfr_fma(sums[a], slope, offset[a], sums[a], MPFR_RNDN);
        mpfr_add(sums[3], sums[3], value, MPFR_RNDN);
    }
    mpfr_clears(offset[0], offset[1], offset[2], r2, value, slope, (mpfr_ptr)NULL);
}

/* The reference may use up at most half of the bound that it holds the variants to. */
static void check_particle(regsum_kernel kernel, const rs_cloud *cloud, size_t j) {
    mpfr_t sums[4];
    for (int i = 0; i < 4; i++) {
        mpfr_init2(sums[i], BITS);
        mpfr_set_si(sums[i], 0, MPFR_RNDN);
    }
    for (size_t k = 0; k < cloud->count; k++)
        if (k != j)
            add_exact_pair(kernel, cloud, j, k, sums);

    rs_series series;
    rs_series_init(&series, kernel);
    const rs_request request = rs_cloud_request(cloud, NULL);
    const rs_field field = rs_reference_field(&series, &request, j);
    double errors[4];
    for (int i = 0; i < 4; i++) {
        mpfr_sub_d(sums[i], sums[i], i < 3 ? field.gradient[i] : field.potential, MPFR_RNDN);
        errors[i] = fabs(mpfr_get_d(sums[i], MPFR_RNDN));
        mpfr_clear(sums[i]);
    }
    assert_at_most(hypot(hypot(errors[0], errors[1]), errors[2]),
                   rs_gradient_bound(kernel.order, 0) / 2 * field.gradient_scale);
    assert_at_most(errors[3], rs_potential_bound(0) / 2 * field.potential_scale);
}

static void reference_matches_mpfr(void **state) {
    (void)state;
    const int orders[] = {0, 1, 2, 4, 10, 33, 64};
    const double widths[] = {0, 0.02, 3};
    for (int dim = 1; dim <= 3; dim++)
        for (int kind = 0; kind < RS_CLOUD_KINDS; kind++) {
            rs_cloud cloud = cloud_of(kind, dim, 24, 1);
            for (size_t o = 0; o < sizeof orders / sizeof *orders; o++)
                for (size_t w = 0; w < sizeof widths / sizeof *widths; w++)
                    for (size_t j = o; j < cloud.count; j += 11)
                        check_particle((regsum_kernel){dim, orders[o], widths[w] * cloud.length},
                                       &cloud, j);
            rs_cloud_destroy(&cloud);
        }
}

/* Equal terms round alike, so a plain sum of this many would be far out. */
static void a_long_sum_is_compensated(void **state) {
    (void)state;
    rs_cloud cloud = cloud_of(RS_CLOUD_UNIFORM, 1, 20000, 1);
    for (size_t k = 0; k < cloud.count; k++)
        cloud.q[k] = 0.1;
    cloud.x[0] = -2;
    check_particle((regsum_kernel){1, 0, 0}, &cloud, 0);
    rs_cloud_destroy(&cloud);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reference_matches_mpfr),
        cmocka_unit_test(a_long_sum_is_compensated),
    };
    const int failed = cmocka_run_group_tests(tests, NULL, NULL);
    mpfr_free_cache();
    return failed;
}
