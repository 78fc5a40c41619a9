/* AVX-512F. See vector.h. */
#include <immintrin.h>

#define VECTOR_BYTES 64
#include "kernels/simd/vector.h"

enum { ESTIMATE_BITS = 14, ESTIMATED_VECTORS = 3, TWO_PASSES = 0 };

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

INLINE vec vec_fold(vec a, vec b) {
    const vec_bits even = 2 * __builtin_convertvector(vec_lane_numbers(), vec_bits);
    return INTRINSIC(permutex2var)(a, (__m512i)even, b) +
           INTRINSIC(permutex2var)(a, (__m512i)(even + 1), b);
}
