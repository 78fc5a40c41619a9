/* The free kernel in MPFR, by quadrature of its mixture of Gaussians. That shares no formula with
 * kernels/exact/radial.c: no Bessel function, and no recurrence. */
#ifndef REGSUM_TESTS_KERNELS_MIXTURE_ORACLE_H
#define REGSUM_TESTS_KERNELS_MIXTURE_ORACLE_H

#include <math.h>
#include <mpfr.h>

#ifndef ORACLE_BITS
#define ORACLE_BITS 113
#endif

/* Q(order + 1, eps^2 t) e^(-kappa^2 / 4t - r2 t) */
static inline void oracle_density(mpfr_t density, int order, double eps, double kappa, mpfr_t r2,
                                  mpfr_t t) {
    MPFR_DECL_INIT(x, ORACLE_BITS);
    MPFR_DECL_INIT(exponent, ORACLE_BITS);
    mpfr_mul_d(x, t, eps, MPFR_RNDN);
    mpfr_mul_d(x, x, eps, MPFR_RNDN);
    mpfr_set_si(density, 1, MPFR_RNDN);
    for (int l = order; l > 0; l--) {
        mpfr_mul(density, density, x, MPFR_RNDN);
        mpfr_div_si(density, density, l, MPFR_RNDN);
        mpfr_add_si(density, density, 1, MPFR_RNDN);
    }
    mpfr_d_div(exponent, kappa / 4, t, MPFR_RNDN);
    mpfr_mul_d(exponent, exponent, kappa, MPFR_RNDN);
    mpfr_add(exponent, exponent, x, MPFR_RNDN);
    mpfr_fma(exponent, r2, t, exponent, MPFR_RNDN);
    mpfr_neg(exponent, exponent, MPFR_RNDN);
    mpfr_exp(exponent, exponent, MPFR_RNDN);
    mpfr_mul(density, density, exponent, MPFR_RNDN);
}

/* G, A and B, to 1e-22 of themselves, for kappa > 0. At dim = 0 and r2 = 0, G is the transform at
 * K = kappa, for eps > 0. */
static inline void oracle_radial(mpfr_t terms[3], int dim, int order, double eps, double kappa,
                                 mpfr_t r2) {
    MPFR_DECL_INIT(root, ORACLE_BITS);
    MPFR_DECL_INIT(t, ORACLE_BITS);
    MPFR_DECL_INIT(term, ORACLE_BITS);
    const double rho = hypot(sqrt(mpfr_get_d(r2, MPFR_RNDN)), eps), s = kappa * rho;
    const double step = floor(1024 * M_PI / sqrt(2000 + 140 * (order + s))) / 1024; /* in ln root */
    const double first = log(kappa) - log(4 * (s + 70)) / 2;
    const double last = log(s + 80 + 3 * order) / 2 - log(rho);
    for (int k = 0; k < 3; k++)
        mpfr_set_si(terms[k], 0, MPFR_RNDN);
    for (int node = (int)floor(first / step); node * step < last; node++) {
        mpfr_set_d(root, node * step, MPFR_RNDN);
        mpfr_exp(root, root, MPFR_RNDN);
        mpfr_sqr(t, root, MPFR_RNDN);
        oracle_density(term, order, eps, kappa, r2, t);
        mpfr_pow_si(root, root, dim - 2, MPFR_RNDN);
        mpfr_mul(term, term, root, MPFR_RNDN);
        mpfr_mul_si(t, t, -2, MPFR_RNDN);
        for (int k = 0; k < 3; k++) {
            mpfr_add(terms[k], terms[k], term, MPFR_RNDN);
            mpfr_mul(term, term, t, MPFR_RNDN);
        }
    }
    mpfr_const_pi(root, MPFR_RNDN);
    mpfr_sqrt(root, root, MPFR_RNDN);
    mpfr_pow_si(root, root, -dim, MPFR_RNDN);
    mpfr_mul_d(root, root, step / 2, MPFR_RNDN);
    for (int k = 0; k < 3; k++)
        mpfr_mul(terms[k], terms[k], root, MPFR_RNDN);
}

/* |value - exact| */
static inline double oracle_distance(double value, mpfr_t exact) {
    MPFR_DECL_INIT(difference, ORACLE_BITS);
    mpfr_sub_d(difference, exact, value, MPFR_RNDN);
    return fabs(mpfr_get_d(difference, MPFR_RNDN));
}

#endif
