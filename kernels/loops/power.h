/* u^(-halves/2), by the divider or from an estimate. Include an instruction set's header first. */
#ifndef REGSUM_KERNELS_LOOPS_POWER_H
#define REGSUM_KERNELS_LOOPS_POWER_H

/* With y near u^(-1/2) and h = 1 - u y^2, u^-p = y^2p (1 - h)^-p. That power's series is good to
 * the last few bits at this degree. */
enum { DEGREE = SINGLE ? (ESTIMATE_BITS < 14 ? 2 : 1) : (ESTIMATE_BITS < 14 ? 4 : 3) };

/* The series as scale (s^k + c[k-2] s^(k-2) + ... + c[0]), in s = shift - u y^2. With no leading
 * coefficient and no second term it takes one FMA less, and the scale is applied once to a sum. */
typedef struct {
    double scale, shift, c[DEGREE + 1];
} refinement;

INLINE refinement refinement_for(int halves) {
    refinement r = {.scale = 1};
    if (halves == 2)
        return r;
    r.c[DEGREE] = 1;
    unrolled_for (int l = DEGREE; l > 0; l--)
        r.c[l - 1] = r.c[l] * l / (halves / 2.0 + l - 1);
    r.shift = (real)(1 + r.c[DEGREE - 1] / DEGREE);
    unrolled_for (int round = 0; round < DEGREE; round++)
        unrolled_for (int l = DEGREE - 1; l >= 0; l--)
            r.c[l] -= l >= round ? (r.shift - 1) * r.c[l + 1] : 0;

    /* From the constants as they are rounded, so that h = 0 gives 1. */
    double at_zero = r.shift - 1;
    unrolled_for (int l = DEGREE - 2; l >= 0; l--)
        at_zero = at_zero * (r.shift - 1) + (real)r.c[l];
    r.scale = 1 / at_zero;
    return r;
}

/* The slow first step, which a loop can take ahead of the rest. */
INLINE vec power_seed(vec u, int halves, bool estimated) {
    if (estimated)
        return halves == 2 ? vec_reciprocal_estimate(u) : vec_rsqrt_estimate(u);
    return halves == 1 ? vec_sqrt(u) : halves == 2 ? u : u * vec_sqrt(u);
}

/* The same for a u that may be beyond a float's range, which the estimate passes through. With
 * u = m 4^k and m in [1/2, 2), it is m's times 2^-k. Within that range it has the same bits. */
INLINE vec power_seed_of_any(vec u, int halves, bool estimated) {
    if (SINGLE || LEAST_ESTIMATED == 0 || !estimated)
        return power_seed(u, halves, estimated);
    typedef uint64_t words __attribute__((vector_size(VECTOR_BYTES)));
    const uint64_t even_exponent = 0x7feULL << 52, of_half = 0x3feULL << 52;
    const words exponent = (words)u & even_exponent;
    const vec m = (vec)(((words)u ^ exponent) | of_half);
    return (vec)((words)vec_rsqrt_estimate(m) + ((of_half >> 1) - (exponent >> 1)));
}

/* 1/u = y (1 + h + h^2 + ...), with h = 1 - u y. */
INLINE vec refined_reciprocal(vec u, vec y) {
    const vec h = vec_fnma(u, y, vec_set(1));
    vec series = h;
    unrolled_for (int l = 1; l < DEGREE; l++)
        series = vec_fma(series, h, h);
    return vec_fma(y, series, y);
}

/* The power, over the refinement's scale. */
INLINE vec refined_power(vec u, vec y, int halves) {
    if (halves == 2)
        return refined_reciprocal(u, y);
    const refinement r = refinement_for(halves);
    const vec y2 = y * y, s = vec_fnma(u, y2, vec_set(r.shift));
    vec series = s;
    unrolled_for (int l = DEGREE - 2; l >= 0; l--)
        series = vec_fma(series, s, vec_set(r.c[l]));
    return series * (halves == 1 ? y : y2 * y);
}

INLINE int power_multiplies(int halves, bool estimated) {
    return estimated ? DEGREE + (halves == 2 ? 1 : halves == 1 ? 2 : 3) : halves == 3;
}

#endif
