/* The vector type, and what C's vector extension gives for it on every instruction set.
 *
 * An instruction set's header defines VECTOR_BYTES, includes this file, and adds:
 *
 *     vec_fma, vec_fnma     c + a b and c - a b
 *     vec_sqrt, vec_log, vec_min, vec_max
 *     vec_lookup            see vec_lookup_by_lane
 *     vec_rsqrt_estimate    1/sqrt to ESTIMATE_BITS bits, for LEAST_ESTIMATED and above
 *     vec_reciprocal_estimate
 *     vec_fold              the sums of neighbouring lanes of a, then those of b
 *     vec_narrow, vec_widen float alone: from two vectors of doubles, and to one of them
 *     ESTIMATED_VECTORS     how many vectors in three take the estimate and spare the divider
 *     TWO_PASSES            whether a loop takes its square roots in a pass of their own
 *     TABLES_IN_REGISTERS   whether vec_lookup costs as little as a multiplication
 *
 * The build sets DIM, SINGLE to 1 for float, and SMALL to 1 for the loops of small sums. Memory
 * always holds doubles. */
#ifndef REGSUM_KERNELS_SIMD_VECTOR_H
#define REGSUM_KERNELS_SIMD_VECTOR_H

#include <math.h>
#include <stdint.h>

#define INLINE static inline __attribute__((always_inline))
/* Given a count, clang would unroll before inlining has made the bounds constant. */
#ifdef __clang__
#define unrolled_for _Pragma("clang loop unroll(full)") for
#else
#define unrolled_for _Pragma("GCC unroll 16") for
#endif

#ifndef SMALL
#define SMALL 0
#endif

#if SINGLE
typedef float real;
typedef int32_t real_bits;
typedef uint32_t real_word;
#else
typedef double real;
typedef int64_t real_bits;
typedef uint64_t real_word;
#endif

enum { LANES = VECTOR_BYTES / sizeof(real), MANTISSA_BITS = SINGLE ? 23 : 52, TABLE_ROWS = 16 };

typedef real vec __attribute__((vector_size(VECTOR_BYTES)));
typedef real_bits vec_bits __attribute__((vector_size(VECTOR_BYTES)));
typedef real_word vec_word __attribute__((vector_size(VECTOR_BYTES))); /* wraps, and shifts in 0 */
typedef double stored_vec __attribute__((vector_size(VECTOR_BYTES), aligned(16), may_alias));

INLINE vec vec_set(double value) {
    return (real)value - (vec){0};
}

#if SINGLE
INLINE vec vec_narrow(stored_vec low, stored_vec high);
INLINE stored_vec vec_widen(vec values, int half);

/* Float keeps its digits only near an origin. */
INLINE vec vec_load_position(const double *from, double origin) {
    const stored_vec *halves = (const stored_vec *)from;
    return vec_narrow(halves[0] - origin, halves[1] - origin);
}
#else
INLINE stored_vec vec_widen(vec values, __attribute__((unused)) int half) {
    return values;
}

INLINE vec vec_load_position(const double *from, __attribute__((unused)) double origin) {
    return *(const stored_vec *)from;
}
#endif

INLINE vec vec_load(const double *from) {
    return vec_load_position(from, 0);
}

INLINE void vec_store(double *to, vec values) {
    unrolled_for (int half = 0; half <= SINGLE; half++)
        ((stored_vec *)to)[half] = vec_widen(values, half);
}

INLINE void vec_add_to(double *to, vec terms, double scale) {
    unrolled_for (int half = 0; half <= SINGLE; half++)
        ((stored_vec *)to)[half] += scale * vec_widen(terms, half);
}

INLINE vec vec_zero_where_equal(vec value, vec a, vec b) {
    return (vec)((vec_bits)value & (vec_bits)(a != b));
}

INLINE vec vec_zero_from(vec value, vec x, vec limit) {
    return (vec)((vec_bits)value & (vec_bits)(x < limit));
}

INLINE vec vec_select_below(vec x, vec limit, vec below, vec otherwise) {
    const vec_bits is_below = (vec_bits)(x < limit);
    return (vec)(((vec_bits)below & is_below) | ((vec_bits)otherwise & ~is_below));
}

INLINE vec vec_lane_numbers(void) {
    vec numbers = {0};
    unrolled_for (int lane = 0; lane < LANES; lane++)
        numbers[lane] = (real)lane;
    return numbers;
}

/* In one expression, so that the lanes are put together in registers. */
INLINE vec vec_of(const real lanes[LANES]) {
#define FOUR(first) lanes[first], lanes[(first) + 1], lanes[(first) + 2], lanes[(first) + 3]
#if VECTOR_BYTES << SINGLE == 16
    return (vec){lanes[0], lanes[1]};
#elif VECTOR_BYTES << SINGLE == 32
    return (vec){FOUR(0)};
#elif VECTOR_BYTES << SINGLE == 64
    return (vec){FOUR(0), FOUR(4)};
#else
    return (vec){FOUR(0), FOUR(4), FOUR(8), FOUR(12)};
#endif
#undef FOUR
}

/* Lane l takes lane (l + by) % period. With constants it is one instruction. */
INLINE vec vec_rotate(vec values, int by, int period) {
    real lanes[LANES];
    unrolled_for (int lane = 0; lane < LANES; lane++)
        lanes[lane] = values[(lane + by) % period];
    return vec_of(lanes);
}

INLINE vec vec_fold(vec a, vec b);

/* Lane l is the sum of vector l's lanes. `sums` is a circular queue: the two oldest are folded into
 * a new one, LANES - 1 times. */
INLINE vec vec_totals(const vec vectors[LANES]) {
    vec sums[LANES];
    unrolled_for (int k = 0; k < LANES; k++)
        sums[k] = vectors[k];
    unrolled_for (int k = 0; k < LANES - 1; k++)
        sums[k] = vec_fold(sums[2 * k % LANES], sums[(2 * k + 1) % LANES]);
    return sums[LANES - 2];
}

/* Lane l is the table's entry in row first + l. A constant table makes this a constant. */
INLINE vec vec_of_column(const real *column, int stride, int first) {
    real lanes[LANES];
    unrolled_for (int lane = 0; lane < LANES; lane++)
        lanes[lane] = column[(first + lane) * stride];
    return vec_of(lanes);
}

/* entries[k] = table[(row % TABLE_ROWS) stride + k] in each lane, for k < count, which is 1 or 2.
 */
INLINE void vec_lookup_by_lane(const real *table, int stride, vec_word row, int count,
                               vec *entries) {
    const vec_word start = row % TABLE_ROWS * (real_word)stride;
    unrolled_for (int k = 0; k < count; k++) {
        real lanes[LANES];
        unrolled_for (int lane = 0; lane < LANES; lane++)
            lanes[lane] = table[start[lane] + k];
        entries[k] = vec_of(lanes);
    }
}

INLINE vec vec_log_by_lane(vec u) {
    for (int lane = 0; lane < LANES; lane++)
        u[lane] = (real)log(u[lane]);
    return u;
}

#endif
