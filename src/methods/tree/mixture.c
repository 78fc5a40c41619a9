#include "methods/tree/mixture.h"

#include "kernels/exact/radial.h"

/* Q(n + 1, x) = exp(-x) (1 + x + ... + x^n / n!) */
static rs_dd upper_gamma(int order, rs_dd x) {
    if (x.high == 0)
        return dd(1);
    rs_dd term = dd_exp(dd_negative(x)), sum = term;
    for (int l = 1; l <= order && term.high > 0x1p-80 * sum.high; l++) {
        term = dd_divide(dd_multiply(term, x), dd(l));
        sum = dd_add(sum, term);
    }
    return sum;
}

/* The rule's relative error on t^m exp(-t), at a step of 2 pi / w: 2 |Gamma(m + iw)| / Gamma(m). */
static double trapezoid_error(double m, double w) {
    return 2 * exp((m - 0.5) * log(hypot(m, w) / m) - w * atan(w / m));
}

/* Term l of Q has the power l + d/2, one more in a Hessian, and a share of about z^l in the kernel.
 * In the background of a box that is periodic on all axes, its share is z. */
static double step_for(const rs_level_kernel *kernel, double error) {
    const double widest = kernel->eps[kernel->channels - 1];
    const double z = widest * widest / (widest * widest + RS_GAP * RS_GAP);
    const bool has_background = rs_level_image_axes(kernel, RS_ALL_PAIRS) == kernel->dim;
    for (int w = 4;; w++) {
        double worst = 0, share = 1;
        for (int l = 0; l <= kernel->order && share > error; l++) {
            const double m = l + kernel->dim / 2.0 + kernel->with_hessian;
            worst = fmax(worst, share * (l + 1) * trapezoid_error(m, w));
            share *= has_background && l > 0 ? 1 : z;
        }
        if (worst <= error)
            return 2 * M_PI / w;
    }
}

rs_mixture rs_mixture_of(const rs_level_kernel *kernel) {
    rs_mixture mixture = {kernel, kernel->tolerance / 32, 0, 0, 0};
    mixture.step = step_for(kernel, mixture.error);

    /* Where the tail of t^m exp(-t u) is negligible. */
    const double m = kernel->order + kernel->dim / 2.0 + 1, digits = -log(mixture.error);
    const double least_u = RS_GAP * RS_GAP + rs_level_softening(kernel, 0, 0).high;
    const double top = (m + digits + sqrt(2 * m * digits)) / least_u;
    mixture.last = (int)ceil(log(top) / mixture.step);

    const int widest = kernel->channels - 1;
    double period = 0;
    for (int axis = 0; axis < kernel->dim; axis++)
        period = fmax(period, rs_axis_period(kernel->axes[axis]).high);
    const double softening = widest ? rs_level_softening(kernel, widest, widest).high : 0;
    for (mixture.last_wide = mixture.last;; mixture.last_wide--) {
        const double rate = exp(mixture.last_wide * mixture.step);
        if (rs_images_are_uniform(rate, period, mixture.error) &&
            rate * softening <= 1 + kernel->order / 2.0)
            return mixture;
    }
}

/* Before Q and the screening, which are at most 1. */
static rs_sample singular_sample(const rs_mixture *mixture, int k) {
    const int dim = mixture->kernel->dim;
    const rs_dd rate = dd_exp(dd_product(k, mixture->step));
    const rs_dd odd = dim == 2 ? dd(1) : dd_sqrt(dd_divide(rate, RS_DD_PI));
    const rs_dd power = dim == 1 ? odd : dd_multiply(odd, dd_scale(rate, dim - 1));
    return (rs_sample){rate, dd_scale(power, mixture->step)};
}

static rs_dd damping(const rs_level_kernel *kernel, rs_dd rate) {
    const rs_dd q = upper_gamma(kernel->order, dd_multiply(rs_level_softening(kernel, 0, 0), rate));
    if (kernel->kappa == 0)
        return q;
    if (kernel->kappa > sqrt(4 * 200 * rate.high))
        return dd(0);
    const rs_dd exponent = dd_divide(dd_product(kernel->kappa, kernel->kappa), dd_scale(rate, -4));
    return dd_multiply(q, dd_exp(exponent));
}

