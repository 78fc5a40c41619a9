/* From u = r^2 + eps^2 to the kernel, for a group of vectors at a time. The formulas are those of
 * series.h, less their constant factors. Include an instruction set's header first. */
#ifndef REGSUM_KERNELS_LOOPS_RADIAL_H
#define REGSUM_KERNELS_LOOPS_RADIAL_H

#include "kernels/tile.h"

/* Vectors in flight together: enough to hide latency, few enough for 16 registers. */
enum { GROUP = 3 };

enum { ANY_ORDER = -1 };

/* What a loop is compiled for. Every member is a constant where the loop is inlined. */
typedef struct {
    rs_radial radial;
    int order; /* or ANY_ORDER: the kernel's, which is not 0 */
    bool potential;
    bool rows_receive, columns_receive;
} loop_shape;

/* The degree at which the refining series is good to the last few bits. */
enum { REFINING_DEGREE = SINGLE ? (ESTIMATE_BITS < 14 ? 2 : 1) : (ESTIMATE_BITS < 14 ? 4 : 3) };

INLINE int order_of(const rs_tile_kernel *kernel, loop_shape shape) {
    return shape.order == ANY_ORDER ? kernel->order : shape.order;
}

INLINE bool is_estimated(loop_shape shape, int member) {
    return shape.radial == RS_RADIAL_ESTIMATE && member >= GROUP - ESTIMATED_VECTORS;
}

/* The loop finds u^(-halves/2). A series in 3D needs 1/u too, so it starts from u^(-1/2). */
INLINE int halves_of(loop_shape shape) {
    return DIM == 3 && shape.order != 0 ? 1 : DIM;
}

/* The slow first step towards u^(-halves/2), which a loop can take ahead of the rest. */
INLINE vec power_seed(loop_shape shape, int member, vec u) {
    const int halves = halves_of(shape);
    if (is_estimated(shape, member))
        return vec_rsqrt_estimate(u);
    return halves == 1 ? vec_sqrt(u) : halves == 2 ? u : u * vec_sqrt(u);
}

/* (p)_l / l!, the coefficient of h^l in (1 - h)^-p. */
INLINE double binomial(double p, int l) {
    double coefficient = 1;
    unrolled_for (int k = 0; k < l; k++)
        coefficient *= (p + k) / (k + 1);
    return coefficient;
}

/* With y near u^(-1/2) and h = 1 - u y^2, u^-p = y^2p (1 - h)^-p. */
INLINE vec refine(vec u, vec y, int halves) {
    const vec y2 = y * y;
    const vec h = vec_fnma(u, y2, vec_set(1));
    const vec rough = halves == 1 ? y : halves == 2 ? y2 : y2 * y;
    vec series = vec_set(binomial(halves / 2.0, REFINING_DEGREE));
    unrolled_for (int l = REFINING_DEGREE - 1; l >= 1; l--)
        series = vec_fma(series, h, vec_set(binomial(halves / 2.0, l)));
    return vec_fma(series, rough * h, rough);
}

INLINE void horner(const double *coefficients, int order, const vec *z, vec *sum) {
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

INLINE int top_bit(int count) {
    return 31 - __builtin_clz((unsigned)count);
}

/* T_k = 1 + z + ... + z^(k-1), for k = count >= 2, from the bits of k:
 *
 *     T_2k = T_k (1 + z^k) = T_k (2 - (1 - z) T_k),     T_k+1 = 1 + z T_k.
 *
 * Nothing is divided by 1 - z, so r << eps loses no digits; no z^k is formed to go subnormal. */
INLINE void geometric_sum(int count, const vec *z, vec *sum) {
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

/* slope = G'(r) / r, and value = G(r) if the shape has the potential. */
INLINE void radial(const rs_tile_kernel *kernel, loop_shape shape, const vec *u, const vec *seed,
                   vec *slope, vec *value) {
    const int order = order_of(kernel, shape);
    vec power[GROUP], z[GROUP], series[GROUP];
    unrolled_for (int m = 0; m < GROUP; m++) {
        power[m] = is_estimated(shape, m) ? refine(u[m], seed[m], halves_of(shape)) : 1 / seed[m];
        slope[m] = power[m];
    }

    if (shape.order != 0) {
        unrolled_for (int m = 0; m < GROUP; m++) {
            const vec inverse_u = DIM == 2 ? power[m] : power[m] * power[m];
            z[m] = inverse_u * vec_set(kernel->softening);
            if (DIM == 3)
                slope[m] *= inverse_u;
        }
        if (shape.radial == RS_RADIAL_GEOMETRIC)
            geometric_sum(order + 1, z, series);
        else
            horner(kernel->series->gradient, order, z, series);
        unrolled_for (int m = 0; m < GROUP; m++)
            slope[m] *= series[m];
    }

    if (!shape.potential)
        return;
    unrolled_for (int m = 0; m < GROUP; m++) {
        if (DIM == 2)
            value[m] = vec_set(kernel->log_offset) - vec_log(u[m]);
        else
            value[m] = halves_of(shape) == DIM ? u[m] * power[m] : power[m];
    }
    if (shape.order != 0) {
        horner(kernel->series->potential, order, z, series);
        unrolled_for (int m = 0; m < GROUP; m++)
            value[m] = DIM == 2 ? value[m] + series[m] : value[m] * series[m];
    }
}

/* The multiplies and FMAs of power_seed and radial, for one pair. */
INLINE double radial_multiplies(const rs_tile_kernel *kernel, loop_shape shape) {
    const int order = order_of(kernel, shape);
    double count = halves_of(shape) == 3;
    if (shape.radial == RS_RADIAL_ESTIMATE)
        count += (3.0 + REFINING_DEGREE) * ESTIMATED_VECTORS / GROUP;
    if (shape.order != 0) {
        count += DIM == 2 ? 2 : DIM == 1 ? 3 : 4;
        count += shape.radial == RS_RADIAL_GEOMETRIC
                     ? 2 * (top_bit(order + 1) - 1) + __builtin_popcount(order + 1) - 1
                     : order;
    }
    if (shape.potential)
        count += order + (DIM != 2) * ((halves_of(shape) == DIM) + (shape.order != 0));
    return count;
}

#endif
