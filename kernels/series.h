/* The kernel's constants. With u = r^2 + eps^2 and z = eps^2 / u,
 *
 *     grad G = -x u^(-d/2) / S * sum_l gradient[l] z^l
 *     G      = potential_factor * sqrt(u)   * sum_l potential[l] z^l     in 1D
 *              potential_factor * (-ln u    + sum_l potential[l] z^l)    in 2D
 *              potential_factor / sqrt(u)   * sum_l potential[l] z^l     in 3D */
#ifndef REGSUM_KERNELS_SERIES_H
#define REGSUM_KERNELS_SERIES_H

#include "regsum.h"

/* Positions and eps beyond RS_MAX_LENGTH, or weights beyond RS_MAX_WEIGHT, could overflow. */
#define RS_MAX_LENGTH 1e100
#define RS_MAX_WEIGHT 1e150

typedef struct {
    int dim;
    int order; /* 0 if eps is 0, where every order is the singular kernel */
    double eps;
    double gradient_factor; /* -1 / S */
    double potential_factor;
    double gradient[REGSUM_MAX_ORDER + 1];
    double potential[REGSUM_MAX_ORDER + 1];
} rs_series;

regsum_status rs_kernel_check(regsum_kernel kernel);

/* The kernel must have passed rs_kernel_check. */
void rs_series_init(rs_series *series, regsum_kernel kernel);

/* S: the area of the unit sphere, 2, 2 pi or 4 pi. */
double rs_sphere_area(int dim);

/* The r / eps beyond which the gradient and the potential are the singular kernel's, to this
 * relative error. */
double rs_series_far_radius(const rs_series *series, double error);

#endif
