/* AVX-512F. See vector.h. */
#include <immintrin.h>

#define VECTOR_BYTES 64
#include "kernels/simd/vector.h"

/* In 2D the divider has time for one vector in three. */
enum { ESTIMATE_BITS = 14, ESTIMATED_VECTORS = DIM == 2 && !SINGLE ? 2 : 3, TWO_PASSES = 0 };
enum { TABLES_IN_REGISTERS = 1 };
#define LEAST_ESTIMATED 0

#if SINGLE
#define INTRINSIC(name) _mm512_##name##_ps
#define LIBMVEC_LOG "_ZGVeN16v_logf"
#else
#define INTRINSIC(name) _mm512_##name##_pd
#define LIBMVEC_LOG "_ZGVeN8v_log"
#endif
#include "kernels/simd/x86.h"

INLINE vec vec_rsqrt_estimate(vec u) {
    return INTRINSIC(rsqrt14)(u);
}

INLINE vec vec_reciprocal_estimate(vec u) {
    return INTRINSIC(rcp14)(u);
}

INLINE void vec_lookup(const real *table, int stride, vec_word row, int count, vec *entries) {
    unrolled_for (int k = 0; k < count; k++)
        entries[k] = INTRINSIC(permutex2var)(vec_of_column(table + k, stride, 0), (__m512i)row,
                                             vec_of_column(table + k, stride, TABLE_ROWS - LANES));
}

INLINE vec vec_fold(vec a, vec b) {
    const vec_bits even = 2 * __builtin_convertvector(vec_lane_numbers(), vec_bits);
    return INTRINSIC(permutex2var)(a, (__m512i)even, b) +
           INTRINSIC(permutex2var)(a, (__m512i)(even + 1), b);
}

#if SINGLE
INLINE vec vec_narrow(stored_vec low, stored_vec high) {
    const __m512d first = _mm512_castpd256_pd512((__m256d)_mm512_cvtpd_ps(low));
    return (vec)_mm512_insertf64x4(first, (__m256d)_mm512_cvtpd_ps(high), 1);
}

INLINE stored_vec vec_widen(vec values, int half) {
    const __m512d bits = (__m512d)values;
    return _mm512_cvtps_pd(
        (__m256)(half ? _mm512_extractf64x4_pd(bits, 1) : _mm512_castpd512_pd256(bits)));
}
#endif
