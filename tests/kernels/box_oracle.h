/* The periodic kernel in MPFR: the mixture's whole integral with nothing found in closed form, on
 * a fine grid over a range that is far too wide. */
#ifndef REGSUM_TESTS_KERNELS_BOX_ORACLE_H
#define REGSUM_TESTS_KERNELS_BOX_ORACLE_H

#include <stdbool.h>

/* The integral's ends cancel by up to 2^190. */
#define ORACLE_BITS 300
#include "kernels/mixture_oracle.h"

#define NUMBER(name) MPFR_DECL_INIT(name, ORACLE_BITS)

typedef struct {
    int dim, order;
    double eps, kappa, box[3], offset[3];
    bool skip_nearest;
} box_case;

/* How often each component differentiates along each axis. */
enum { ORACLE_COMPONENTS = 10 };
static const int DERIVATIVES[ORACLE_COMPONENTS][3] = {
    {0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {2, 0, 0},
    {1, 1, 0}, {1, 0, 1}, {0, 2, 0}, {0, 1, 1}, {0, 0, 2},
};

/* Adds e^(-t (x + shift period)^2), and its two derivatives. */
static inline void add_image(mpfr_t sums[3], mpfr_t t, double x, int shift, double period) {
    NUMBER(y);
    NUMBER(slope);
    NUMBER(bell);
    mpfr_set_d(y, period, MPFR_RNDN);
    mpfr_mul_si(y, y, shift, MPFR_RNDN);
    mpfr_add_d(y, y, x, MPFR_RNDN);
    mpfr_mul(slope, y, t, MPFR_RNDN);
    mpfr_neg(slope, slope, MPFR_RNDN);
    mpfr_mul(bell, slope, y, MPFR_RNDN);
    if (mpfr_cmp_si(bell, -1000) < 0)
        return;
    mpfr_exp(bell, bell, MPFR_RNDN);
    mpfr_mul_si(slope, slope, 2, MPFR_RNDN);
    mpfr_add(sums[0], sums[0], bell, MPFR_RNDN);
    mpfr_fma(sums[1], slope, bell, sums[1], MPFR_RNDN);
    mpfr_fms(y, slope, slope, t, MPFR_RNDN);
    mpfr_sub(y, y, t, MPFR_RNDN);
    mpfr_fma(sums[2], y, bell, sums[2], MPFR_RNDN);
}

/* sqrt(pi / t) / period: a Gaussian's mean over one periodic axis. */
static inline void axis_mean(mpfr_t mean, mpfr_t t, double period) {
    mpfr_const_pi(mean, MPFR_RNDN);
    mpfr_div(mean, mean, t, MPFR_RNDN);
    mpfr_sqrt(mean, mean, MPFR_RNDN);
    mpfr_div_d(mean, mean, period, MPFR_RNDN);
}

/* Adds the terms of wavenumber k = +-2 pi harmonic / period in the images' Fourier series. */
static inline void add_harmonic(mpfr_t sums[3], mpfr_t t, double x, int harmonic, double period) {
    NUMBER(k);
    NUMBER(amplitude);
    NUMBER(sine);
    NUMBER(cosine);
    mpfr_const_pi(k, MPFR_RNDN);
    mpfr_mul_si(k, k, 2 * harmonic, MPFR_RNDN);
    mpfr_div_d(k, k, period, MPFR_RNDN);
    mpfr_sqr(amplitude, k, MPFR_RNDN);
    mpfr_div(amplitude, amplitude, t, MPFR_RNDN);
    mpfr_div_si(amplitude, amplitude, -4, MPFR_RNDN);
    mpfr_exp(amplitude, amplitude, MPFR_RNDN);
    axis_mean(sine, t, period / 2);
    mpfr_mul(amplitude, amplitude, sine, MPFR_RNDN);
    mpfr_mul_d(sine, k, x, MPFR_RNDN);
    mpfr_sin_cos(sine, cosine, sine, MPFR_RNDN);
    mpfr_fma(sums[0], amplitude, cosine, sums[0], MPFR_RNDN);
    mpfr_mul(amplitude, amplitude, k, MPFR_RNDN);
    mpfr_neg(amplitude, amplitude, MPFR_RNDN);
    mpfr_fma(sums[1], amplitude, sine, sums[1], MPFR_RNDN);
    mpfr_mul(amplitude, amplitude, k, MPFR_RNDN);
    mpfr_fma(sums[2], amplitude, cosine, sums[2], MPFR_RNDN);
}

static inline void oracle_theta(mpfr_t sums[3], mpfr_t t, double x, double period) {
    const double spacing2 = mpfr_get_d(t, MPFR_RNDN) * period * period;
    for (int k = 0; k < 3; k++)
        mpfr_set_si(sums[k], 0, MPFR_RNDN);
    if (period == 0 || spacing2 > 2) {
        const int reach = period == 0 ? 0 : 1 + (int)sqrt(70 / spacing2);
        for (int shift = -reach; shift <= reach; shift++)
            add_image(sums, t, x, shift, period);
        return;
    }
    axis_mean(sums[0], t, period);
    for (int harmonic = 1; M_PI * M_PI * harmonic * harmonic < 70 * spacing2; harmonic++)
        add_harmonic(sums, t, x, harmonic, period);
}

/* Adds weight times the Gaussian's sum over the images of the box. Without screening, the value
 * diverges by a constant that the conventions fix. So it loses the Gaussian's mean over the box:
 * with every axis periodic as it is; with one axis free at r = eps = 0; with two at u = 1. */
static inline void add_gaussian(mpfr_t totals[ORACLE_COMPONENTS], const box_case *pair,
                                const double *box, mpfr_t t, mpfr_t weight, mpfr_t density) {
    NUMBER(term);
    NUMBER(mean);
    mpfr_t theta[3][3];
    int free_dims = 0;
    mpfr_set(mean, weight, MPFR_RNDN);
    for (int a = 0; a < pair->dim; a++) {
        mpfr_inits2(ORACLE_BITS, theta[a][0], theta[a][1], theta[a][2], (mpfr_ptr)NULL);
        oracle_theta(theta[a], t, pair->offset[a], box[a]);
        free_dims += box[a] == 0;
        if (box[a] > 0) {
            axis_mean(term, t, box[a]);
            mpfr_mul(mean, mean, term, MPFR_RNDN);
        }
    }
    if (pair->kappa == 0 && free_dims < 3) {
        mpfr_mul_si(term, t, free_dims == 2 ? -1 : 0, MPFR_RNDN);
        mpfr_exp(term, term, MPFR_RNDN);
        mpfr_mul(term, term, free_dims ? mean : density, MPFR_RNDN);
        if (!free_dims)
            mpfr_mul(term, term, mean, MPFR_RNDN);
        mpfr_sub(totals[0], totals[0], term, MPFR_RNDN);
    }
    for (int c = 0; c < ORACLE_COMPONENTS; c++) {
        mpfr_mul(term, weight, density, MPFR_RNDN);
        for (int a = 0; a < 3; a++)
            if (a < pair->dim)
                mpfr_mul(term, term, theta[a][DERIVATIVES[c][a]], MPFR_RNDN);
            else if (DERIVATIVES[c][a])
                mpfr_set_si(term, 0, MPFR_RNDN);
        mpfr_add(totals[c], totals[c], term, MPFR_RNDN);
    }
    for (int a = 0; a < pair->dim; a++)
        mpfr_clears(theta[a][0], theta[a][1], theta[a][2], (mpfr_ptr)NULL);
}

/* For lengths within a few powers of 1e6 of 1. */
static inline void oracle_box(mpfr_t totals[ORACLE_COMPONENTS], const box_case *pair) {
    NUMBER(t);
    NUMBER(weight);
    NUMBER(density);
    NUMBER(zero);
    mpfr_set_si(zero, 0, MPFR_RNDN);
    double shortest = 1, longest = fmax(1, pair->eps), u = pair->eps * pair->eps;
    for (int a = 0; a < pair->dim; a++) {
        shortest = fmin(shortest, pair->box[a] > 0 ? pair->box[a] : INFINITY);
        longest = fmax(longest, fmax(pair->box[a], fabs(pair->offset[a])));
        u += pair->offset[a] * pair->offset[a];
    }
    shortest = u > 0 ? fmin(shortest, sqrt(u)) : shortest;
    const double s = fmin(pair->kappa * longest, 60);
    const double step = floor(1024 * 2 * M_PI / sqrt(1600 + 120 * (pair->order + s))) / 1024;
    const double first = pair->kappa > 0 ? 2 * log(pair->kappa) - 7 : -2 * log(longest) - 88;
    const double last = -2 * log(shortest) + (pair->kappa > 0 ? 8 : 88);
    for (int c = 0; c < ORACLE_COMPONENTS; c++)
        mpfr_set_si(totals[c], 0, MPFR_RNDN);
    for (int node = (int)floor(first / step); node * step < last; node++) {
        mpfr_set_d(t, node * step, MPFR_RNDN);
        mpfr_exp(t, t, MPFR_RNDN);
        oracle_density(density, pair->order, pair->eps, pair->kappa, zero, t);
        axis_mean(weight, t, 1);
        mpfr_pow_si(weight, weight, -pair->dim, MPFR_RNDN);
        mpfr_div(weight, weight, t, MPFR_RNDN);
        mpfr_mul_d(weight, weight, step / 4, MPFR_RNDN);
        add_gaussian(totals, pair, pair->box, t, weight, density);
        if (pair->skip_nearest) {
            mpfr_neg(weight, weight, MPFR_RNDN);
            add_gaussian(totals, pair, (const double[]){0, 0, 0}, t, weight, density);
        }
    }
}

#endif
