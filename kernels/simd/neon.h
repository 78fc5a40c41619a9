/* NEON on 64-bit ARM. See vector.h. */
#include <arm_neon.h>

#define VECTOR_BYTES 16
#include "kernels/simd/vector.h"

enum { ESTIMATE_BITS = 14, ESTIMATED_VECTORS = DIM == 2 ? 0 : 3, TWO_PASSES = 0 };
enum { TABLES_IN_REGISTERS = 0 };
#define LEAST_ESTIMATED 0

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

INLINE vec vec_min(vec a, vec b) {
    return INTRINSIC(min)(a, b);
}

INLINE vec vec_max(vec a, vec b) {
    return INTRINSIC(max)(a, b);
}

INLINE void vec_lookup(const real *table, int stride, vec_word row, int count, vec *entries) {
    vec_lookup_by_lane(table, stride, row, count, entries);
}

INLINE vec vec_log(vec u) {
    return vec_log_by_lane(u);
}

/* The instruction gives 8 bits, and one Newton step makes them 15. */
INLINE vec vec_rsqrt_estimate(vec u) {
    const vec y = INTRINSIC(rsqrte)(u);
    return y * (vec)INTRINSIC(rsqrts)(u * y, y);
}

INLINE vec vec_reciprocal_estimate(vec u) {
    return 1 / u;
}

INLINE vec vec_fold(vec a, vec b) {
    return INTRINSIC(padd)(a, b);
}

#if SINGLE
INLINE vec vec_narrow(stored_vec low, stored_vec high) {
    return vcvt_high_f32_f64(vcvt_f32_f64(low), high);
}

INLINE stored_vec vec_widen(vec values, int half) {
    return half ? vcvt_high_f64_f32(values) : vcvt_f64_f32(vget_low_f32(values));
}
#endif
