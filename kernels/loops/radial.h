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

/* What a loop is compiled for. Every member is a constant where the loop is inlined. */
typedef struct {
    rs_radial radial;
    int order; /* or ANY_ORDER: the kernel's */
    bool potential;
    bool rows_receive, columns_receive; /* with several sets, these two are not */
    bool several_sets;
} loop_shape;

enum {
    WEIGHT = DIM,   /* where a particle's weight follows its position */
    POTENTIAL = DIM /* where the potential follows the gradient */
};

INLINE int parts_of(loop_shape shape) {
    return DIM + shape.potential;
}

/* A pair's gradient is opposite for its two particles, and its potential is the same. */
INLINE vec add_reaction(int part, vec term, vec weight, vec sum) {
    return part == POTENTIAL ? vec_fma(term, weight, sum) : vec_fnma(term, weight, sum);
}

INLINE int order_of(const rs_tile_kernel *kernel, loop_shape shape) {
    return shape.order == ANY_ORDER ? kernel->order : shape.order;
}

INLINE bool is_estimated(loop_shape shape, int member) {
    return (shape.radial & RS_RADIAL_ESTIMATE) && member >= GROUP - ESTIMATED_VECTORS * GROUP / 3;
}

/* The loop finds u^(-halves/2). A series in 3D needs 1/u too, so it starts from u^(-1/2). */
INLINE int halves_of(loop_shape shape) {
    if (DIM == 3 && shape.order != 0)
        return 1;
    return DIM;
}

/* What a loop's powers of u lack, and so its values; and what its slopes lack. */
INLINE double power_scale(loop_shape shape) {
    return is_estimated(shape, GROUP - 1) ? refinement_for(halves_of(shape)).scale : 1;
}

INLINE double slope_scale(loop_shape shape) {
    const double scale = power_scale(shape);
    return halves_of(shape) == DIM ? scale : scale * scale * scale;
}

INLINE double scale_of(loop_shape shape, int part) {
    return part == POTENTIAL ? power_scale(shape) : slope_scale(shape);
}

/* The members of a group whose kernels are found together. A series is a long chain, so it needs
 * them all to keep the pipes full. */
INLINE int batch_of(loop_shape shape) {
    return shape.order == 0 && !shape.potential && !TWO_PASSES ? 1 : GROUP;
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

/* Multiplies the order-0 kernel by the series in z. */
INLINE void apply_series(const rs_tile_kernel *kernel, loop_shape shape, const vec power[GROUP],
                         vec slope[GROUP], vec value[GROUP]) {
    const int order = order_of(kernel, shape);
    const double softening = kernel->softening * (power_scale(shape) * power_scale(shape));
    vec z[GROUP], series[GROUP];
    unrolled_for (int m = 0; m < GROUP; m++) {
        const vec inverse_u = DIM == 2 ? power[m] : power[m] * power[m];
        z[m] = inverse_u * vec_set(softening);
        if (DIM == 3)
            slope[m] *= inverse_u;
    }
    if (shape.radial & RS_RADIAL_GEOMETRIC)
        geometric_sum(order + 1, z, series);
    else
        horner(kernel->series->gradient, order, z, series);
    unrolled_for (int m = 0; m < GROUP; m++)
        slope[m] *= series[m];

    if (!shape.potential)
        return;
    horner(kernel->series->potential, order, z, series);
    unrolled_for (int m = 0; m < GROUP; m++)
        value[m] = DIM == 2 ? value[m] + series[m] : value[m] * series[m];
}

/* For the batch from member `first`: slope = G'(r) / r, and value = G(r) if the shape has the
 * potential, each over its scale. */
INLINE void radial(const rs_tile_kernel *kernel, loop_shape shape, int first, const vec u[GROUP],
                   const vec seed[GROUP], vec slope[GROUP], vec value[GROUP]) {
    vec power[GROUP];
    unrolled_for (int m = first; m < first + batch_of(shape); m++) {
        power[m] = is_estimated(shape, m) ? refined_power(u[m], seed[m], halves_of(shape))
                                          : vec_set(1 / power_scale(shape)) / seed[m];
        slope[m] = power[m];
        if (shape.potential && DIM == 2)
            value[m] = vec_set(kernel->log_offset) - vec_log(u[m]);
        else if (shape.potential)
            value[m] = halves_of(shape) == DIM ? u[m] * power[m] : power[m];
    }
    if (shape.order != 0)
        apply_series(kernel, shape, power, slope, value);
}

/* The multiplies and FMAs from u to the kernel, for one pair. */
INLINE double radial_multiplies(const rs_tile_kernel *kernel, loop_shape shape) {
    const int order = order_of(kernel, shape);
    double count = 0;
    unrolled_for (int m = 0; m < GROUP; m++)
        count += power_multiplies(halves_of(shape), is_estimated(shape, m));
    count /= GROUP;
    if (shape.order != 0) {
        count += DIM == 2 ? 2 : DIM == 1 ? 3 : 4;
        count += rs_series_multiplies(shape.radial, order);
    }
    if (shape.potential)
        count += order + (DIM != 2) * ((halves_of(shape) == DIM) + (shape.order != 0));
    return count;
}

#endif
