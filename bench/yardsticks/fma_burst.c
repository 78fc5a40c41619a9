/* The limit of a pair loop: independent FMAs on the widest vectors, all in registers. */
#include "bench/yardsticks/yardsticks.h"

/* There must be more chains than latency x pipes, and fewer than registers. */
#if defined(__AVX512F__)
enum { LANES = 8, CHAINS = 24 };
#elif defined(__AVX2__)
enum { LANES = 4, CHAINS = 12 };
#elif defined(__aarch64__)
enum { LANES = 2, CHAINS = 24 };
#else
enum { LANES = 2, CHAINS = 12 };
#endif

typedef double vector __attribute__((vector_size(LANES * sizeof(double))));

double FMA_BURST(long rounds) {
    volatile double opaque = 1; /* keeps the compiler from knowing the result, or dropping it */
    const vector one = opaque + (vector){0};
    vector chains[CHAINS];
    for (int i = 0; i < CHAINS; i++)
        chains[i] = one * (opaque + i);
    for (long round = 0; round < rounds; round++) {
#pragma GCC unroll 24
        for (int i = 0; i < CHAINS; i++) {
#if defined(__FMA__) || defined(__ARM_FEATURE_FMA)
            chains[i] = chains[i] * one + one;
#else
            chains[i] = chains[i] * one;
#endif
        }
    }
    for (int i = 0; i < CHAINS; i++)
        for (int lane = 0; lane < LANES; lane++)
            opaque = chains[i][lane];
    return (double)rounds * CHAINS * LANES;
}
