/* Differentiating T_k multiplies an error in its coefficient by up to k^2. So the coefficients are
 * found with pairs of doubles, and their errors then fall with k as they themselves do. So does the
 * rounding of a pass, and the gradient is as exact as the potential. */
#include "methods/tree/matrices.h"

#include <stdlib.h>
#include <string.h>

#include "kernels/compensated.h"

/* T_m+1 = (x + y) T_m - T_m-1, and 2 x T_k = T_k+1 + T_|k-1|. T_m has no terms with k + j > m. */
static void init_split(rs_chebyshev *chebyshev) {
    for (int half = 0; half < 2; half++)
        memset(chebyshev->work[half], 0, (chebyshev->points + 1) * sizeof chebyshev->work[0][0]);
    chebyshev->work[0][0][0] = 1;
    for (int m = 0; m < chebyshev->points; m++) {
        double(*last)[RS_MOST_POINTS + 1] = chebyshev->work[m % 2];
        double(*next)[RS_MOST_POINTS + 1] = chebyshev->work[(m + 1) % 2];
        for (int k = 0; k < m; k++)
            for (int j = 0; k + j < m; j++)
                next[k][j] = -next[k][j];
        for (int k = 0; k <= m; k++)
            for (int j = (m + k) % 2; k + j <= m; j += 2) {
                if (k < chebyshev->terms && j < chebyshev->terms)
                    chebyshev->split[k][j][m] = last[k][j];
                const double share = last[k][j] / (m ? 2 : 4);
                next[k + 1][j] += share;
                next[abs(k - 1)][j] += share;
                next[k][j + 1] += share;
                next[k][abs(j - 1)] += share;
            }
    }
}

/* cos (i + 1) a = 2 cos a cos i a - cos (i - 1) a, from Taylor's series for cos a. */
static void init_cosines(rs_chebyshev *chebyshev) {
    const rs_dd angle = dd_divide(RS_DD_PI, dd(2 * chebyshev->points));
    rs_dd *cosine = chebyshev->cosine;
    cosine[0] = cosine[1] = dd(1);
    for (int k = 20; k > 0; k -= 2) {
        const rs_dd ratio = dd_divide(dd_multiply(angle, angle), dd(-k * (k - 1)));
        cosine[1] = dd_multiply_add(ratio, cosine[1], dd(1));
    }
    for (int i = 2; i < 4 * chebyshev->points; i++)
        cosine[i] = dd_subtract(dd_multiply(dd_scale(cosine[1], 2), cosine[i - 1]), cosine[i - 2]);
}

void rs_chebyshev_init(rs_chebyshev *chebyshev, int terms) {
    chebyshev->terms = terms;
    chebyshev->points = 2 * terms + 2;
    init_cosines(chebyshev);
    init_split(chebyshev);
}

void rs_axis_function_clear(rs_axis_function *function) {
    *function = (rs_axis_function){.nearest = -1, .furthest = -1};
}

/* Below exp(-LAST_EXPONENT) a Gaussian is nothing, even at full accuracy. */
#define LAST_EXPONENT 45.0

/* scale exp(-rate r^2) at r = 2 offset + 2 s, for the points s. */
static void add_image(rs_axis_function *function, const rs_chebyshev *chebyshev, rs_dd rate,
                      rs_dd scale, int distance, double offset) {
    const bool is_wide = rate.high * pow(2 * fabs(offset) + 2, 2) < 1;
    if (is_wide)
        function->constant[distance] = dd_add(function->constant[distance], scale);
    for (int i = 0; rate.high > 0 && i < chebyshev->points; i++) {
        const rs_dd half = dd_add(dd(offset), chebyshev->cosine[2 * i + 1]);
        const rs_dd exponent = dd_multiply(dd_scale(rate, -4), dd_multiply(half, half));
        rs_dd *value = &function->values[distance][i];
        if (exponent.high > -2 * LAST_EXPONENT)
            *value =
                dd_multiply_add(scale, is_wide ? dd_expm1(exponent) : dd_exp(exponent), *value);
    }
}

static bool is_among(rs_pairs pairs, double offset) {
    return pairs == RS_ALL_PAIRS || (fabs(offset) <= 1) == (pairs == RS_TOUCHING_PAIRS);
}

/* Every image is their mean, if that is uniform; and those apart are the mean less the rest. */
static void add_images(rs_axis_function *function, const rs_chebyshev *chebyshev,
                       const rs_gaussian *gaussian, rs_dd rate, rs_dd scale, int distance,
                       double cells, rs_pairs pairs) {
    if (pairs != RS_TOUCHING_PAIRS &&
        (gaussian->is_wide || rs_images_are_uniform(rate.high, 2 * cells, exp(-LAST_EXPONENT)))) {
        const rs_dd mean = gaussian->is_wide
                               ? dd(1)
                               : dd_divide(dd_sqrt(dd_divide(RS_DD_PI, rate)), dd(2 * cells));
        function->constant[distance] = dd_multiply_add(scale, mean, function->constant[distance]);
        if (pairs == RS_ALL_PAIRS)
            return;
        pairs = RS_TOUCHING_PAIRS;
        scale = dd_negative(scale);
    }
    const double reach = 1 + (pairs == RS_TOUCHING_PAIRS ? 0 : sqrt(LAST_EXPONENT / rate.high) / 2);
    for (int image = (int)ceil((-reach - distance) / cells); distance + image * cells <= reach;
         image++)
        if (is_among(pairs, distance + image * cells))
            add_image(function, chebyshev, rate, scale, distance, distance + image * cells);
}

