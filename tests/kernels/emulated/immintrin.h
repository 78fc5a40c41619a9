/* Stands in for the compiler's header, so that simd/avx512.h builds and runs without AVX-512. */
#pragma GCC system_header

#ifndef REGSUM_TESTS_EMULATED_IMMINTRIN_H
#define REGSUM_TESTS_EMULATED_IMMINTRIN_H

#include_next <immintrin.h>

/* SIMDe's insert.h uses this one without including it. */
#include <simde/x86/avx512/setzero.h>

#include <simde/x86/avx512/cast.h>
#include <simde/x86/avx512/extract.h>
#include <simde/x86/avx512/fmadd.h>
#include <simde/x86/avx512/fnmadd.h>
#include <simde/x86/avx512/insert.h>
#include <simde/x86/avx512/max.h>
#include <simde/x86/avx512/min.h>
#include <simde/x86/avx512/permutex2var.h>
#include <simde/x86/avx512/sqrt.h>

/* The estimates are as far off as the instruction may be, 2^-14, high and low by turns. */
#define WORST_ESTIMATE_ERROR 0x1.fcp-15

static inline simde__m512d worst_rcp14_pd(simde__m512d u) {
    simde__m512d sign; /* by the value alone, as a batch needs */
    for (int lane = 0; lane < 8; lane++)
        sign[lane] = __builtin_parityll(((__v8di)u)[lane]) ? -1 : 1;
    return (1 + WORST_ESTIMATE_ERROR * sign) / u;
}

static inline simde__m512 worst_rcp14_ps(simde__m512 u) {
    const simde__m512 sign = {1, -1, 1, -1, -1, 1, -1, 1, 1, 1, -1, -1, 1, -1, -1, 1};
    return (1 + (float)WORST_ESTIMATE_ERROR * sign) / u;
}

#define _mm512_rcp14_pd worst_rcp14_pd
#define _mm512_rcp14_ps worst_rcp14_ps
#define _mm512_rsqrt14_pd(u) worst_rcp14_pd(simde_mm512_sqrt_pd(u))
#define _mm512_rsqrt14_ps(u) worst_rcp14_ps(simde_mm512_sqrt_ps(u))
#define _mm512_cvtpd_ps(v) __builtin_convertvector(v, __m256)
#define _mm512_cvtps_pd(v) __builtin_convertvector(v, __m512d)
#define _mm512_castpd256_pd512 simde_mm512_castpd256_pd512
#define _mm512_castpd512_pd256 simde_mm512_castpd512_pd256
#define _mm512_insertf64x4 simde_mm512_insertf64x4
#define _mm512_extractf64x4_pd simde_mm512_extractf64x4_pd
#define _mm512_fmadd_pd simde_mm512_fmadd_pd
#define _mm512_fmadd_ps simde_mm512_fmadd_ps
#define _mm512_fnmadd_pd simde_mm512_fnmadd_pd
#define _mm512_fnmadd_ps simde_mm512_fnmadd_ps
#define _mm512_max_pd simde_mm512_max_pd
#define _mm512_max_ps simde_mm512_max_ps
#define _mm512_min_pd simde_mm512_min_pd
#define _mm512_min_ps simde_mm512_min_ps
#define _mm512_sqrt_pd simde_mm512_sqrt_pd
#define _mm512_sqrt_ps simde_mm512_sqrt_ps
#define _mm512_permutex2var_pd simde_mm512_permutex2var_pd
#define _mm512_permutex2var_ps simde_mm512_permutex2var_ps

#endif
