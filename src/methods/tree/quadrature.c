#include "methods/tree/quadrature.h"

#include <float.h>

void rs_gauss_rules_begin(rs_gauss_rules *rules, const rs_quadrature *measure) {
    rules->measure = measure;
    rules->degree = 0;
    rules->total = rules->b[0] = dd(0);
    for (int i = 0; i < measure->count; i++)
        rules->total = dd_add(rules->total, measure->weight[i]);
    for (int i = 0; i < measure->count; i++) {
        rules->values[0][i] = dd_sqrt(dd_divide(measure->weight[i], rules->total));
        rules->values[1][i] = dd(0);
    }
}

/* The recurrence, before the division by b[k + 1]. */
static rs_dd recur(const rs_gauss_rules *rules, int k, rs_dd x, rs_dd last, rs_dd before) {
    return dd_subtract(dd_multiply(dd_subtract(x, rules->a[k]), last),
                       dd_multiply(rules->b[k], before));
}

static void raise_degree(rs_gauss_rules *rules) {
    const int k = rules->degree++, count = rules->measure->count;
    const rs_dd *x = rules->measure->node, *last = rules->values[k % 2];
    rs_dd *next = rules->values[(k + 1) % 2], mean = dd(0), squares = dd(0);
    for (int i = 0; i < count; i++)
        mean = dd_multiply_add(dd_multiply(x[i], last[i]), last[i], mean);
    rules->a[k] = mean;
    for (int i = 0; i < count; i++) {
        next[i] = recur(rules, k, x[i], last[i], next[i]);
        squares = dd_multiply_add(next[i], next[i], squares);
    }
    rules->b[k + 1] = squares.high > 0 ? dd_sqrt(squares) : dd(1);
    rules->inverse_b[k + 1] = dd_divide(dd(1), rules->b[k + 1]);
    for (int i = 0; i < count; i++)
        next[i] = dd_multiply(next[i], rules->inverse_b[k + 1]);
}

/* The last polynomial and its derivative, in double. */
static double value_and_slope(const rs_gauss_rules *rules, double x, double *slope) {
    double before = 0, value = 1, slope_before = 0;
    *slope = 0;
    for (int k = 0; k < rules->degree; k++) {
        const double offset = x - rules->a[k].high, b = rules->b[k].high;
        const double scale = rules->inverse_b[k + 1].high;
        const double next = (offset * value - b * before) * scale;
        const double next_slope = (offset * *slope + value - b * slope_before) * scale;
        before = value;
        value = next;
        slope_before = *slope;
        *slope = next_slope;
    }
    return value;
}

/* The same value in full, and the sum of the squares of the lower polynomials. */
static rs_dd value_and_squares(const rs_gauss_rules *rules, rs_dd x, rs_dd *squares) {
    rs_dd before = dd(0), value = dd(1);
    *squares = dd(0);
    for (int k = 0; k < rules->degree; k++) {
        const rs_dd next = dd_multiply(recur(rules, k, x, value, before), rules->inverse_b[k + 1]);
        *squares = dd_multiply_add(value, value, *squares);
        before = value;
        value = next;
    }
    return value;
}

/* The roots interlace with those of the degree before. So Newton's method falls to each from the
 * old root above it, once the new ones above are divided out. */
static void find_roots(rs_gauss_rules *rules) {
    double start = rules->degree == 1 ? rules->a[0].high : rules->measure->node[0].high;
    for (int k = 0; k < rules->degree; k++) {
        double x = start, step = x, slope = 0;
        for (int round = 0; round < 200 && step > 16 * DBL_EPSILON * x; round++) {
            const double value = value_and_slope(rules, x, &slope);
            for (int found = 0; found < k; found++)
                slope -= value / (x - rules->roots[found]);
            step = value / slope;
            x -= step;
        }
        start = k + 1 < rules->degree ? rules->roots[k] : 0;
        rules->roots[k] = x;
        /* A root that has reached one of the measure's nodes no longer moves. */
        start = fmin(start, x * (1 - 1e-6));
    }
}

void rs_gauss_rules_next(rs_gauss_rules *rules, rs_quadrature *rule) {
    raise_degree(rules);
    find_roots(rules);
    rule->count = rules->degree;
    for (int k = 0; k < rule->count; k++) {
        double slope = 0;
        rs_dd x = dd(rules->roots[k]), squares;
        value_and_slope(rules, x.high, &slope);
        x = dd_subtract(x, dd(value_and_squares(rules, x, &squares).high / slope));
        value_and_squares(rules, x, &squares);
        rule->node[k] = x;
        rule->weight[k] = dd_divide(rules->total, squares);
    }
}
