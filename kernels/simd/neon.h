/* NEON on 64-bit ARM. See vector.h. */
#include <arm_neon.h>

#define VECTOR_BYTES 16
#include "kernels/simd/vector.h"

enum { ESTIMATE_BITS = 14, ESTIMATED_VECTORS = DIM == 2 ? 0 : 3, TWO_PASSES = 0 };

#if SINGLE
#define INTRINSIC(name) v##name##q_f32
#else
#define INTRINSIC(name) v##name##q_f64
#endif

INLINE vec vec_fma(vec a, vec b, vec c) {
    return INTRINSIC(fma)(c, a, b);
}

INLINE vec vec_fnma(vec a, vec b, vec c) {
    return INTRINSIC(fms)(c, a, b);
}

INLINE vec vec_sqrt(vec u) {
    return INTRINSIC(sqrt)(u);
}

INLINE vec vec_log(vec u) {
    return vec_log_by_lane(u);
}

/* The instruction gives 8 bits, and one Newton step makes them 15. */
INLINE vec vec_rsqrt_estimate(vec u) {
    const vec y = INTRINSIC(rsqrte)(u);
    return y * (vec)INTRINSIC(rsqrts)(u * y, y);
}

INLINE vec vec_fold(vec a, vec b) {
    return INTRINSIC(padd)(a, b);
}
