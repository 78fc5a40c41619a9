/* Checking input in the vectors that it was loaded to. Include an instruction set's header first.
 */
#ifndef REGSUM_KERNELS_LOOPS_FAULTS_H
#define REGSUM_KERNELS_LOOPS_FAULTS_H

#include "regsum.h"

/* A lane's sign bit is set once it has held a value that is not finite, or is past its limit. */
typedef struct {
    vec_bits position, weight;
} faults;

/* Compared as integers, which raises no exception. */
INLINE vec_bits beyond(vec values, double limit) {
    return (vec_bits)vec_set(limit) - ((vec_bits)values & INT64_MAX);
}

INLINE bool has_fault(vec_bits bits) {
    unrolled_for (int half = LANES / 2; half > 0; half /= 2)
        bits |= (vec_bits)vec_rotate((vec)bits, half, LANES);
    return bits[0] < 0;
}

INLINE regsum_status status_of(faults found) {
    if (__builtin_expect(!has_fault(found.position | found.weight), true))
        return REGSUM_OK;
    return has_fault(found.position) ? REGSUM_ERROR_POSITION : REGSUM_ERROR_WEIGHT;
}

#endif
