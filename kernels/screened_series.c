/* Each screened sum is sum_l (z/2)^l / l! T(nu + l), with T(nu) proportional to s^nu K_nu(s), and
 *
 *     T(nu + 1) = 2 nu T(nu) + s^2 T(nu - 1).
 *
 * So T(nu) is a polynomial in s times exp(-s) for half an odd nu, and one times K0 plus another
 * times s K1 for a whole nu. Since s = kappa eps / sqrt(z), the sums are polynomials in sqrt(z). */
#include "kernels/series.h"

enum { POWERS = REGSUM_MAX_ORDER + 6 };

/* Its coefficients of s^j, for each of the two functions that it multiplies. */
typedef struct {
    long double of[2][POWERS];
} polynomial;

/* Overwrites T(nu - 1) with T(nu + 1). */
static void raise_order(polynomial *before, const polynomial *own, int twice_nu) {
    for (int f = 0; f < 2; f++)
        for (int j = POWERS - 1; j >= 0; j--)
            before->of[f][j] = twice_nu * own->of[f][j] + (j >= 2 ? before->of[f][j - 2] : 0);
}

/* Smaller ones change nothing, and would be subnormal as floats. */
static double rounded(long double coefficient) {
    return fabsl(coefficient) < 1e-25 ? 0 : (double)coefficient;
}

/* With a = kappa eps, the term z^l s^j is a^j w^(2l - j), or a^2l s^(j - 2l) if j is the larger. */
static void find_sum(rs_screened_sum *sum, int twice_nu, int order, double a, double factor) {
    const bool whole = twice_nu % 2 == 0;
    polynomial pair[2] = {0}; /* T(0) and T(1), or T(1/2) and T(3/2) */
    pair[0].of[0][0] = 1;
    pair[1].of[0][0] = pair[1].of[0][1] = !whole;
    pair[1].of[1][0] = whole;
    long double of_w[2][2 * REGSUM_MAX_ORDER + 1] = {0}, of_s[3] = {0}, weight = factor;
    for (int l = 0, step = 0; l <= order; l++) {
        weight /= l ? 2 * l : 1;
        if (twice_nu + 2 * l < 0)
            continue; /* T(-1/2) is exp(-s) / s, which the 1D potential has apart */
        for (; step < (twice_nu + 2 * l) / 2; step++)
            raise_order(&pair[step % 2], &pair[(step + 1) % 2], 2 * step + 2 + !whole);
        const polynomial *own = &pair[step % 2];
        long double power = weight;
        for (int j = 0; j <= 2 * l + 2 && j < POWERS; j++) {
            for (int f = 0; f < 2; f++)
                *(j <= 2 * l ? &of_w[f][2 * l - j] : &of_s[j - 2 * l]) += power * own->of[f][j];
            power *= j < 2 * l ? a : 1;
        }
    }
    *sum = (rs_screened_sum){.of_s = rounded(of_s[1]), .of_s2 = rounded(of_s[2])};
    for (int m = 0; m <= (whole ? order : 2 * order); m++)
        sum->first[m] = rounded(of_w[0][whole ? 2 * m : m]);
    for (int m = 0, power = 0; whole && m <= order; m++, power += 2)
        sum->second[m] = rounded(of_w[1][power]);
}

void rs_screened_series_init(rs_screened_series *series, int dim, int order, double screened_eps) {
    const double a = fmin(screened_eps, RS_MOST_SCREENED);
    find_sum(&series->potential, dim - 2, order, a, dim == 1 ? -1 : dim == 2 ? 2 : 1);
    find_sum(&series->gradient, dim, order, a, 1);
    find_sum(&series->curvature, dim + 2, order, a, 1);
}