rs_sample rs_mixture_sample(const rs_mixture *mixture, int k) {
    const rs_sample sample = singular_sample(mixture, k);
    return (rs_sample){sample.rate,
                       dd_multiply(sample.weight, damping(mixture->kernel, sample.rate))};
}

rs_dd rs_mixture_channel_factor(const rs_mixture *mixture, rs_dd rate, int from, int to) {
    const rs_level_kernel *kernel = mixture->kernel;
    if (from + to == 0)
        return dd(1);
    const rs_dd own =
        upper_gamma(kernel->order, dd_multiply(rs_level_softening(kernel, from, to), rate));
    const rs_dd narrowest =
        upper_gamma(kernel->order, dd_multiply(rs_level_softening(kernel, 0, 0), rate));
    return own.high > 0 ? dd_divide(own, narrowest) : own;
}

rs_dd rs_mixture_mean(const rs_mixture *mixture, rs_dd rate, rs_pairs pairs) {
    const rs_level_kernel *kernel = mixture->kernel;
    rs_dd mean = dd(1);
    for (const rs_level_axis *axis = kernel->axes; axis < kernel->axes + kernel->dim; axis++)
        if (rs_axis_sums_images(*axis, pairs))
            mean = dd_multiply(
                mean, dd_divide(dd_sqrt(dd_divide(RS_DD_PI, rate)), rs_axis_period(*axis)));
    return mean;
}

/* That mean is the kernel of the other axes, over the product of the periods. */
double rs_mixture_slope(const rs_mixture *mixture, rs_pairs pairs, int channel, double r2) {
    const rs_level_kernel *kernel = mixture->kernel;
    const int dim = kernel->dim - rs_level_image_axes(kernel, pairs);
    const double slope = rs_exact_radial(dim, kernel->order, kernel->eps[channel], 0, r2).slope;
    return -slope * rs_sphere_area(kernel->dim) * rs_mixture_mean(mixture, RS_DD_PI, pairs).high;
}

/* Gaussians that are linear in r^2 to the error allowed add up to one, of their mean rate. */
bool rs_mixture_wide_samples(const rs_mixture *mixture, rs_pairs pairs, rs_quadrature *samples) {
    const rs_level_kernel *kernel = mixture->kernel;
    const int widest = kernel->channels - 1;
    const double reach2 = pow(rs_level_reach(kernel, pairs), 2);
    const double most_u = reach2 + (widest ? rs_level_softening(kernel, widest, widest).high : 0);
    const double negligible =
        mixture->error * mixture->step / 4 * rs_mixture_slope(mixture, pairs, widest, reach2);
    rs_dd lumped = dd(0), lumped_rates = dd(0);
    samples->count = 0;
    for (int k = mixture->last_wide;; k--) {
        const rs_sample singular = singular_sample(mixture, k);
        const rs_dd rate = singular.rate;
        const rs_dd most = dd_multiply(singular.weight, rs_mixture_mean(mixture, rate, pairs));
        if (most.high < negligible)
            break;
        const rs_dd weight = dd_multiply(most, damping(kernel, rate));
        if (weight.high < negligible)
            continue;
        if (rate.high * most_u < sqrt(mixture->error)) {
            lumped = dd_add(lumped, weight);
            lumped_rates = dd_multiply_add(weight, rate, lumped_rates);
        } else if (samples->count + 1 < RS_MOST_NODES) {
            samples->node[samples->count] = rate;
            samples->weight[samples->count++] = weight;
        } else {
            return false;
        }
    }
    if (lumped.high > 0) {
        samples->node[samples->count] = dd_divide(lumped_rates, lumped);
        samples->weight[samples->count++] = lumped;
    }
    return true;
}
