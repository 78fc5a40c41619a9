/* Checking input in the vectors that it was loaded to. Include an instruction set's header first.
 */
#ifndef REGSUM_KERNELS_LOOPS_FAULTS_H
#define REGSUM_KERNELS_LOOPS_FAULTS_H

#include "kernels/few_bodies.h"

/* Up to this size of positions and eps, u fits a float. */
#define MODERATE_LENGTH 0x1p59

/* A lane's sign bit is set if it is past the limit, or not finite. Compared as integers, which
 * raises no exception. */
INLINE vec_bits beyond(vec values, double limit) {
    return (vec_bits)vec_set(limit) - ((vec_bits)values & INT64_MAX);
}

INLINE bool none_beyond(vec_bits bits) {
    unrolled_for (int half = LANES / 2; half > 0; half /= 2)
        bits |= (vec_bits)vec_rotate((vec)bits, half, LANES);
    return bits[0] >= 0;
}

/* `moderate` is that no position was beyond MODERATE_LENGTH, and no weight beyond its limit. */
INLINE regsum_status status_of(const rs_request *request, bool moderate) {
    return __builtin_expect(moderate, true) ? REGSUM_OK : rs_few_bodies_check(request, DIM);
}

#endif
