/* What AVX2 and AVX-512 spell alike, given INTRINSIC and LIBMVEC_LOG. */
#ifndef REGSUM_KERNELS_SIMD_X86_H
#define REGSUM_KERNELS_SIMD_X86_H

INLINE vec vec_fma(vec a, vec b, vec c) {
    return INTRINSIC(fmadd)(a, b, c);
}

INLINE vec vec_fnma(vec a, vec b, vec c) {
    return INTRINSIC(fnmadd)(a, b, c);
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

#ifdef HAVE_LIBMVEC
vec vec_log(vec u) __asm__(LIBMVEC_LOG) __attribute__((const));
#else
INLINE vec vec_log(vec u) {
    return vec_log_by_lane(u);
}
#endif

#endif
