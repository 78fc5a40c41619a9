/* From u = r^2 + eps^2 to the screened kernel, with s = kappa sqrt(u). The sums are those of
 * series.h, and the results have the scales of radial.h. Include an instruction set's header first.
 */
#ifndef REGSUM_KERNELS_LOOPS_SCREENED_H
#define REGSUM_KERNELS_LOOPS_SCREENED_H

#include "kernels/loops/radial.h"
#include "kernels/simd/bessel.h"
#if DIM == 2 && !SINGLE
#include "kernels/simd/bessel_lookup.h"
#endif

INLINE double cutoff_of(const rs_tile_kernel *kernel) {
    return kernel->screening.cutoff < BESSEL_LIMIT ? kernel->screening.cutoff : BESSEL_LIMIT;
}

/* 2D */
INLINE vec s2_of(const rs_tile_kernel *kernel, vec u) {
    return u * vec_set(kernel->screening.kappa * kernel->screening.kappa);
}

/* The gradient of order 0 needs no polynomial, and in 2D no K0. */
INLINE bool is_bare_gradient(const rs_tile_kernel *kernel) {
    return kernel->order == 0 && !kernel->with_potential && !kernel->with_hessian;
}

/* What the sums are made of. A function of s is 0 from the cutoff on. */
typedef struct {
    vec z[GROUP];
    vec s[GROUP], root_z[GROUP], decay[GROUP]; /* 1D and 3D; the decay is exp(-s) */
    vec s2[GROUP], k0[GROUP], s_k1[GROUP];     /* 2D */
} screened_factors;

/* 1D and 3D. s is held to the cutoff, so that nothing overflows. */
INLINE void find_decay(const rs_tile_kernel *kernel, loop_config config, int m, vec u, vec power,
                       screened_factors *f) {
    const double cutoff = cutoff_of(kernel), rate = kernel->screening.kappa * power_scale(config);
    const vec length = vec_min(u * power, vec_set(cutoff / rate));
    f->s[m] = length * vec_set(rate);
    f->decay[m] = vec_decay(rate, length, cutoff);
    f->root_z[m] = power * vec_set(sqrt(kernel->softening) * power_scale(config));
    f->z[m] = f->root_z[m] * f->root_z[m];
}

/* One of the sums, less the decay. Only the curvature has a term in s^2. */
INLINE void screened_sum(const rs_tile_kernel *kernel, const rs_screened_sum *terms, bool with_s2,
                         const screened_factors *f, vec sum[GROUP]) {
    const vec of_s2 = vec_set(terms->of_s2);
    vec halves[2][GROUP];
    if (DIM == 2)
        horner_twice(terms->first, terms->second, 1, kernel->order, f->z, halves);
    else /* the even and the odd powers of sqrt(z) */
        horner_twice(terms->first, terms->first + 1, 2, kernel->order, f->z, halves);
    unrolled_for (int m = 0; m < GROUP; m++)
        if (DIM == 2)
            sum[m] = vec_fma(with_s2 ? vec_fma(of_s2, f->s2[m], halves[0][m]) : halves[0][m],
                             f->k0[m], halves[1][m] * f->s_k1[m]);
        else
            sum[m] = vec_fma(with_s2 ? vec_fma(of_s2, f->s[m], vec_set(terms->of_s))
                                     : vec_set(terms->of_s),
                             f->s[m], vec_fma(halves[1][m], f->root_z[m], halves[0][m]));
}

/* In 1D the value is multiplied by kappa, since 1 / kappa could overflow. */
INLINE vec screened_value(const rs_tile_kernel *kernel, loop_config config,
                          const screened_factors *f, int m, vec power, vec sum) {
    if (DIM == 1)
        return vec_fma(f->s[m], sum, vec_set(-1)) * f->decay[m] * vec_set(1 / power_scale(config));
    return DIM == 2 ? sum + vec_set(kernel->log_offset) : sum * f->decay[m] * power;
}

/* `bare` is is_bare_gradient, as a constant. */
INLINE void screened_kernels(const rs_tile_kernel *kernel, loop_config config, bool bare,
                             const screened_factors *f, const vec power[GROUP],
                             group_kernels *out) {
    const rs_screened_series *series = kernel->screening.series;
    vec gradient[GROUP], sum[GROUP];
    if (bare)
        unrolled_for (int m = 0; m < GROUP; m++)
            gradient[m] = DIM == 1 ? vec_set(1) : DIM == 2 ? f->s_k1[m] : f->s[m] + vec_set(1);
    else
        screened_sum(kernel, &series->gradient, false, f, gradient);
    unrolled_for (int m = 0; m < GROUP; m++)
        out->slope[m] =
            bare_slope(config, power[m]) * gradient[m] * (DIM == 2 ? vec_set(1) : f->decay[m]);

    if (config.hessian) {
        const vec least = vec_set(SINGLE ? 0x1p-126 : 0x1p-1022); /* in 2D both sums may be 0 */
        screened_sum(kernel, &series->curvature, true, f, sum);
        unrolled_for (int m = 0; m < GROUP; m++)
            out->ratio[m] = inverse_of(power[m]) * vec_set(inverse_scale(config)) *
                            (sum[m] / vec_max(gradient[m], least));
    }
    if (config.potential) {
        screened_sum(kernel, &series->potential, false, f, sum);
        unrolled_for (int m = 0; m < GROUP; m++)
            out->value[m] = screened_value(kernel, config, f, m, power[m], sum[m]);
    }
}

/* Roughly the multiplies and FMAs that screening adds to a pair. */
INLINE double screened_multiplies(const rs_tile_kernel *kernel) {
    const int exponential = SINGLE ? 8 : TABLES_IN_REGISTERS ? 9 : 13;
    const int bessel = kernel->screening.table ? 8 * (2 - is_bare_gradient(kernel)) : 48;
    return (DIM == 2 ? bessel : exponential) + 4 + kernel->order;
}

#endif
