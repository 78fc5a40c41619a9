/* Reading bessel_table.h, a vector of doubles at a time. Include an instruction set's header first.
 */
#ifndef REGSUM_KERNELS_SIMD_BESSEL_LOOKUP_H
#define REGSUM_KERNELS_SIMD_BESSEL_LOOKUP_H

#include "kernels/bessel_table.h"

enum { BITS_IN_PIECE = MANTISSA_BITS - RS_BESSEL_PIECE_BITS };

/* Where each lane's polynomial starts, in doubles. t must be within the table's range. */
INLINE vec_word vec_bessel_start(vec t) {
    return (((vec_word)t - (vec_word)vec_set(RS_BESSEL_LEAST)) >> BITS_IN_PIECE) * RS_BESSEL_TERMS;
}

/* t less the centre of its piece. */
INLINE vec vec_bessel_offset(vec t) {
    return t - (vec)(((vec_word)t >> (BITS_IN_PIECE - 1) | 1) << (BITS_IN_PIECE - 1));
}

/* Lane l is lane from[l] of a and b end to end. `from` is a constant. */
INLINE vec vec_shuffle(vec a, vec b, vec_word from) {
#ifdef __clang__
    real lanes[LANES];
    unrolled_for (int l = 0; l < LANES; l++)
        lanes[l] = (from[l] < LANES ? a : b)[from[l] % LANES];
    return vec_of(lanes);
#else
    return __builtin_shuffle(a, b, from);
#endif
}

/* One step of Estrin's scheme, for the 2 `size` polynomials from lane `first` on. a holds the first
 * half's coefficients and b the second's, as blocks of `size` lanes for each power. Each even block
 * takes the odd one after it, times `power`, and the two results are interleaved. */
INLINE vec vec_merge_terms(vec a, vec b, vec power, int first, int size) {
    const vec_word lane = __builtin_convertvector(vec_lane_numbers(), vec_word);
    const vec_word even = lane + (lane & size) / size * (LANES - size);
    return vec_fma(vec_shuffle(a, b, even + size),
                   vec_shuffle(power, power, first + (lane & (2 * size - 1))),
                   vec_shuffle(a, b, even));
}

/* Each lane's own polynomial at x. Its coefficients are loaded across a vector, since that is far
 * quicker than gathering them. Each step of Estrin's scheme then halves their number, and so merges
 * two such vectors into one. */
INLINE vec vec_bessel_polynomial(const double *table, const vec_word *start, vec x) {
    vec powers[LANES + 1] = {[1] = x}, sums[LANES];
    unrolled_for (int size = 1; size < LANES; size *= 2)
        powers[2 * size] = powers[size] * powers[size];
    unrolled_for (int l = 0; l < LANES; l++) {
        const double *terms = &table[(*start)[l]];
        sums[l] = vec_load(&terms[RS_BESSEL_TERMS - LANES]);
        unrolled_for (int k = RS_BESSEL_TERMS - 2 * LANES; k >= 0; k -= LANES)
            sums[l] = vec_fma(sums[l], vec_set(powers[LANES][l]), vec_load(&terms[k]));
    }
    unrolled_for (int size = 1; size < LANES; size *= 2)
        unrolled_for (int l = 0; l < LANES; l += 2 * size)
            sums[l] = vec_merge_terms(sums[l], sums[l + size], powers[size], l, size);
    return sums[0];
}

#endif
