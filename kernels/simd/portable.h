/* Any CPU: two doubles, which the compiler maps to whatever the baseline has. See vector.h. */
#define VECTOR_BYTES 16
#include "kernels/simd/vector.h"

enum { ESTIMATE_BITS = 52, ESTIMATED_VECTORS = 0, TWO_PASSES = 0 };
enum { TABLES_IN_REGISTERS = 0 };
#define LEAST_ESTIMATED 0

INLINE vec vec_fma(vec a, vec b, vec c) {
    return c + a * b;
}

INLINE vec vec_fnma(vec a, vec b, vec c) {
    return c - a * b;
}

INLINE vec vec_sqrt(vec u) {
    return (vec){sqrt(u[0]), sqrt(u[1])};
}

INLINE vec vec_min(vec a, vec b) {
    return vec_select_below(a, b, a, b);
}

INLINE vec vec_max(vec a, vec b) {
    return vec_select_below(b, a, a, b);
}

INLINE void vec_lookup(const real *table, int stride, vec_word row, int count, vec *entries) {
    vec_lookup_by_lane(table, stride, row, count, entries);
}

INLINE vec vec_log(vec u) {
    return vec_log_by_lane(u);
}

INLINE vec vec_rsqrt_estimate(vec u) {
    return 1 / vec_sqrt(u);
}

INLINE vec vec_reciprocal_estimate(vec u) {
    return 1 / u;
}

INLINE vec vec_fold(vec a, vec b) {
    return (vec){a[0], b[0]} + (vec){a[1], b[1]};
}
