/* K0(s) and s K1(s) as Taylor polynomials in t = s^2, on 32 pieces of each octave of t.
 *
 * A lookup takes a third of the time of simd/bessel.h. It is right to a few units in the last place
 * of 1 + the value, but its relative error grows as (s / 130)^8 / 8!. That is enough for the 2D
 * gradient and Hessian, unless kappa eps is so large that the series magnifies it. */
#ifndef REGSUM_KERNELS_BESSEL_TABLE_H
#define REGSUM_KERNELS_BESSEL_TABLE_H

#include <stdalign.h>

/* The range of t. Below it s K1 is 1, and above it both are 0, to that accuracy. */
#define RS_BESSEL_LEAST 0x1p-56
#define RS_BESSEL_MOST 0x1p11

/* The largest kappa eps that it serves. */
#define RS_BESSEL_MOST_EPS 2.0

enum {
    RS_BESSEL_TERMS = 8,
    RS_BESSEL_PIECE_BITS = 5, /* of t's mantissa, which with its exponent name the piece */
    RS_BESSEL_PIECES = (11 + 56) << RS_BESSEL_PIECE_BITS
};

/* About each piece's centre, from the constant term up. */
typedef struct {
    alignas(64) double k0[RS_BESSEL_PIECES][RS_BESSEL_TERMS];
    double s_k1[RS_BESSEL_PIECES][RS_BESSEL_TERMS];
} rs_bessel_table;

/* The first call fills it. Any thread may call. */
const rs_bessel_table *rs_bessel_table_get(void);

#endif