void rs_axis_function_add(rs_axis_function *function, const rs_chebyshev *chebyshev,
                          const rs_gaussian *gaussian, rs_dd scale, rs_level_axis axis,
                          rs_pairs pairs) {
    const rs_dd rate = dd_multiply(gaussian->rate, dd_multiply(axis.half_width, axis.half_width));
    const bool is_collapsed = rs_axis_is_collapsed(axis.cells);
    if (is_collapsed && pairs == RS_APART_PAIRS)
        return;
    for (int distance = 0; distance < (axis.cells > 0 ? axis.cells : RS_REACH + 1); distance++) {
        if (axis.cells > 0)
            add_images(function, chebyshev, gaussian, rate, scale, distance, axis.cells,
                       is_collapsed ? RS_ALL_PAIRS : pairs);
        else if (is_among(pairs, distance))
            add_image(function, chebyshev, rate, scale, distance, distance);
        else
            continue;
        function->nearest = function->nearest < 0 ? distance : function->nearest;
        function->furthest = distance > function->furthest ? distance : function->furthest;
    }
}

/* The series in T_m(s), by a cosine transform. Returns its length. */
static int transform(const rs_chebyshev *chebyshev, const rs_dd *values, rs_dd constant,
                     double series[RS_MOST_POINTS]) {
    const int points = chebyshev->points;
    rs_dd folded[2][RS_MOST_POINTS / 2]; /* the even part and the odd */
    double largest = 0;
    for (int i = 0; i < points / 2; i++) {
        folded[0][i] = dd_add(values[i], values[points - 1 - i]);
        folded[1][i] = dd_subtract(values[i], values[points - 1 - i]);
        largest = fmax(largest, fabs(folded[0][i].high) + fabs(folded[1][i].high));
    }
    int length = 1;
    for (int m = 0; m < points && m < length + 3; m++) {
        rs_dd sum = m ? dd(0) : dd_scale(constant, points);
        for (int i = 0, angle = m; i < points / 2; i++) {
            sum = dd_multiply_add(folded[m % 2][i], chebyshev->cosine[angle], sum);
            angle += angle + 2 * m < 4 * points ? 2 * m : 2 * m - 4 * points;
        }
        series[m] = dd_divide(sum, dd(m ? points / 2.0 : points)).high;
        length = fabs(series[m]) > 0x1p-66 * largest ? m + 1 : length;
    }
    return length;
}

void rs_axis_function_matrix(const rs_axis_function *function, const rs_chebyshev *chebyshev,
                             rs_pass_matrix *matrix) {
    for (int distance = 0; distance <= RS_REACH; distance++) {
        double series[RS_MOST_POINTS] = {0};
        const int length =
            transform(chebyshev, function->values[distance], function->constant[distance], series);
        for (int k = 0; k < chebyshev->terms; k++)
            for (int j = 0; j <= k; j++) {
                double sum = 0, lost = 0;
                for (int m = k + j; m < length; m += 2)
                    rs_add_compensated(&sum, &lost, series[m] * chebyshev->split[k][j][m]);
                sum += lost;
                /* The signs take each source from its own outward coordinate, as a pass adds them.
                 */
                const int flips[2][RS_REACH + 1] = {{k, k + j, k, 0}, {j, k + j, j, 0}};
                *rs_pass_entry(matrix, distance, k, j) = flips[0][distance] % 2 ? -sum : sum;
                *rs_pass_entry(matrix, distance, j, k) = flips[1][distance] % 2 ? -sum : sum;
            }
    }
}

/* T_k+1((1 + x) / 2) = (1 + x) T_k - T_k-1 */
void rs_halving_matrices(rs_pass_matrix *m2m, rs_pass_matrix *l2l) {
    double halved[RS_TERMS][RS_TERMS] = {{1}, {0.5, 0.5}};
    for (int k = 2; k < RS_TERMS; k++)
        for (int j = 0; j < k; j++) {
            const double last = halved[k - 1][j];
            halved[k][j] += last - halved[k - 2][j];
            halved[k][j + 1] += last / 2;
            halved[k][abs(j - 1)] += last / 2;
        }
    for (int k = 0; k < RS_TERMS; k++)
        for (int j = 0; j < RS_TERMS; j++)
            *rs_pass_entry(m2m, 0, k, j) = *rs_pass_entry(l2l, 0, j, k) = halved[k][j];
}
