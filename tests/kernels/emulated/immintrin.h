/* Stands in for the compiler's header, so that simd/avx512.h builds and runs without AVX-512. */
#pragma GCC system_header

#ifndef REGSUM_TESTS_EMULATED_IMMINTRIN_H
#define REGSUM_TESTS_EMULATED_IMMINTRIN_H

#include_next <immintrin.h>

#include <math.h>
#include <simde/x86/avx512/fmadd.h>
#include <simde/x86/avx512/fnmadd.h>
#include <simde/x86/avx512/permutex2var.h>
#include <simde/x86/avx512/sqrt.h>

/* The estimates are as far off as the instruction may be, 2^-14, high and low by turns. */
#define WORST_ESTIMATE_ERROR 0x1.fcp-15

static inline simde__m512d worst_rsqrt14_pd(simde__m512d u) {
    const simde__m512d sign = {1, -1, 1, -1, -1, 1, -1, 1};
    return (1 + WORST_ESTIMATE_ERROR * sign) / simde_mm512_sqrt_pd(u);
}

static inline simde__m512 worst_rsqrt14_ps(simde__m512 u) {
    const simde__m512 sign = {1, -1, 1, -1, -1, 1, -1, 1, 1, 1, -1, -1, 1, -1, -1, 1};
    return (1 + (float)WORST_ESTIMATE_ERROR * sign) / simde_mm512_sqrt_ps(u);
}

#define _mm512_rsqrt14_pd worst_rsqrt14_pd
#define _mm512_rsqrt14_ps worst_rsqrt14_ps
#define _mm512_fmadd_pd simde_mm512_fmadd_pd
#define _mm512_fmadd_ps simde_mm512_fmadd_ps
#define _mm512_fnmadd_pd simde_mm512_fnmadd_pd
#define _mm512_fnmadd_ps simde_mm512_fnmadd_ps
#define _mm512_sqrt_pd simde_mm512_sqrt_pd
#define _mm512_sqrt_ps simde_mm512_sqrt_ps
#define _mm512_permutex2var_pd simde_mm512_permutex2var_pd
#define _mm512_permutex2var_ps simde_mm512_permutex2var_ps

#endif
