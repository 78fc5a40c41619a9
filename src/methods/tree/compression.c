#include "methods/tree/compression.h"

/* The rule's share of the tolerance. */
#define FIT_SHARE 0.22

enum { CHECKS = 40 };

/* P'(r) / r, and r times its derivative, which is the rest of the Hessian. */
typedef struct {
    rs_dd slope, curvature;
} derivatives;

typedef struct {
    const rs_mixture *mixture;
    int channels; /* the narrowest, and the widest if that is another */
    double r2[CHECKS];
    derivatives wanted[2][CHECKS];
    double magnitude[2][CHECKS];
    int first; /* the one that failed last, and so is likeliest to fail again */
} checks;

static int checked_channel(const checks *c, int which) {
    return which ? c->mixture->kernel->channels - 1 : 0;
}

static derivatives sum_at(const checks *c, const rs_quadrature *rule, int which, double r2) {
    const int channel = checked_channel(c, which);
    derivatives sum = {dd(0), dd(0)};
    for (int k = 0; k < rule->count; k++) {
        const rs_dd exponent = dd_scale(rule->node[k], -r2);
        if (exponent.high < -100)
            continue;
        const rs_dd factor = rs_mixture_channel_factor(c->mixture, rule->node[k], channel, channel);
        const rs_dd term = dd_multiply(dd_multiply(rule->weight[k], factor), dd_exp(exponent));
        sum.slope = dd_add(sum.slope, term);
        sum.curvature = dd_multiply_add(term, dd_scale(exponent, 2), sum.curvature);
    }
    return sum;
}

/* Pairs that may touch are held at every distance to the magnitude at the furthest. */
static void prepare_checks(checks *c, const rs_quadrature *samples, rs_pairs pairs, double near2,
                           double far2) {
    for (int i = 0; i < CHECKS; i++) {
        const double along = (double)i / (CHECKS - 1);
        c->r2[i] = near2 > 0 ? far2 * pow(near2 / far2, along) : far2 * pow(1 - along, 2);
        for (int which = 0; which < c->channels; which++) {
            c->wanted[which][i] = sum_at(c, samples, which, c->r2[i]);
            c->magnitude[which][i] = rs_mixture_slope(c->mixture, pairs, checked_channel(c, which),
                                                      near2 > 0 ? c->r2[i] : far2);
        }
    }
}

static bool passes(checks *c, const rs_quadrature *rule) {
    const rs_level_kernel *kernel = c->mixture->kernel;
    for (int passed = 0; passed < CHECKS; passed++, c->first = (c->first + 1) % CHECKS)
        for (int which = 0; which < c->channels; which++) {
            const int i = c->first;
            const derivatives found = sum_at(c, rule, which, c->r2[i]),
                              wanted = c->wanted[which][i];
            const double slope = fabs(dd_subtract(found.slope, wanted.slope).high);
            const double hessian =
                2 * slope + fabs(dd_subtract(found.curvature, wanted.curvature).high);
            const double allowed = FIT_SHARE * c->magnitude[which][i];
            if (!(slope <= allowed * kernel->tolerance) ||
                (kernel->with_hessian && !(hessian <= allowed * kernel->hessian_tolerance)))
                return false;
        }
    return true;
}

/* The rules are those of the mixture at the nearest distance, in the variable t / (t + knee). The
 * best knee grows with the number of Gaussians, and so with the digits that are wanted. */
bool rs_compress(const rs_mixture *mixture, rs_pairs pairs, rs_compression *compression) {
    const rs_level_kernel *kernel = mixture->kernel;
    rs_quadrature *samples = &compression->samples, *measure = &compression->measure;
    rs_quadrature *rule = &compression->rule;
    rule->count = 0;
    if (rs_level_image_axes(kernel, pairs) == kernel->dim)
        return true; /* wide Gaussians are then a constant */
    if (!rs_mixture_wide_samples(mixture, pairs, samples))
        return false;

    const double near2 = pairs == RS_APART_PAIRS ? RS_GAP * RS_GAP : 0;
    const double far2 = pow(rs_level_reach(kernel, pairs), 2);
    const rs_dd knee = dd(-2.6 * log(FIT_SHARE * kernel->tolerance) / far2);
    checks c = {.mixture = mixture, .channels = kernel->channels > 1 ? 2 : 1};
    prepare_checks(&c, samples, pairs, near2, far2);

    measure->count = samples->count;
    for (int i = 0; i < samples->count; i++) {
        const rs_dd rate = samples->node[i];
        measure->node[i] = dd_divide(rate, dd_add(rate, knee));
        measure->weight[i] = dd_multiply(samples->weight[i], dd_exp(dd_scale(rate, -near2)));
    }
    rs_gauss_rules_begin(&compression->gauss_rules, measure);
    while (!passes(&c, rule)) {
        if (rule->count + 1 >= samples->count) {
            *rule = *samples;
            return true;
        }
        if (rule->count == RS_MOST_DEGREE)
            return false;
        rs_gauss_rules_next(&compression->gauss_rules, rule);
        for (int k = 0; k < rule->count; k++) {
            const rs_dd v = rule->node[k];
            rule->node[k] = dd_divide(dd_multiply(knee, v), dd_subtract(dd(1), v));
            rule->weight[k] = dd_multiply(rule->weight[k], dd_exp(dd_scale(rule->node[k], near2)));
        }
    }
    return true;
}
