/* Narrow Gaussians are the mixture's own samples, and go between cells that are apart. Wide ones
 * are compressed, and do the same, except on a level of transition. There the sum over every image
 * is a kernel of fewer dimensions than the sum over those that touch, so each has a rule of its
 * own, and the second is subtracted from the first. Wide Gaussians have no core, so little cancels.
 *
 * A constant makes each sum the exact kernel at one distance. */
#include "methods/tree/gaussians.h"

#include "kernels/exact/radial.h"

typedef struct {
    rs_dd at[RS_MOST_CHANNELS][RS_MOST_CHANNELS];
} channel_matrix;

/* One of the sums, and its Gaussians' value where the constant is fixed. */
typedef struct {
    rs_pairs pairs;
    double sign;
    double anchor2;
    channel_matrix value;
} pair_sum;

static void append(rs_gaussians *fit, rs_gaussian gaussian) {
    if (fit->count < RS_MOST_GAUSSIANS)
        fit->at[fit->count] = gaussian;
    fit->count++;
}

static const rs_mixing every_channel = {{1, 1, 1, 1}, {1, 1, 1, 1}};
_Static_assert(RS_MOST_CHANNELS == 4, "every_channel lists them");

static rs_dd height_of(rs_sample sample) {
    return dd_divide(sample.weight, dd_scale(sample.rate, -2));
}

static channel_matrix channel_factors(const rs_mixture *mixture, rs_dd rate) {
    channel_matrix factors = {0};
    for (int to = 0; to < mixture->kernel->channels; to++)
        for (int from = 0; from <= to; from++)
            factors.at[from][to] = factors.at[to][from] =
                rs_mixture_channel_factor(mixture, rate, from, to);
    return factors;
}

static bool matters(const rs_mixture *mixture, const rs_gaussian *gaussian) {
    const rs_level_kernel *kernel = mixture->kernel;
    const double rate = gaussian->rate.high;
    const double images =
        gaussian->is_wide ? 0 : rs_mixture_mean(mixture, gaussian->rate, RS_ALL_PAIRS).high;
    /* Its gradient across the gap, or its Hessian there. */
    const double size = fabs(gaussian->height.high) * (1 + images) * 2 * rate * 2 * RS_GAP *
                        (kernel->with_hessian ? 1 + 2 * rate * RS_GAP * RS_GAP : 1);
    for (int from = 0; from < kernel->channels; from++)
        for (int to = 0; to < kernel->channels; to++)
            if (size * fabs(gaussian->mixing.from[from] * gaussian->mixing.to[to]) *
                    rs_level_relative_size(kernel, from, to, gaussian->is_wide ? 0 : rate) >
                mixture->error)
                return true;
    return false;
}

/* The channels' factors are a product of a source's and a target's at order 0, and nearly so
 * wherever Q is near 1. So that product goes first, and then each row of the rest that matters.
 * Returns what is left out. */
static channel_matrix add_gaussian(rs_gaussians *fit, const rs_mixture *mixture,
                                   rs_gaussian gaussian, const channel_matrix *factors) {
    const int channels = mixture->kernel->channels;
    gaussian.mixing = every_channel;
    for (int c = 1; c < channels; c++)
        gaussian.mixing.from[c] = gaussian.mixing.to[c] = factors->at[0][c].high;
    if (!(gaussian.is_wide || matters(mixture, &gaussian)))
        return *factors;
    append(fit, gaussian);

    channel_matrix rest = {0};
    for (int to = 1; to < channels; to++) {
        gaussian.mixing = (rs_mixing){0};
        gaussian.mixing.to[to] = 1;
        for (int from = 1; from < channels; from++) {
            const rs_dd product = dd_multiply(factors->at[0][from], factors->at[0][to]);
            gaussian.mixing.from[from] = dd_subtract(factors->at[from][to], product).high;
        }
        if (matters(mixture, &gaussian))
            append(fit, gaussian);
        else
            for (int from = 1; from < channels; from++)
                rest.at[from][to] = dd(gaussian.mixing.from[from]);
    }
    return rest;
}

static void add_at_anchor(pair_sum *sum, rs_dd rate, rs_dd height, const channel_matrix *factors) {
    const rs_dd value = dd_multiply(height, dd_exp(dd_scale(rate, -sum->anchor2)));
    for (int from = 0; from < RS_MOST_CHANNELS; from++)
        for (int to = 0; to < RS_MOST_CHANNELS; to++)
            sum->value.at[from][to] =
                dd_multiply_add(value, factors->at[from][to], sum->value.at[from][to]);
}

