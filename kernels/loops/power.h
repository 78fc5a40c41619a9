/* u^(-halves/2), by the divider or from an estimate. Include an instruction set's header first. */
#ifndef REGSUM_KERNELS_LOOPS_POWER_H
#define REGSUM_KERNELS_LOOPS_POWER_H

/* With y near u^(-1/2) and h = 1 - u y^2, u^-p = y^2p (1 - h)^-p. That power's series is good to
 * the last few bits at this degree. */
enum { DEGREE = SINGLE ? (ESTIMATE_BITS < 14 ? 2 : 1) : (ESTIMATE_BITS < 14 ? 4 : 3) };

/* The series as scale (s^k + c[k-2] s^(k-2) + ... + c[0]), in s = shift - u y^2. With no leading
 * coefficient and no second term it takes one FMA less, and the scale is applied once to a sum. */
typedef struct {
    double scale, shift, c[5];
} refinement;

/* The coefficient of h^l in (1 - h)^-p over that of h^DEGREE, from the next. */
INLINE double next_lower(double above, int l, double p) {
    return l >= DEGREE ? l == DEGREE : above * (l + 1) / (p + l);
}

/* Horner's division of the terms from `lowest` up. Each division moves one more to a new origin. */
INLINE void divide_terms(double c[5], int lowest, double origin) {
    c[3] += origin * c[4];
    c[2] += lowest <= 2 ? origin * c[3] : 0;
    c[1] += lowest <= 1 ? origin * c[2] : 0;
    c[0] += lowest <= 0 ? origin * c[1] : 0;
}

/* It has no loops, so that the compiler reduces it to constants before inlining it everywhere. */
INLINE refinement refinement_of_power(double p) {
    refinement r = {.c[4] = DEGREE == 4};
    r.c[3] = next_lower(r.c[4], 3, p);
    r.c[2] = next_lower(r.c[3], 2, p);
    r.c[1] = next_lower(r.c[2], 1, p);
    r.c[0] = next_lower(r.c[1], 0, p);
    r.shift = (real)(1 + r.c[DEGREE - 1] / DEGREE);
    const double s = r.shift - 1; /* at h = 0 */
    divide_terms(r.c, 0, -s);
    divide_terms(r.c, 1, -s);
    divide_terms(r.c, 2, -s);

    /* From the constants as they are rounded, so that h = 0 gives 1. */
    double at_zero = DEGREE < 4 ? s : s * s + (real)r.c[2];
    at_zero = DEGREE < 3 ? at_zero : at_zero * s + (real)r.c[1];
    r.scale = 1 / (DEGREE < 2 ? at_zero : at_zero * s + (real)r.c[0]);
    return r;
}

INLINE refinement refinement_for(int halves) {
    return halves == 1   ? refinement_of_power(0.5)
           : halves == 3 ? refinement_of_power(1.5)
                         : (refinement){.scale = 1};
}

/* The slow first step, which a loop can take ahead of the rest. */
INLINE vec power_seed(vec u, int halves, bool estimated) {
    if (estimated)
        return halves == 2 ? vec_reciprocal_estimate(u) : vec_rsqrt_estimate(u);
    return halves == 1 ? vec_sqrt(u) : halves == 2 ? u : u * vec_sqrt(u);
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
