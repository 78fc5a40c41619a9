/* AVX2 with FMA. See vector.h. */
#include <immintrin.h>

#define VECTOR_BYTES 32
#include "kernels/simd/vector.h"

/* The only estimate is a float's, and refining it costs nearly what the divider does, so the two
 * share the work. In 3D one pass would run out of the 16 registers. */
enum { ESTIMATE_BITS = 11, ESTIMATED_VECTORS = DIM == 2 ? SINGLE : 2, TWO_PASSES = DIM == 3 };
enum { TABLES_IN_REGISTERS = 0 };
#define LEAST_ESTIMATED 0x1p-120

#if SINGLE
#define INTRINSIC(name) _mm256_##name##_ps
#define LIBMVEC_LOG "_ZGVdN8v_logf"
#else
#define INTRINSIC(name) _mm256_##name##_pd
#define LIBMVEC_LOG "_ZGVdN4v_log"
#endif
#include "kernels/simd/x86.h"

INLINE vec vec_rsqrt_estimate(vec u) {
#if SINGLE
    return _mm256_rsqrt_ps(u);
#else
    return _mm256_cvtps_pd(_mm_rsqrt_ps(_mm256_cvtpd_ps(u)));
#endif
}

INLINE vec vec_reciprocal_estimate(vec u) {
#if SINGLE
    return _mm256_rcp_ps(u);
#else
    return _mm256_cvtps_pd(_mm_rcp_ps(_mm256_cvtpd_ps(u)));
#endif
}

#if SINGLE
INLINE void vec_lookup(const real *table, int stride, vec_word row, int count, vec *entries) {
    unrolled_for (int k = 0; k < count; k++)
        entries[k] = _mm256_blendv_ps(
            _mm256_permutevar8x32_ps(vec_of_column(table + k, stride, 0), (__m256i)row),
            _mm256_permutevar8x32_ps(vec_of_column(table + k, stride, LANES), (__m256i)row),
            (vec)(row << 28));
}
#else
/* Two neighbouring entries come in one load. */
INLINE void vec_lookup(const real *table, int stride, vec_word row, int count, vec *entries) {
    if (count == 1) {
        vec_lookup_by_lane(table, stride, row, count, entries);
        return;
    }
    const vec_word start = row % TABLE_ROWS * (real_word)stride;
    const vec even = _mm256_loadu2_m128d(table + start[2], table + start[0]);
    const vec odd = _mm256_loadu2_m128d(table + start[3], table + start[1]);
    entries[0] = _mm256_unpacklo_pd(even, odd);
    entries[1] = _mm256_unpackhi_pd(even, odd);
}
#endif

INLINE vec vec_fold(vec a, vec b) {
#if SINGLE
    const vec halves = _mm256_shuffle_ps(a, b, 0x88) + _mm256_shuffle_ps(a, b, 0xdd);
#else
    const vec halves = _mm256_unpacklo_pd(a, b) + _mm256_unpackhi_pd(a, b);
#endif
    return (vec)_mm256_permute4x64_pd((__m256d)halves, 0xd8);
}

#if SINGLE
INLINE vec vec_narrow(stored_vec low, stored_vec high) {
    return _mm256_set_m128(_mm256_cvtpd_ps(high), _mm256_cvtpd_ps(low));
}

INLINE stored_vec vec_widen(vec values, int half) {
    return _mm256_cvtps_pd(half ? _mm256_extractf128_ps(values, 1)
                                : _mm256_castps256_ps128(values));
}
#endif
