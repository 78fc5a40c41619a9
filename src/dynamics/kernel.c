/* The kernel as a function of the radius, and its global smoothing error. Below, n is the order,
 * c_l = (d/2)_l / l!, and r = eps tan(angle), so that z = cos^2(angle). */
#include <float.h>
#include <math.h>

#include "kernels/compensated.h"
#include "kernels/exact/radial.h"
#include "kernels/reference.h"

/* (2n + d) c_n, which is S Gamma(n + 1 + d/2) / (pi^(d/2) n!). */
static double blob_height(const rs_series *series) {
    return (2 * series->order + series->dim) * series->gradient[series->order];
}

static void unscreened_kernel_at(regsum_kernel kernel, double radius, double *value,
                                 double *derivative, double *laplacian) {
    const double r2 = radius * radius, eps2 = kernel.eps * kernel.eps, u = r2 + eps2;
    rs_series series;
    rs_series_init(&series, kernel);
    if (value)
        *value = rs_reference_value(&series, r2);
    if (derivative)
        *derivative = radius > 0 ? radius * rs_reference_slope(&series, r2) : 0;
    if (laplacian)
        *laplacian = series.gradient_factor * blob_height(&series) *
                     pow(eps2 / u, series.order + 1) / pow(u, kernel.dim / 2.0);
}

static void screened_kernel_at(regsum_kernel kernel, double kappa, double radius, double *value,
                               double *derivative, double *laplacian) {
    const rs_pair_field field =
        rs_exact_pair(kernel.dim, kernel.order, kernel.eps, kappa, (const double[]){radius, 0, 0});
    if (value)
        *value = field.value;
    if (derivative)
        *derivative = radius > 0 ? field.gradient[0] : 0;
    if (laplacian)
        *laplacian = kappa * (kappa * field.value) -
                     rs_exact_source(kernel.dim, kernel.order, kernel.eps, kappa, radius * radius);
}

regsum_status regsum_screened_kernel_at(regsum_kernel kernel, double kappa, double radius,
                                        double *value, double *derivative, double *laplacian) {
    const regsum_status status = rs_physics_check(&(rs_physics){kernel, kappa, {0}});
    if (status != REGSUM_OK)
        return status;
    if (!(radius >= 0 && radius <= RS_MAX_LENGTH) || radius * radius + kernel.eps * kernel.eps == 0)
        return REGSUM_ERROR_RADIUS;
    if (kappa > 0)
        screened_kernel_at(kernel, kappa, radius, value, derivative, laplacian);
    else
        unscreened_kernel_at(kernel, radius, value, derivative, laplacian);
    return REGSUM_OK;
}

regsum_status regsum_kernel_at(regsum_kernel kernel, double radius, double *value,
                               double *derivative, double *laplacian) {
    return regsum_screened_kernel_at(kernel, 0, radius, value, derivative, laplacian);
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
static double unscreened_error(regsum_kernel kernel, double radius) {
    rs_series series;
    rs_series_init(&series, kernel);
    const double root_u = hypot(radius, kernel.eps);
    const double sine = isinf(radius) ? 1 : radius / root_u, cosine = kernel.eps / root_u;
    const double boundary = isinf(radius) ? 0 : radius * defect(&series, sine, cosine);
    return boundary +
           kernel.eps * blob_height(&series) * trigonometric_integral(&series, sine, cosine);
}

/* P(a, x), the regularized lower incomplete gamma function, by its series of positive terms. */
static double lower_gamma(double a, double x) {
    if (x > a + 9 * sqrt(a) + 40)
        return 1;
    double sum = 0, term = 1;
    for (int k = 1; term > sum * DBL_EPSILON / 16; k++) {
        sum += term;
        term *= x / (a + k);
    }
    return sum * exp(-x) * pow(x, a) / tgamma(a + 1);
}

/* The gradient's error is a mixture of Gaussians of width w, all of one sign. Over the ball it is
 *
 *     Gamma(h) / Gamma(d/2) int P(n + 1, eps^2 / w^2) P(h, R^2 / w^2) e^(-(kappa w / 2)^2) dw,
 *
 * with h = (d + 1) / 2. The integrand is 1 below the least of the three lengths, and falls as
 * 1 / w^2 or faster above it. The trapezoidal rule in ln w converges geometrically. */
static double screened_error(regsum_kernel kernel, double kappa, double radius) {
    enum { OCTAVES = 56, NODES_AN_OCTAVE = 32 };
    const double least = fmin(fmin(kernel.eps, radius), 1 / kappa), half = (kernel.dim + 1) / 2.0;
    double sum = 0, lost = 0;
    for (int k = -OCTAVES * NODES_AN_OCTAVE; least > 0 && k <= OCTAVES * NODES_AN_OCTAVE; k++) {
        const double w = exp2((double)k / NODES_AN_OCTAVE); /* in units of the least length */
        rs_add_compensated(&sum, &lost,
                           w * lower_gamma(kernel.order + 1, pow(kernel.eps / least / w, 2)) *
                               lower_gamma(half, pow(radius / least / w, 2)) *
                               exp(-pow(kappa * least * w / 2, 2)));
    }
    return (sum + lost) * (M_LN2 / NODES_AN_OCTAVE) * tgamma(half) / tgamma(half - 0.5) * least;
}

regsum_status regsum_screened_smoothing_error(regsum_kernel kernel, double kappa, double radius,
                                              double *error) {
    const regsum_status status =
        error ? rs_physics_check(&(rs_physics){kernel, kappa, {0}}) : REGSUM_ERROR_NULL;
    if (status != REGSUM_OK)
        return status;
    if (!(radius > 0))
        return REGSUM_ERROR_RADIUS;
    *error = kappa > 0 ? screened_error(kernel, kappa, radius) : unscreened_error(kernel, radius);
    return REGSUM_OK;
}

regsum_status regsum_smoothing_error(regsum_kernel kernel, double radius, double *error) {
    return regsum_screened_smoothing_error(kernel, 0, radius, error);
}
