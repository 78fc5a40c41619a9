/* The exponential of a vector. Include an instruction set's header first. */
#ifndef REGSUM_KERNELS_SIMD_EXP_H
#define REGSUM_KERNELS_SIMD_EXP_H

#include "kernels/simd/coefficients.h"

#define TERMS_OF(series) ((int)(sizeof(series) / sizeof(real)))

/* Added to a small number, this rounds it to an integer, which the sum's lowest bits then hold. */
#define ROUNDER (SINGLE ? 0x1.8p23 : 0x1.8p52)

/* e^-DECAY_LIMIT is a little above the least normal number. */
enum { DECAY_LIMIT = SINGLE ? 80 : 700 };

/* From the constant term up, by Horner's rule. */
INLINE vec vec_polynomial(const real *series, int terms, vec x) {
    vec sum = vec_set(series[terms - 1]);
    unrolled_for (int k = terms - 2; k >= 0; k--)
        sum = vec_fma(sum, x, vec_set(series[k]));
    return sum;
}

/* 2^(a b), which must be a normal number. With a b = k + r, the whole part of k goes into the
 * exponent. Where a table is cheap, k is rounded to sixteenths, and r needs fewer terms. */
INLINE vec vec_exp2_of_product(vec a, vec b) {
    const int fraction_bits = TABLES_IN_REGISTERS ? 4 : 0;
    const vec rounder = vec_set(ROUNDER / (1 << fraction_bits));
    const vec rounded = vec_fma(a, b, rounder), r = vec_fma(a, b, rounder - rounded);
    const vec_word k = (vec_word)rounded;
    vec power;
    if (TABLES_IN_REGISTERS) {
        vec_lookup(EXP2_SIXTEENTHS, 1, k, 1, &power);
        power *= vec_polynomial(EXP2_SHORT_SERIES, TERMS_OF(EXP2_SHORT_SERIES), r);
    } else {
        power = vec_polynomial(EXP2_SERIES, TERMS_OF(EXP2_SERIES), r);
    }
    return (vec)((vec_word)power + (k >> fraction_bits << MANTISSA_BITS));
}

/* e^-s at s = rate x >= 0, to 2 + s units in the last place: rounding s alone would cost s / 2.
 * It is 0 from s = limit on, which is at most DECAY_LIMIT. A lower limit keeps the caller's own
 * products from going subnormal. */
INLINE vec vec_decay(double rate, vec x, double limit) {
    return vec_zero_from(vec_exp2_of_product(x, vec_set(-M_LOG2E * rate)), x,
                         vec_set(limit / rate));
}

INLINE vec vec_exp_negative(vec s) {
    return vec_decay(1, s, DECAY_LIMIT);
}

#endif
