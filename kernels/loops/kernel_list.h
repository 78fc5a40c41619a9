/* Every small sum takes three passes: it lists u = r^2 + eps^2 for its pairs, turns the list into
 * the kernel, and applies that. In one pass the chain from an offset to its term would be longer
 * than a CPU can look ahead. */
#ifndef REGSUM_KERNELS_LOOPS_KERNEL_LIST_H
#define REGSUM_KERNELS_LOOPS_KERNEL_LIST_H

#include "kernels/loops/faults.h"
#include "kernels/loops/radial.h"

enum { LIST_ROOM = RS_SMALL_MOST }; /* in vectors */
_Static_assert(LIST_ROOM % GROUP == 0, "the last group is padded");

/* Each u gives way to its slope. Its value, if wanted, is LIST_ROOM vectors further on. */
typedef struct {
    union {
        vec vectors[2 * LIST_ROOM];
        double numbers[2 * LIST_ROOM * LANES];
    };
    bool moderate; /* no position is beyond MODERATE_LENGTH */
} kernel_list;

/* From sums of slopes and of values to the caller's units. */
typedef struct {
    double gradient, potential;
} factors;

INLINE loop_config list_config(int order, bool potential) {
    return (loop_config){.radial = RS_RADIAL_ESTIMATE, .order = order, .potential = potential};
}

INLINE factors factors_with(const rs_series *series, loop_config config) {
    return (factors){slope_scale(config) * series->gradient_factor,
                     power_scale(config) * series->potential_factor};
}

INLINE factors factors_of(const rs_series *series) {
    return series->order == 0 ? factors_with(series, list_config(0, true))
                              : factors_with(series, list_config(ANY_ORDER, true));
}

/* power_seed for a u that may be beyond a float's range, which the estimate passes through. With
 * u = m 4^k and m in [1/2, 2), it is m's times 2^-k. Within that range it has the same bits. */
INLINE vec power_seed_of_any(vec u, int halves, bool estimated) {
    if (LEAST_ESTIMATED == 0 || !estimated)
        return power_seed(u, halves, estimated);
    typedef uint64_t words __attribute__((vector_size(VECTOR_BYTES)));
    const uint64_t even_exponent = 0x7feULL << 52, of_half = 0x3feULL << 52;
    const words exponent = (words)u & even_exponent;
    const vec m = (vec)(((words)u ^ exponent) | of_half);
    return (vec)((words)vec_rsqrt_estimate(m) + ((of_half >> 1) - (exponent >> 1)));
}

INLINE void kernels_with(const rs_series *series, loop_config config, bool any_range, vec *list,
                         const vec *end) {
    const rs_tile_kernel kernel = {
        .series = series, .order = series->order, .softening = rs_softening(series->eps)};
    for (; list < end; list += GROUP) {
        vec u[GROUP], seed[GROUP];
        group_kernels found;
        unrolled_for (int m = 0; m < GROUP; m++) {
            u[m] = list[m];
            seed[m] = any_range
                          ? power_seed_of_any(u[m], halves_of(config), is_estimated(config, m))
                          : power_seed(u[m], halves_of(config), is_estimated(config, m));
        }
        unrolled_for (int m = 0; m < GROUP; m += batch_of(config))
            radial(&kernel, config, m, u, seed, NULL, &found);
        unrolled_for (int m = 0; m < GROUP; m++) {
            list[m] = found.slope[m];
            if (config.potential) /* with eps = 0, coincident particles have none */
                list[LIST_ROOM + m] =
                    series->eps == 0
                        ? vec_zero_where_equal(found.value[m], u[m], vec_set(kernel.softening))
                        : found.value[m];
        }
    }
}

INLINE void slopes_with(const rs_series *series, bool any_range, vec *list, const vec *end) {
    if (series->order == 0)
        kernels_with(series, list_config(0, false), any_range, list, end);
    else if (series->order == 4 && !any_range)
        kernels_with(series, list_config(4, false), any_range, list, end);
    else if (series->order == 10 && !any_range)
        kernels_with(series, list_config(10, false), any_range, list, end);
    else
        kernels_with(series, list_config(ANY_ORDER, false), any_range, list, end);
}

INLINE bool fits_float(const rs_series *series, const kernel_list *list) {
    return list->moderate && series->eps <= MODERATE_LENGTH &&
           series->eps * series->eps >= LEAST_ESTIMATED;
}

/* The second pass, which every layout shares. A slope has the same bits with its value as without.
 */
__attribute__((noinline)) static void find_kernels(const rs_series *series, bool potential,
                                                   kernel_list *list, vec *end) {
    vec *const begin = list->vectors;
    for (vec *spare = end; (spare - begin) % GROUP; spare++)
        *spare = vec_set(rs_softening(series->eps));
    if (potential && series->order == 0)
        kernels_with(series, list_config(0, true), true, begin, end);
    else if (potential)
        kernels_with(series, list_config(ANY_ORDER, true), true, begin, end);
    else if (LEAST_ESTIMATED > 0 && ESTIMATED_VECTORS > 0 && !fits_float(series, list))
        slopes_with(series, true, begin, end);
    else
        slopes_with(series, false, begin, end);
}

#endif
