/* The modified Bessel functions K0 and K1 of a vector, with no branch and no square root. Include
 * an instruction set's header first.
 *
 * As functions of w = log2(s^2), both log2(s K1) / s^2 and K0 / (s K1) are smooth from s = 0 to
 * infinity. So each is a polynomial on each of 16 pieces: 13 that are 2 wide from w = -12.5 up, two
 * below those that are 8 wide, and one for the rest. Below w = -12.5 the second polynomial gives
 * only what the ratio has beyond its limit -ln(s/2) - gamma, over s^2. */
#ifndef REGSUM_KERNELS_SIMD_BESSEL_H
#define REGSUM_KERNELS_SIMD_BESSEL_H

#include "kernels/simd/exp.h"

/* There a screened kernel of any order is below the rounding of the unscreened one. */
enum { BESSEL_LIMIT = SINGLE ? DECAY_LIMIT : 107 };

/* log2 u = *whole + the result, which is at most 1/2 in size. u must be normal. */
INLINE vec vec_log2_parts(vec u, vec *whole) {
    const vec_word one = (vec_word)vec_set(1), rounder = (vec_word)vec_set(ROUNDER);
    const vec_word exponent = ((vec_word)u + one - (vec_word)vec_set(M_SQRT1_2)) >> MANTISSA_BITS;
    *whole = (vec)(rounder + exponent) - (vec)(rounder + (one >> MANTISSA_BITS));
    const vec mantissa = (vec)((vec_word)u + one - (exponent << MANTISSA_BITS));
    const vec z = (mantissa - 1) / (mantissa + 1);
    return z * vec_polynomial(LOG2_SERIES, TERMS_OF(LOG2_SERIES), z * z);
}

/* Each lane's own polynomial: a row of the table, which has an even count of terms. The even and
 * the odd terms are summed apart, which halves the chain. */
INLINE vec vec_piecewise(const real *table, int terms, vec_word piece, vec x) {
    vec sums[2], pair[2];
    vec_lookup(table + terms - 2, terms, piece, 2, sums);
    unrolled_for (int k = terms - 4; k >= 0; k -= 2) {
        vec_lookup(table + k, terms, piece, 2, pair);
        unrolled_for (int odd = 0; odd < 2; odd++)
            sums[odd] = vec_fma(sums[odd], x * x, pair[odd]);
    }
    return vec_fma(sums[1], x, sums[0]);
}

/* K0(s) and s K1(s) for any normal s2 = s^2, to 4 + 2s units in their last places; 0 from
 * s = last on, which is at most BESSEL_LIMIT. A caller that ignores *k0 does not pay for it. */
INLINE void vec_bessel_k_of_square(vec s2, double last, vec *k0, vec *s_k1) {
    enum { TERMS = TERMS_OF(BESSEL_K0_RATIO[0]) };
    const vec limit = vec_set(last * last), clamped = vec_min(s2, limit);
    vec whole, centre;
    const vec fraction = vec_log2_parts(clamped, &whole);
    const vec narrow = vec_fma(whole, vec_set(1 / 2.0), vec_set(3 + 11.5 / 2));
    const vec wide = vec_fma(whole, vec_set(1 / 8.0), vec_set(2 + 16.5 / 8));
    const vec_word piece =
        (vec_word)(vec_max(vec_max(narrow, wide), vec_set(0)) + vec_set(ROUNDER));
    vec_lookup(BESSEL_CENTRES, 1, piece, 1, &centre);
    const vec x = (whole - centre) + fraction;

    const vec exponent = vec_piecewise((const real *)BESSEL_K1_EXPONENT, TERMS, piece, x);
    *s_k1 = vec_zero_from(vec_exp2_of_product(clamped, exponent), s2, limit);

    const vec ratio = vec_piecewise((const real *)BESSEL_K0_RATIO, TERMS, piece, x);
    const vec ln2_less_gamma = vec_set(0.11593151565841245);
    const vec at_zero = vec_fma(whole + fraction, vec_set(-M_LN2 / 2), ln2_less_gamma);
    *k0 = *s_k1 * vec_select_below(whole, vec_set(-12.5), vec_fma(clamped, ratio, at_zero), ratio);
}

/* The same from s, which counts as no less than the root of the least normal number. */
INLINE void vec_bessel_k(vec s, vec *k0, vec *s_k1) {
    const vec held = vec_max(s, vec_set(SINGLE ? 0x1p-63 : 0x1p-511));
    vec_bessel_k_of_square(held * held, BESSEL_LIMIT, k0, s_k1);
}

#endif
