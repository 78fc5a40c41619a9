/* The kernel's constants. With u = r^2 + eps^2 and z = eps^2 / u,
 *
 *     G       = potential_factor * sqrt(u)   * sum_l potential[l] z^l     in 1D
 *               potential_factor * (-ln u    + sum_l potential[l] z^l)    in 2D
 *               potential_factor / sqrt(u)   * sum_l potential[l] z^l     in 3D
 *     grad G  = A x,           A =  gradient_factor u^(-d/2)     * sum_l gradient[l] z^l
 *     Hessian = A I + B x x^T, B = -gradient_factor u^(-d/2 - 1) * sum_l curvature[l] z^l
 *
 * A is called the slope, and B the curvature. */
#ifndef REGSUM_KERNELS_SERIES_H
#define REGSUM_KERNELS_SERIES_H

#include "kernels/physics.h"

/* With screening, and s = kappa sqrt(u), each of the three sums over l becomes
 *
 *     1D and 3D    exp(-s) (of_s2 s^2 + of_s s + sum_m first[m] w^m),  with w = sqrt(z)
 *     2D           K0(s) (of_s2 s^2 + sum_m first[m] z^m) + s K1(s) sum_m second[m] z^m
 *
 * The 2D potential has no logarithm then, and the 1D one has -exp(-s) / kappa besides. */
typedef struct {
    double first[2 * REGSUM_MAX_ORDER + 2], second[REGSUM_MAX_ORDER + 1];
    double of_s, of_s2;
} rs_screened_sum;

typedef struct {
    rs_screened_sum potential, gradient, curvature;
} rs_screened_series;

/* From this s on, a screened kernel of any order is below the rounding of the unscreened one. */
#define RS_MOST_SCREENED 107.0

typedef struct {
    int dim;
    int order; /* 0 if eps is 0, where every order is the singular kernel */
    double eps;
    double gradient_factor; /* -1 / S */
    double potential_factor;
    /* Up to the kernel's own order, which particles with widths of their own take. */
    double gradient[REGSUM_MAX_ORDER + 1];
    double potential[REGSUM_MAX_ORDER + 1];
    double curvature[REGSUM_MAX_ORDER + 1];
    rs_physics physics;
} rs_series;

/* The physics must have passed its check. */
void rs_series_init_for(rs_series *series, const rs_physics *physics);

/* The same in free space, with no screening. */
void rs_series_init(rs_series *series, regsum_kernel kernel);

/* For kappa eps = `screened_eps`. */
void rs_screened_series_init(rs_screened_series *series, int dim, int order, double screened_eps);

/* S: the area of the unit sphere, 2, 2 pi or 4 pi. */
double rs_sphere_area(int dim);

/* The r / eps beyond which the gradient and the potential of this order are the singular kernel's,
 * to this relative error. */
double rs_series_far_radius(const rs_series *series, int order, double error);

#endif