static bool add_wide(rs_gaussians *fit, const rs_mixture *mixture, pair_sum *sum) {
    if (!rs_compress(mixture, sum->pairs, &fit->compression))
        return false;
    const rs_quadrature *rule = &fit->compression.rule;
    for (int k = 0; k < rule->count; k++) {
        const rs_dd rate = rule->node[k], height = height_of((rs_sample){rate, rule->weight[k]});
        const channel_matrix factors = channel_factors(mixture, rate);
        const channel_matrix left_out = add_gaussian(
            fit, mixture,
            (rs_gaussian){rate, dd_scale(height, sum->sign), sum->pairs, .is_wide = true},
            &factors);
        add_at_anchor(sum, rate, height, &factors);
        add_at_anchor(sum, rate, dd_negative(height), &left_out);
    }
    return true;
}

/* With every axis periodic there is no distance left to fix the constant at. The anchor is then the
 * mean over the box, to which all the samples add, however narrow. */
static void add_narrow(rs_gaussians *fit, const rs_mixture *mixture, pair_sum *sums, int count) {
    const int past_last = sums[0].anchor2 > 0 ? 0 : (int)(-log(mixture->error) / mixture->step);
    for (int k = mixture->last + past_last; k > mixture->last_wide; k--) {
        const rs_sample sample = rs_mixture_sample(mixture, k);
        const rs_dd rate = sample.rate, height = height_of(sample);
        const channel_matrix factors = channel_factors(mixture, rate);
        if (k <= mixture->last)
            add_gaussian(fit, mixture, (rs_gaussian){rate, height, .pairs = RS_APART_PAIRS},
                         &factors);
        for (pair_sum *sum = sums; sum < sums + count; sum++)
            add_at_anchor(sum, rate,
                          dd_multiply(height, rs_mixture_mean(mixture, rate, sum->pairs)),
                          &factors);
    }
}

/* The mean of G along the axes with every image is the kernel of the others. */
static double exact_mean(const rs_level_kernel *kernel, int dim, double eps, double r2) {
    if (dim > 0)
        return rs_exact_radial(dim, kernel->order, eps, kernel->kappa, r2).value;
    return kernel->kappa > 0 ? rs_exact_transform(kernel->order, eps, kernel->kappa) : 0;
}

static void add_constants(rs_gaussians *fit, const rs_mixture *mixture, const pair_sum *sum) {
    const rs_level_kernel *kernel = mixture->kernel;
    const int dim = kernel->dim - rs_level_image_axes(kernel, sum->pairs);
    const double to_potential =
        -rs_sphere_area(kernel->dim) * rs_mixture_mean(mixture, RS_DD_PI, sum->pairs).high;
    rs_gaussian constant = {.height = dd(sum->sign), .pairs = sum->pairs, .is_wide = true};
    for (int to = 0; to < kernel->channels; to++) {
        constant.mixing = kernel->channels == 1 ? every_channel : (rs_mixing){0};
        constant.mixing.to[to] = 1;
        for (int from = 0; from < kernel->channels; from++) {
            const double eps = sqrt(rs_level_softening(kernel, from, to).high);
            const double exact = to_potential * exact_mean(kernel, dim, eps, sum->anchor2);
            const rs_dd value = dd_subtract(dd(exact), sum->value.at[from][to]);
            if (kernel->channels == 1)
                constant.height = dd_scale(value, sum->sign);
            else
                constant.mixing.from[from] = value.high;
        }
        append(fit, constant);
    }
    if (dim == 2 && kernel->kappa == 0)
        append(fit, (rs_gaussian){dd(0), dd(-sum->sign * to_potential / (2 * M_PI)), sum->pairs,
                                  true, true, every_channel});
}

/* The anchor is the end where P is least, so that its relative error is at most the slope's. */
static pair_sum sum_of(const rs_level_kernel *kernel, rs_pairs pairs) {
    const bool rises = kernel->dim - rs_level_image_axes(kernel, pairs) == 1;
    const double anchor = rises ? RS_GAP : rs_level_reach(kernel, pairs);
    return (pair_sum){pairs, pairs == RS_TOUCHING_PAIRS ? -1 : 1, .anchor2 = anchor * anchor};
}

bool rs_gaussians_fit(const rs_level_kernel *kernel, rs_gaussians *fit) {
    const rs_mixture mixture = rs_mixture_of(kernel);
    const int image_axes = rs_level_image_axes(kernel, RS_ALL_PAIRS);
    const int count = image_axes > rs_level_image_axes(kernel, RS_TOUCHING_PAIRS) ? 2 : 1;
    pair_sum sums[2] = {sum_of(kernel, count == 2 ? RS_ALL_PAIRS : RS_APART_PAIRS),
                        sum_of(kernel, RS_TOUCHING_PAIRS)};
    fit->count = 0;
    add_narrow(fit, &mixture, sums, count);
    for (int i = 0; i < count; i++)
        if (!add_wide(fit, &mixture, &sums[i]))
            return false;
    const int varying = fit->count;
    for (int i = 0; i < count && (varying > 0 || image_axes > 0); i++)
        add_constants(fit, &mixture, &sums[i]);
    fit->constants = fit->count - varying;
    return fit->count <= RS_MOST_GAUSSIANS;
}
