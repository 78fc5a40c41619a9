/* The kernel as a mixture of Gaussians. With P = G / gradient_factor, and Q the regularized upper
 * incomplete gamma function,
 *
 *     P'(r) / r = integral of t^(d/2) / Gamma(d/2) Q(n + 1, eps^2 t) exp(-kappa^2 / 4t)
 *                 exp(-t r^2) d ln t.
 *
 * The trapezoidal rule in ln t converges geometrically. Its nodes are the samples here. */
#ifndef REGSUM_METHODS_TREE_MIXTURE_H
#define REGSUM_METHODS_TREE_MIXTURE_H

#include "methods/tree/level_kernel.h"
#include "methods/tree/quadrature.h"

typedef struct {
    const rs_level_kernel *kernel;
    double error;  /* that each of its approximations may make */
    double step;   /* sample k has the rate exp(k step) */
    int last;      /* later samples are negligible across the gap */
    int last_wide; /* up to here a Gaussian's images are uniform, and Q is smooth in any channel */
} rs_mixture;

rs_mixture rs_mixture_of(const rs_level_kernel *kernel);

/* A Gaussian's part of P'(r) / r is weight exp(-rate r^2). */
typedef struct {
    rs_dd rate, weight;
} rs_sample;

/* For the narrowest pair of channels. */
rs_sample rs_mixture_sample(const rs_mixture *mixture, int k);

/* How many times that weight a pair of channels has at this rate. */
rs_dd rs_mixture_channel_factor(const rs_mixture *mixture, rs_dd rate, int from, int to);

/* The product of a Gaussian's means along the axes on which these pairs include every image. */
rs_dd rs_mixture_mean(const rs_mixture *mixture, rs_dd rate, rs_pairs pairs);

/* The magnitude of P'(r) / r without screening, in the mean along those axes. */
double rs_mixture_slope(const rs_mixture *mixture, rs_pairs pairs, int channel, double r2);

/* The wide samples, times their means, with the widest lumped into one. False if there are too
 * many. */
bool rs_mixture_wide_samples(const rs_mixture *mixture, rs_pairs pairs, rs_quadrature *samples);

/* Whether a Gaussian's sum over the images of this period is its mean, to this error. */
static inline bool rs_images_are_uniform(double rate, double period, double error) {
    return rate * period * period * log(16 / error) <= M_PI * M_PI;
}

#endif
