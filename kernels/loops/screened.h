/* From u = r^2 + eps^2 to the screened kernel, with s = kappa sqrt(u). The sums are those of
 * series.h, and the results have the scales of radial.h. Include an instruction set's header first.
 */
#ifndef REGSUM_KERNELS_LOOPS_SCREENED_H
#define REGSUM_KERNELS_LOOPS_SCREENED_H

#include "kernels/loops/radial.h"
#include "kernels/simd/bessel.h"

/* What the sums are made of. Each function of s is 0 from the cutoff on. */
typedef struct {
    vec w[GROUP]; /* sqrt(z), or in 2D z */
    /* 1D and 3D: s = rate x length, held to the cutoff so that nothing overflows, and exp(-s). */
    double rate;
    vec length[GROUP], decay[GROUP];
    vec s2[GROUP], k0[GROUP], s_k1[GROUP]; /* 2D */
} screened_factors;

INLINE void find_factors(const rs_tile_kernel *kernel, loop_config config, const vec u[GROUP],
                         const vec power[GROUP], screened_factors *f) {
    const double kappa = kernel->screening.kappa, scale = power_scale(config);
    const double cutoff =
        kernel->screening.cutoff < BESSEL_LIMIT ? kernel->screening.cutoff : BESSEL_LIMIT;
    f->rate = kappa * scale;
    unrolled_for (int m = 0; m < GROUP; m++)
        if (DIM == 2) {
            f->w[m] = power[m] * vec_set(kernel->softening);
            f->s2[m] = u[m] * vec_set(kappa * kappa);
            vec_bessel_k_of_square(f->s2[m], cutoff, &f->k0[m], &f->s_k1[m]);
        } else {
            f->w[m] = power[m] * vec_set(sqrt(kernel->softening) * scale);
            f->length[m] = vec_min(u[m] * power[m], vec_set(cutoff / f->rate));
            f->decay[m] = vec_decay(f->rate, f->length[m], cutoff);
            const vec s = f->length[m] * vec_set(f->rate);
            f->s2[m] = s * s;
        }
}

/* One quantity's sum, less the decay. Only the curvature has a term in s^2, and the 2D gradient of
 * order 0 is s K1 alone. */
INLINE void screened_sum(const rs_tile_kernel *kernel, loop_config config, regsum_quantity quantity,
                         const screened_factors *f, vec sum[GROUP]) {
    const rs_screened_series *series = kernel->screening.series;
    const rs_screened_sum *terms = quantity == REGSUM_POTENTIAL  ? &series->potential
                                   : quantity == REGSUM_GRADIENT ? &series->gradient
                                                                 : &series->curvature;
    const int order = order_of(kernel, config);
    const vec of_s = vec_set(terms->of_s * f->rate), of_s2 = vec_set(terms->of_s2);
    vec second[GROUP];
    horner(terms->first, DIM == 2 ? order : 2 * order, f->w, sum);
    if (DIM == 2)
        horner(terms->second, order, f->w, second);
    unrolled_for (int m = 0; m < GROUP; m++) {
        if (quantity == REGSUM_HESSIAN)
            sum[m] = vec_fma(of_s2, f->s2[m], sum[m]);
        if (DIM != 2)
            sum[m] = vec_fma(of_s, f->length[m], sum[m]);
        else if (quantity == REGSUM_GRADIENT && config.order == 0)
            sum[m] = f->s_k1[m];
        else
            sum[m] = vec_fma(sum[m], f->k0[m], second[m] * f->s_k1[m]);
    }
}

/* In 1D the value is multiplied by kappa, since 1 / kappa could overflow. */
INLINE vec screened_value(const rs_tile_kernel *kernel, loop_config config,
                          const screened_factors *f, int m, vec power, vec sum) {
    if (DIM == 2)
        return sum + vec_set(kernel->log_offset);
    const vec s = f->length[m] * vec_set(f->rate);
    return f->decay[m] * (DIM == 1 ? vec_fma(s, sum, vec_set(-1)) * vec_set(1 / power_scale(config))
                                   : sum * power);
}

INLINE void screened_radial(const rs_tile_kernel *kernel, loop_config config, const vec u[GROUP],
                            const vec seed[GROUP], group_kernels *out) {
    vec power[GROUP], gradient[GROUP], sum[GROUP];
    screened_factors f;
    unrolled_for (int m = 0; m < GROUP; m++)
        power[m] = power_of(config, m, u[m], seed[m]);
    find_factors(kernel, config, u, power, &f);
    screened_sum(kernel, config, REGSUM_GRADIENT, &f, gradient);
    unrolled_for (int m = 0; m < GROUP; m++)
        out->slope[m] =
            bare_slope(config, power[m]) * (DIM == 2 ? gradient[m] : gradient[m] * f.decay[m]);

    if (config.hessian) {
        /* The Bessel functions are 0 past their limit. */
        const vec least = vec_set(SINGLE ? 0x1p-126 : 0x1p-1022);
        screened_sum(kernel, config, REGSUM_HESSIAN, &f, sum);
        unrolled_for (int m = 0; m < GROUP; m++)
            out->ratio[m] = inverse_of(power[m]) * vec_set(inverse_scale(config)) *
                            (sum[m] / vec_max(gradient[m], least));
    }
    if (config.potential) {
        screened_sum(kernel, config, REGSUM_POTENTIAL, &f, sum);
        unrolled_for (int m = 0; m < GROUP; m++)
            out->value[m] = screened_value(kernel, config, &f, m, power[m], sum[m]);
    }
}

/* Roughly the multiplies and FMAs that screening adds to a pair. */
INLINE double screened_multiplies(const rs_tile_kernel *kernel) {
    const int exponential = SINGLE ? 8 : TABLES_IN_REGISTERS ? 9 : 13, terms = SINGLE ? 6 : 12;
    const bool needs_k0 = kernel->order > 0 || kernel->with_potential || kernel->with_hessian;
    return exponential + 4 + kernel->order + (DIM == 2 ? terms * (2 + needs_k0) : 0);
}

#endif
