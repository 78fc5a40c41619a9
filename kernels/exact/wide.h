/* The widest floating type that the hardware has: x86's 64-bit mantissa, and elsewhere double,
 * since a wider long double is emulated there at many times the cost. */
#ifndef REGSUM_KERNELS_EXACT_WIDE_H
#define REGSUM_KERNELS_EXACT_WIDE_H

#include <float.h>
#include <math.h>

/* The tests set this to 0, to see on x86 what other machines compute. */
#ifndef RS_EXTENDED
#define RS_EXTENDED (LDBL_MANT_DIG == 64)
#endif

/* RS_WIDE(exp) is libm's function for the type. */
#if RS_EXTENDED
typedef long double rs_wide;
#define RS_WIDE(function) function##l
#else
typedef double rs_wide;
#define RS_WIDE(function) function
#endif

#define RS_WIDE_PI ((rs_wide)3.14159265358979323846264338327950288L)
#define RS_WIDE_LN2 ((rs_wide)0.693147180559945309417232121458176568L)

#endif
