/* From u = r^2 + eps^2 to the kernel, for a few vectors at a time. The formulas are those of
 * series.h, less their constant factors. Include an instruction set's header first. */
#ifndef REGSUM_KERNELS_LOOPS_RADIAL_H
#define REGSUM_KERNELS_LOOPS_RADIAL_H

#include "kernels/tile.h"

#include "kernels/loops/power.h"

/* Vectors in flight together: enough to hide latency, few enough for 16 registers. Small sums find
 * the kernel in a pass of its own, which has room for more. */
enum { GROUP = SMALL ? 6 : 3 };

enum { ANY_ORDER = -1 };

/* What a loop is compiled for. Every member is a constant where the loop is inlined, except as
 * noted. */
typedef struct {
    rs_radial radial;
    int order; /* or ANY_ORDER: the kernel's */
    bool potential, hessian, widths;
    bool rows_receive, columns_receive;
    /* These two leave the sides to run time, and the general loop the outputs and widths too. */
    bool several_sets, general;
} loop_config;

/* The kernel of each member of a group, over its scale. With A and B as in series.h, */
typedef struct {
    vec slope[GROUP]; /* A = G'(r) / r */
    vec value[GROUP]; /* G(r), with the potential */
    vec ratio[GROUP]; /* -B / A, with the Hessian. It has no scale, and unlike B cannot overflow. */
} group_kernels;

enum {
    WEIGHT = DIM,   /* where a particle's weight follows its position */
    POTENTIAL = DIM /* where the potential follows the gradient */
};

#define NOT_INLINED static __attribute__((noinline))

INLINE loop_config with_sides(loop_config config, bool rows, bool columns) {
    config.rows_receive = rows;
    config.columns_receive = columns;
    return config;
}

INLINE loop_config with_order(loop_config config, int order) {
    config.order = order;
    return config;
}

INLINE loop_config with_potential(loop_config config) {
    config.potential = true;
    return config;
}

INLINE int parts_of(loop_config config) {
    return DIM + config.potential;
}

/* A pair's gradient is opposite for its two particles, and its potential is the same. */
INLINE vec add_reaction(int part, vec term, vec weight, vec sum) {
    return part == POTENTIAL ? vec_fma(term, weight, sum) : vec_fnma(term, weight, sum);
}

INLINE int order_of(const rs_tile_kernel *kernel, loop_config config) {
    return config.order == ANY_ORDER ? kernel->order : config.order;
}

INLINE bool is_estimated(loop_config config, int member) {
    return (config.radial & RS_RADIAL_ESTIMATE) && member >= GROUP - ESTIMATED_VECTORS * GROUP / 3;
}

/* The loop finds u^(-halves/2). A series in 3D needs 1/u too, so it starts from u^(-1/2). */
INLINE int halves_of(loop_config config) {
    return DIM == 3 && config.order != 0 ? 1 : DIM;
}

/* What a loop's powers of u lack, and so its values; and what its slopes lack. */
INLINE double power_scale(loop_config config) {
    return is_estimated(config, GROUP - 1) ? refinement_for(halves_of(config)).scale : 1;
}

INLINE double slope_scale(loop_config config) {
    const double scale = power_scale(config);
    return halves_of(config) == DIM ? scale : scale * scale * scale;
}

INLINE double scale_of(loop_config config, int part) {
    return part == POTENTIAL ? power_scale(config) : slope_scale(config);
}

/* The members of a group whose kernels are found together. A series is a long chain, so it needs
 * them all to keep the pipes full. */
INLINE int batch_of(loop_config config) {
    return config.order == 0 && !config.potential && !TWO_PASSES ? 1 : GROUP;
}

INLINE void horner(const double *coefficients, int order, const vec z[GROUP], vec sum[GROUP]) {
    unrolled_for (int m = 0; m < GROUP; m++)
        sum[m] = vec_set(coefficients[order]);
    if (__builtin_constant_p(order)) {
        unrolled_for (int l = order - 1; l >= 0; l--)
            unrolled_for (int m = 0; m < GROUP; m++)
                sum[m] = vec_fma(sum[m], z[m], vec_set(coefficients[l]));
    } else {
        for (int l = order - 1; l >= 0; l--)
            unrolled_for (int m = 0; m < GROUP; m++)
                sum[m] = vec_fma(sum[m], z[m], vec_set(coefficients[l]));
    }
}

/* Two polynomials at once, with every `stride`th coefficient. That makes chains enough to keep the
 * pipes full. */
INLINE void horner_twice(const double *first, const double *second, int stride, int order,
                         const vec z[GROUP], vec sums[2][GROUP]) {
    unrolled_for (int m = 0; m < GROUP; m++) {
        sums[0][m] = vec_set(first[order * stride]);
        sums[1][m] = vec_set(second[order * stride]);
    }
    for (int l = (order - 1) * stride; l >= 0; l -= stride)
        unrolled_for (int m = 0; m < GROUP; m++) {
            sums[0][m] = vec_fma(sums[0][m], z[m], vec_set(first[l]));
            sums[1][m] = vec_fma(sums[1][m], z[m], vec_set(second[l]));
        }
}

