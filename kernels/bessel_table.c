#include "kernels/bessel_table.h"

#include <math.h>
#include <pthread.h>

#include "kernels/exact/radial.h"

static rs_bessel_table table;

/* With g_k = (-d/dt)^k K0, s K1 = 2 t g_1, d(s K1)/dt = -K0 / 2, and
 *
 *     t g_(k+1) = k g_k + g_(k-1) / 4. */
static void expand_about(double t, double *k0, double *s_k1) {
    const rs_radial_terms kernel = rs_exact_radial(2, 0, 0, 1, t);
    double g[RS_BESSEL_TERMS] = {2 * M_PI * kernel.value, -M_PI * kernel.slope};
    for (int k = 1; k + 1 < RS_BESSEL_TERMS; k++)
        g[k + 1] = (k * g[k] + g[k - 1] / 4) / t;
    double factor = 1; /* (-1)^k / k! */
    for (int k = 0; k < RS_BESSEL_TERMS; k++) {
        k0[k] = factor * g[k];
        s_k1[k] = k == 0 ? 2 * t * g[1] : factor * g[k - 1] / 2;
        factor /= -(k + 1);
    }
}

static void fill_table(void) {
    const int in_octave = 1 << RS_BESSEL_PIECE_BITS;
    for (int piece = 0; piece < RS_BESSEL_PIECES; piece++) {
        const double mantissa = 1 + (piece % in_octave + 0.5) / in_octave;
        expand_about(ldexp(RS_BESSEL_LEAST * mantissa, piece / in_octave), table.k0[piece],
                     table.s_k1[piece]);
    }
}

const rs_bessel_table *rs_bessel_table_get(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fill_table);
    return &table;
}
