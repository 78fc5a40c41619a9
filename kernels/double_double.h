/* Numbers as the sum of two doubles (Dekker, 1971), for set-up that needs more than 53 bits on
 * every machine. A sum is good to 2^-104 of its operands, a product or quotient to 2^-102 of
 * itself, exp to 2^-68 and expm1 to 2^-63. Magnitudes must stay below 2^995. */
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

/* exp(x) - 1 for |x| <= 1/32, by Taylor's series. */
static inline rs_dd dd_expm1_near_zero(rs_dd x) {
    const rs_dd square = dd_multiply(x, x);
    double tail = 0;
    for (int k = 11; k >= 3; k--)
        tail = (1 + tail) * x.high * (1.0 / k);
    return dd_add(x, dd_normalized(square.high / 2, (square.low + square.high * tail) / 2));
}

/* 0 below exp(-600), so that no product of a few of them is slow for being subnormal. */
static inline rs_dd dd_exp(rs_dd x) {
    static const rs_dd two_to_the_sixteenths[16] = {{1, 0},
                                                    {0x1.0b5586cf9890fp+0, 0x1.8a62e4adc610bp-54},
                                                    {0x1.172b83c7d517bp+0, -0x1.19041b9d78a76p-55},
                                                    {0x1.2387a6e756238p+0, 0x1.9b07eb6c70573p-54},
                                                    {0x1.306fe0a31b715p+0, 0x1.6f46ad23182e4p-55},
                                                    {0x1.3dea64c123422p+0, 0x1.ada0911f09ebcp-55},
                                                    {0x1.4bfdad5362a27p+0, 0x1.d4397afec42e2p-56},
                                                    {0x1.5ab07dd485429p+0, 0x1.6324c054647adp-54},
                                                    {0x1.6a09e667f3bcdp+0, -0x1.bdd3413b26456p-54},
                                                    {0x1.7a11473eb0187p+0, -0x1.41577ee04992fp-55},
                                                    {0x1.8ace5422aa0dbp+0, 0x1.6e9f156864b27p-54},
                                                    {0x1.9c49182a3f090p+0, 0x1.c7c46b071f2bep-56},
                                                    {0x1.ae89f995ad3adp+0, 0x1.7a1cd345dcc81p-54},
                                                    {0x1.c199bdd85529cp+0, 0x1.11065895048ddp-55},
                                                    {0x1.d5818dcfba487p+0, 0x1.2ed02d75b3707p-55},
                                                    {0x1.ea4afa2a490dap+0, -0x1.e9c23179c2893p-54}};
    if (x.high < -600)
        return dd(0);
    const int sixteenths = (int)(x.high * (16 / M_LN2) + copysign(0.5, x.high));
    const rs_dd rest = dd_subtract(x, dd_scale(RS_DD_LN2, sixteenths / 16.0));
    const rs_dd factor = two_to_the_sixteenths[sixteenths & 15];
    const rs_dd e = dd_multiply_add(factor, dd_expm1_near_zero(rest), factor);
    const double power = ldexp(1, sixteenths >> 4);
    return (rs_dd){e.high * power, e.low * power};
}

static inline rs_dd dd_expm1(rs_dd x) {
    return fabs(x.high) <= 1.0 / 32 ? dd_expm1_near_zero(x) : dd_subtract(dd_exp(x), dd(1));
}

#endif