INLINE int top_bit(int count) {
    return 31 - __builtin_clz((unsigned)count);
}

/* T_k = 1 + z + ... + z^(k-1), for k = count >= 2, from the bits of k:
 *
 *     T_2k = T_k (1 + z^k) = T_k (2 - (1 - z) T_k),     T_k+1 = 1 + z T_k.
 *
 * Nothing is divided by 1 - z, so r << eps loses no digits; no z^k is formed to go subnormal. */
INLINE void geometric_sum(int count, const vec z[GROUP], vec sum[GROUP]) {
    const vec one = vec_set(1);
    const int top = top_bit(count);
    unrolled_for (int m = 0; m < GROUP; m++)
        sum[m] = one + z[m];
    unrolled_for (int bit = 5; bit >= 0; bit--) {
        if (bit < top - 1)
            unrolled_for (int m = 0; m < GROUP; m++)
                sum[m] *= vec_fnma(one - z[m], sum[m], vec_set(2));
        if (bit < top && (count >> bit & 1))
            unrolled_for (int m = 0; m < GROUP; m++)
                sum[m] = vec_fma(z[m], sum[m], one);
    }
}

/* u^(-halves/2) over its scale, from the seed that power_seed gave. */
INLINE vec power_of(loop_config config, bool estimated, vec u, vec seed) {
    return estimated ? refined_power(u, seed, halves_of(config))
                     : vec_set(1 / power_scale(config)) / seed;
}

/* 1/u lacks the square of the power's scale. */
INLINE vec inverse_of(vec power) {
    return DIM == 2 ? power : power * power;
}

INLINE double inverse_scale(loop_config config) {
    return power_scale(config) * power_scale(config);
}

/* u^(-DIM/2), which is the slope at order 0. */
INLINE vec bare_slope(loop_config config, vec power) {
    return halves_of(config) == DIM ? power : power * inverse_of(power);
}

/* Multiplies the order-0 kernel by the series in z = softening / u. */
INLINE void apply_series(const rs_tile_kernel *kernel, loop_config config, const vec power[GROUP],
                         const vec softening[GROUP], group_kernels *out) {
    const int order = order_of(kernel, config);
    vec z[GROUP], series[2][GROUP];
    unrolled_for (int m = 0; m < GROUP; m++)
        z[m] = inverse_of(power[m]) * (config.widths
                                           ? softening[m] * vec_set(inverse_scale(config))
                                           : vec_set(kernel->softening * inverse_scale(config)));
    if (config.hessian) {
        horner_twice(kernel->series->gradient, kernel->series->curvature, 1, order, z, series);
        unrolled_for (int m = 0; m < GROUP; m++)
            out->ratio[m] *= series[1][m] / series[0][m];
    } else if (config.radial & RS_RADIAL_GEOMETRIC) {
        geometric_sum(order + 1, z, series[0]);
    } else {
        horner(kernel->series->gradient, order, z, series[0]);
    }
    unrolled_for (int m = 0; m < GROUP; m++)
        out->slope[m] *= series[0][m];

    if (!config.potential)
        return;
    horner(kernel->series->potential, order, z, series[0]);
    unrolled_for (int m = 0; m < GROUP; m++)
        out->value[m] = DIM == 2 ? out->value[m] + series[0][m] : out->value[m] * series[0][m];
}

/* The kernel of order 0 for one member. */
INLINE void start_kernel(const rs_tile_kernel *kernel, loop_config config, int m, vec u, vec power,
                         group_kernels *out) {
    out->slope[m] = bare_slope(config, power);
    out->ratio[m] = inverse_of(power) *
                    vec_set(inverse_scale(config) * (order_of(kernel, config) == 0 ? DIM : 1));
    if (DIM == 2)
        out->value[m] = config.potential ? vec_set(kernel->log_offset) - vec_log(u) : u;
    else
        out->value[m] = halves_of(config) == DIM ? u * power : power;
}

/* The unscreened kernel for the batch from member `first`. `softening` is read only with widths. */
INLINE void radial(const rs_tile_kernel *kernel, loop_config config, int first, const vec u[GROUP],
                   const vec seed[GROUP], const vec softening[GROUP], group_kernels *out) {
    vec power[GROUP];
    unrolled_for (int m = first; m < first + batch_of(config); m++) {
        power[m] = power_of(config, is_estimated(config, m), u[m], seed[m]);
        start_kernel(kernel, config, m, u[m], power[m], out);
    }
    if (config.order != 0)
        apply_series(kernel, config, power, softening, out);
}

/* The multiplies and FMAs from u to the kernel, for one pair. */
INLINE double radial_multiplies(const rs_tile_kernel *kernel, loop_config config) {
    const int order = order_of(kernel, config);
    double count = 0;
    unrolled_for (int m = 0; m < GROUP; m++)
        count += power_multiplies(halves_of(config), is_estimated(config, m));
    count /= GROUP;
    if (config.order != 0) {
        count += DIM == 2 ? 2 : DIM == 1 ? 3 : 4;
        count += rs_series_multiplies(config.radial, order);
    }
    if (config.potential)
        count += order + (DIM != 2) * ((halves_of(config) == DIM) + (config.order != 0));
    return count;
}

#endif
