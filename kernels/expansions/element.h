/* A family's element in vectors. Include an instruction set's header first. */
#ifndef REGSUM_KERNELS_EXPANSIONS_ELEMENT_H
#define REGSUM_KERNELS_EXPANSIONS_ELEMENT_H

#include "kernels/expansion.h"

enum { ELEMENT = (1 << DIM) > LANES ? (1 << DIM) : LANES };

/* Lane i is lane i ^ flip of `lower`, or of `upper` if i has `bit`. Both must be constants. */
INLINE vec vec_pick(vec lower, vec upper, int bit, int flip) {
#ifdef __clang__
    vec picked = lower;
    unrolled_for (int i = 0; i < LANES; i++)
        picked[i] = i & bit ? upper[i ^ flip] : lower[i ^ flip];
    return picked;
#else
    vec_bits places = {0};
    unrolled_for (int i = 0; i < LANES; i++)
        places[i] = (i ^ flip) + (i & bit ? LANES : 0);
    return __builtin_shuffle(lower, upper, places);
#endif
}

#endif
