/* The Gaussian q / sqrt(pi) e^(-q^2 x^2) along one axis, and its sum over the images x + k L. That
 * is Jacobi's theta function, whose Fourier series converges quickly where the images' does not. */
#ifndef REGSUM_KERNELS_EXACT_THETA_H
#define REGSUM_KERNELS_EXACT_THETA_H

#include <stdbool.h>

#include "kernels/exact/wide.h"

/* A function f of x, with f' / q and f'' / q^2. */
typedef struct {
    double value, first, second;
} axis_factor;

/* Up to q L = 2 the first harmonic left out is below e^-61. */
enum { HARMONICS = 4, LAST_FOURIER_QL = 2 };

typedef struct {
    double offset, period; /* the period of a free axis is 0 */
    double cosines[HARMONICS], sines[HARMONICS];
} box_axis;

/* whole = nearest + images = mean + waves. On a free axis, images and waves are 0. */
typedef struct {
    axis_factor whole, nearest, images, mean, waves;
} theta_parts;

static inline box_axis box_axis_at(double offset, double period) {
    box_axis axis = {.offset = offset, .period = period};
    if (period == 0)
        return axis;
    const rs_wide angle = 2 * RS_WIDE_PI * offset / period;
    const rs_wide first_cosine = RS_WIDE(cos)(angle), first_sine = RS_WIDE(sin)(angle);
    rs_wide cosine = first_cosine, sine = first_sine;
    for (int k = 0; k < HARMONICS; k++) {
        axis.cosines[k] = (double)cosine;
        axis.sines[k] = (double)sine;
        const rs_wide next_cosine = cosine * first_cosine - sine * first_sine;
        sine = sine * first_cosine + cosine * first_sine;
        cosine = next_cosine;
    }
    return axis;
}

/* e^(-y^2), or 0 where that is nearly subnormal. */
static inline double bell(double y) {
    return y * y < 705 ? exp(-y * y) : 0;
}

/* a + sign b */
static inline axis_factor combined(axis_factor a, double sign, axis_factor b) {
    return (axis_factor){a.value + sign * b.value, a.first + sign * b.first,
                         a.second + sign * b.second};
}

/* At y = q x. */
static inline axis_factor gaussian(double q, double y) {
    const double value = q * (M_2_SQRTPI / 2) * bell(y);
    return value > 0 ? (axis_factor){value, -2 * y * value, (4 * y * y - 2) * value}
                     : (axis_factor){0};
}

/* Opposite images together, so that their slopes cancel exactly at x = 0, until they fall below
 * e^-46 of the first. */
static inline axis_factor other_images(double q, const box_axis *axis) {
    const double y = q * axis->offset, spacing = q * axis->period, first = spacing - fabs(y);
    axis_factor sum = {0};
    for (int k = 1;; k++) {
        sum = combined(sum, 1,
                       combined(gaussian(q, y + k * spacing), 1, gaussian(q, y - k * spacing)));
        if (!(k * spacing * (2 * first + k * spacing) < 46))
            return sum;
    }
}

/* 2 / L sum_k e^(-(pi k / q L)^2) cos(2 pi k x / L) */
static inline axis_factor fourier_waves(double q, const box_axis *axis) {
    const double y = M_PI / (q * axis->period), decay = bell(y);
    axis_factor sum = {0};
    double amplitude = decay, ratio = decay;
    for (int k = 1; k <= HARMONICS && amplitude > 0; k++) {
        const double wavenumber = 2 * k * y;
        sum.value += amplitude * axis->cosines[k - 1];
        sum.first -= amplitude * wavenumber * axis->sines[k - 1];
        sum.second -= amplitude * wavenumber * wavenumber * axis->cosines[k - 1];
        if (amplitude < 0x1p-64)
            break;
        ratio *= decay * decay;
        amplitude *= ratio;
    }
    const double half = axis->period / 2;
    return (axis_factor){sum.value / half, sum.first / half, sum.second / half};
}

static inline theta_parts theta_at(double q, const box_axis *axis) {
    theta_parts parts = {.nearest = gaussian(q, q * axis->offset)};
    if (axis->period == 0) {
        parts.whole = parts.mean = parts.nearest;
        return parts;
    }
    parts.mean.value = 1 / axis->period;
    if (q * axis->period <= LAST_FOURIER_QL) {
        parts.waves = fourier_waves(q, axis);
        parts.whole = combined(parts.mean, 1, parts.waves);
        parts.images = combined(parts.whole, -1, parts.nearest);
    } else {
        parts.images = other_images(q, axis);
        parts.whole = combined(parts.nearest, 1, parts.images);
        parts.waves = combined(parts.whole, -1, parts.mean);
    }
    return parts;
}

#endif
