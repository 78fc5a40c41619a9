/* The kernel as a function of the radius, and its global smoothing error. Below, n is the order,
 * c_l = (d/2)_l / l!, and r = eps tan(angle), so that z = cos^2(angle). */
#include <float.h>
#include <math.h>

#include "kernels/reference.h"

/* (2n + d) c_n, which is S Gamma(n + 1 + d/2) / (pi^(d/2) n!). */
static double blob_height(const rs_series *series) {
    return (2 * series->order + series->dim) * series->gradient[series->order];
}

regsum_status regsum_kernel_at(regsum_kernel kernel, double radius, double *value,
                               double *derivative, double *laplacian) {
    const regsum_status status = rs_kernel_check(kernel);
    if (status != REGSUM_OK)
        return status;
    const double r2 = radius * radius, eps2 = kernel.eps * kernel.eps, u = r2 + eps2;
    if (!(radius >= 0 && radius <= RS_MAX_LENGTH) || u == 0)
        return REGSUM_ERROR_RADIUS;
    rs_series series;
    rs_series_init(&series, kernel);
    if (value)
        *value = rs_reference_value(&series, r2);
    if (derivative)
        *derivative = radius > 0 ? radius * rs_reference_slope(&series, r2) : 0;
    if (laplacian)
        *laplacian = series.gradient_factor * blob_height(&series) *
                     pow(eps2 / u, series.order + 1) / pow(u, kernel.dim / 2.0);
    return REGSUM_OK;
}

/* I_z(n + 1, d/2) = sin^d sum_{l>n} c_l z^l: the share of the singular gradient that is missing.
 * The whole series is 1 / sin^d, which serves where the tail converges slowly. */
static double defect(const rs_series *series, double sine, double cosine) {
    const double z = cosine * cosine, half_dim = series->dim / 2.0;
    double head = 0, tail = 0, term = pow(sine, series->dim);
    for (int l = 0; l <= series->order || (z < 0.9 && term > tail * DBL_EPSILON / 16); l++) {
        *(l <= series->order ? &head : &tail) += term;
        term *= z * (half_dim + l) / (l + 1);
    }
    return z < 0.9 ? tail : 1 - head;
}

/* The integral of sin^d cos^(2n) from 0 to the angle, by reducing the cosine's power. */
static double trigonometric_integral(const rs_series *series, double sine, double cosine) {
    const int dim = series->dim;
    const double versine = sine * sine / (1 + cosine);
    double integral = dim == 1   ? versine
                      : dim == 2 ? (atan2(sine, cosine) - sine * cosine) / 2
                                 : versine * versine * (2 + cosine) / 3;
    for (int power = 2; power <= 2 * series->order; power += 2)
        integral =
            (pow(sine, dim + 1) * pow(cosine, power - 1) + (power - 1) * integral) / (dim + power);
    return integral;
}

/* By parts, int_0^R I dr = R I(R) + eps (2n + d) c_n int sin^d cos^(2n). */
regsum_status regsum_smoothing_error(regsum_kernel kernel, double radius, double *error) {
    const regsum_status status = error ? rs_kernel_check(kernel) : REGSUM_ERROR_NULL;
    if (status != REGSUM_OK)
        return status;
    if (!(radius > 0))
        return REGSUM_ERROR_RADIUS;
    rs_series series;
    rs_series_init(&series, kernel);
    const double root_u = hypot(radius, kernel.eps);
    const double sine = isinf(radius) ? 1 : radius / root_u, cosine = kernel.eps / root_u;
    const double boundary = isinf(radius) ? 0 : radius * defect(&series, sine, cosine);
    *error = boundary +
             kernel.eps * blob_height(&series) * trigonometric_integral(&series, sine, cosine);
    return REGSUM_OK;
}
