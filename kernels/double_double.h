/* Numbers as the sum of two doubles (Dekker, 1971), for set-up that needs more than 53 bits on
 * every machine. A sum is good to 2^-104 of its operands, a product or quotient to 2^-102 of
 * itself, and the exponentials to 2^-68. Magnitudes must stay below 2^995. */
#ifndef REGSUM_KERNELS_DOUBLE_DOUBLE_H
#define REGSUM_KERNELS_DOUBLE_DOUBLE_H

#include <math.h>

typedef struct {
    double high, low;
} rs_dd;

#define RS_DD_PI ((rs_dd){0x1.921fb54442d18p+1, 0x1.1a62633145c07p-53})
#define RS_DD_LN2 ((rs_dd){0x1.62e42fefa39efp-1, 0x1.abc9e3b39803fp-56})

static inline rs_dd dd(double x) {
    return (rs_dd){x, 0};
}

/* Needs |large| >= |small|. */
static inline rs_dd dd_normalized(double large, double small) {
    const double high = large + small;
    return (rs_dd){high, small - (high - large)};
}

/* Exact. Without a fused multiply-add, each factor is cut into halves whose products are. */
static inline rs_dd dd_product(double a, double b) {
    const double high = a * b;
#ifdef FP_FAST_FMA
    return (rs_dd){high, fma(a, b, -high)};
#else
    const double a_cut = (0x1p27 + 1) * a, a_high = a_cut - (a_cut - a), a_low = a - a_high;
    const double b_cut = (0x1p27 + 1) * b, b_high = b_cut - (b_cut - b), b_low = b - b_high;
    return (rs_dd){high, a_high * b_high - high + a_high * b_low + a_low * b_high + a_low * b_low};
#endif
}

static inline rs_dd dd_add(rs_dd a, rs_dd b) {
    const double high = a.high + b.high, taken = high - a.high;
    return dd_normalized(high, (a.high - (high - taken)) + (b.high - taken) + (a.low + b.low));
}

static inline rs_dd dd_negative(rs_dd a) {
    return (rs_dd){-a.high, -a.low};
}

static inline rs_dd dd_subtract(rs_dd a, rs_dd b) {
    return dd_add(a, dd_negative(b));
}

static inline rs_dd dd_multiply(rs_dd a, rs_dd b) {
    const rs_dd product = dd_product(a.high, b.high);
    return dd_normalized(product.high, product.low + (a.high * b.low + a.low * b.high));
}

static inline rs_dd dd_scale(rs_dd a, double b) {
    return dd_multiply(a, dd(b));
}

/* a b + c */
static inline rs_dd dd_multiply_add(rs_dd a, rs_dd b, rs_dd c) {
    return dd_add(dd_multiply(a, b), c);
}

static inline rs_dd dd_divide(rs_dd a, rs_dd b) {
    const double first = a.high / b.high;
    return dd_normalized(first, dd_subtract(a, dd_scale(b, first)).high / b.high);
}

/* Needs a > 0. */
static inline rs_dd dd_sqrt(rs_dd a) {
    const double root = sqrt(a.high);
    return dd_normalized(root, dd_subtract(a, dd_product(root, root)).high / (2 * root));
}

/* exp(x) - 1 for |x| <= 1: Taylor's series at x / 128, doubled back by e -> e (2 + e). */
static inline rs_dd dd_expm1(rs_dd x) {
    const rs_dd y = {x.high / 128, x.low / 128}, square = dd_multiply(y, y);
    double tail = 0;
    for (int k = 9; k >= 3; k--)
        tail = (1 + tail) * y.high * (1.0 / k);
    rs_dd e = dd_add(y, dd_normalized(square.high / 2, (square.low + square.high * tail) / 2));
    for (int doubling = 0; doubling < 7; doubling++)
        e = dd_multiply_add(e, e, (rs_dd){2 * e.high, 2 * e.low});
    return e;
}

/* 0 below exp(-600), so that no product of a few of them is slow for being subnormal. */
static inline rs_dd dd_exp(rs_dd x) {
    if (x.high < -600)
        return dd(0);
    const int exponent = (int)(x.high / M_LN2);
    const rs_dd e = dd_add(dd(1), dd_expm1(dd_subtract(x, dd_scale(RS_DD_LN2, exponent))));
    const double power = ldexp(1, exponent);
    return (rs_dd){e.high * power, e.low * power};
}

#endif
