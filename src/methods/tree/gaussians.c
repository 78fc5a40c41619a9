/* With Q the regularized upper incomplete gamma function, every kernel of the family is a mixture,
 *
 *     P'(r) / r = integral over t > 0 of t^(d/2 - 1) Q(n + 1, eps^2 t) / Gamma(d/2) exp(-t r^2),
 *
 * and its density is positive. So it has Gauss quadrature rules, whose points are the rates. */
#include "methods/tree/gaussians.h"

#include <float.h>
#include <tgmath.h>

#include "kernels/scalar.h"

enum { SAMPLES = 260, CHECKS = 64 };

/* The mixture at the nearest distance, sampled finely, in the variable v = t / (t + knee). The best
 * knee grows with the number of Gaussians, and so with the digits that are wanted. */
typedef struct {
    long double knee, total;
    long double v[SAMPLES];
    long double polynomial[2]
                          [SAMPLES]; /* the last two orthonormal ones, times the root of the mass */
    int degree;
    long double a[RS_MAX_GAUSSIANS], b[RS_MAX_GAUSSIANS + 1]; /* their three-term recurrence */
} mixture;

static long double half_power(long double x, int halves) {
    return halves == 1 ? sqrt(x) : halves == 2 ? x : x * sqrt(x);
}

/* Q(n + 1, x) = exp(-x) (1 + x + ... + x^n / n!) */
static long double upper_gamma(int order, long double x) {
    long double term = x < 700 ? exp(-x) : 0, sum = term;
    for (int l = 1; l <= order; l++) {
        term *= x / l;
        sum += term;
    }
    return sum;
}

/* The trapezoid rule in s, with t proportional to exp(s - exp(-s)) so that both tails are short.
 * Its step resolves the edge of Q at the highest order. */
static void sample(mixture *m, const rs_series *series, long double near, long double far,
                   double tolerance) {
    const long double first = -4.6, step = 0.05, eps2 = (long double)series->eps * series->eps;
    const long double gamma = tgamma(series->dim / 2.0L),
                      unit = 1 / (far * far + eps2 / (series->order + 1));
    *m = (mixture){.knee = 2.6 * log(1 / tolerance) / (far * far)};
    for (int i = 0; i < SAMPLES; i++) {
        const long double s = first + i * step, t = unit * exp(s - exp(-s));
        const long double mass = step * (1 + exp(-s)) * half_power(t, series->dim) / gamma *
                                 upper_gamma(series->order, eps2 * t) * exp(-t * near * near);
        m->v[i] = t / (m->knee + t);
        m->polynomial[0][i] = sqrt(mass);
        m->total += mass;
    }
    for (int i = 0; i < SAMPLES; i++)
        m->polynomial[0][i] /= sqrt(m->total);
}

/* One step of Stieltjes' procedure. */
static void raise_degree(mixture *m) {
    const int k = m->degree++;
    const long double *last = m->polynomial[k % 2];
    long double *next = m->polynomial[(k + 1) % 2], squares = 0;
    for (int i = 0; i < SAMPLES; i++)
        m->a[k] += m->v[i] * last[i] * last[i];
    for (int i = 0; i < SAMPLES; i++) {
        next[i] = (m->v[i] - m->a[k]) * last[i] - m->b[k] * next[i];
        squares += next[i] * next[i];
    }
    m->b[k + 1] = sqrt(squares);
    for (int i = 0; squares > 0 && i < SAMPLES; i++)
        next[i] /= m->b[k + 1];
}

/* The highest polynomial's logarithmic derivative, and the sum of the squares of the others. */
static long double log_derivative(const mixture *m, long double v, long double *squares) {
    long double before = 0, value = 1, slope_before = 0, slope = 0;
    *squares = 0;
    for (int k = 0; k < m->degree; k++) {
        const long double scale = k + 1 < m->degree ? 1 / m->b[k + 1] : 1;
        const long double next = ((v - m->a[k]) * value - m->b[k] * before) * scale;
        const long double next_slope =
            ((v - m->a[k]) * slope + value - m->b[k] * slope_before) * scale;
        *squares += value * value;
        before = value;
        value = next;
        slope_before = slope;
        slope = next_slope;
    }
    return value == 0 ? INFINITY : slope / value;
}

/* The roots interlace with those of the degree before, so Newton's method falls to each from the
 * old root above it, once the new ones above are divided out. `roots` holds them falling. */
static void find_rule(const mixture *m, long double near, long double *roots, rs_gaussians *fit) {
    long double start = m->degree == 1 ? m->a[0] : m->v[SAMPLES - 1];
    for (int k = 0; k < m->degree; k++) {
        long double v = start, squares = 0, step = v;
        for (int round = 0; round < 200 && step > 16 * LDBL_EPSILON * v; round++) {
            long double ratio = log_derivative(m, v, &squares);
            for (int found = 0; found < k; found++)
                ratio -= 1 / (v - roots[found]);
            step = 1 / ratio;
            v -= step;
        }
        start = roots[k];
        roots[k] = v;
        fit->rate[k] = m->knee * v / (1 - v);
        fit->height[k] = -m->total / squares * exp(fit->rate[k] * near * near) / (2 * fit->rate[k]);
    }
    fit->count = m->degree;
}

/* P'(r) / r, as rs_scalar_slope gives it in double. */
static long double exact_slope(const rs_series *series, long double r2) {
    const long double eps2 = (long double)series->eps * series->eps, u = r2 + eps2;
    long double term = 1, sum = 1;
    for (int l = 1; l <= series->order; l++) {
        term *= eps2 / u * (series->dim / 2.0L + l - 1) / l;
        sum += term;
    }
    return sum / half_power(u, series->dim);
}

/* It stops at the first distance that is beyond the tolerance. */
static double slope_error(const rs_gaussians *fit, const rs_series *series, double near, double far,
                          double tolerance) {
    double worst = 0;
    for (int i = 0; i <= CHECKS && worst <= tolerance; i++) {
        const long double r = far * pow(near / far, (double)i / CHECKS);
        long double slope = 0;
        for (int k = 0; k < fit->count; k++)
            slope -= 2 * fit->rate[k] * fit->height[k] * exp(-fit->rate[k] * r * r);
        worst = fmax(worst, fabs((double)(slope / exact_slope(series, r * r) - 1)));
    }
    return worst;
}

void rs_gaussians_fit(const rs_series *series, double near, double far, double tolerance, int most,
                      rs_gaussians *fit) {
    mixture m;
    sample(&m, series, near, far, tolerance);
    *fit = (rs_gaussians){.error = INFINITY};
    long double roots[RS_MAX_GAUSSIANS] = {0};
    while (fit->error > tolerance && fit->count + 1 < most) {
        raise_degree(&m);
        find_rule(&m, near, roots, fit);
        fit->error = slope_error(fit, series, near, far, tolerance);
    }
    /* Exact at the end where P is least, so that its relative error is at most the slope's. */
    const double r2 = series->dim == 1 ? near * near : far * far;
    long double constant = rs_scalar_value(series, series->dim, r2) / series->gradient_factor;
    for (int k = 0; k < fit->count; k++)
        constant -= fit->height[k] * exp(-fit->rate[k] * r2);
    fit->height[fit->count++] = constant;
}
