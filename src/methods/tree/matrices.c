/* Differentiating T_k multiplies an error in its coefficient by up to k^2. So the coefficients are
 * found in extended precision, and each is then right to its own last place, however small it is.
 * The rounding of a pass falls with k as they do, and the gradient is as exact as the potential. */
#include "methods/tree/matrices.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* T_m+1 = (x + y) T_m - T_m-1, and 2 x T_k = T_k+1 + T_|k-1|. T_m has no terms with k + j > m. */
static void init_split(rs_analysis *analysis) {
    memset(analysis->work, 0, sizeof analysis->work);
    analysis->work[0][0][0] = 1;
    for (int m = 0; m < analysis->points; m++) {
        double(*last)[RS_MOST_POINTS + 1] = analysis->work[m % 2];
        double(*next)[RS_MOST_POINTS + 1] = analysis->work[(m + 1) % 2];
        for (int k = 0; k < m; k++)
            for (int j = 0; k + j < m; j++)
                next[k][j] = -next[k][j];
        for (int k = 0; k <= m; k++)
            for (int j = (m + k) % 2; k + j <= m; j += 2) {
                if (k < analysis->terms && j < analysis->terms)
                    analysis->split[k][j][m] = last[k][j];
                const double share = last[k][j] / (m ? 2 : 4);
                next[k + 1][j] += share;
                next[abs(k - 1)][j] += share;
                next[k][j + 1] += share;
                next[k][abs(j - 1)] += share;
            }
    }
}

void rs_analysis_init(rs_analysis *analysis, int terms) {
    const int points = analysis->points = 2 * terms + 2;
    analysis->terms = terms;
    const long double pi = 4 * atanl(1);
    for (int i = 0; i < 4 * points; i++)
        analysis->cosine[i] = sinl(pi * (abs(2 * points - i) - points) / (2 * points));
    init_split(analysis);
}

/* The series in T_m(s) of the Gaussians at r = 2 distance + 2 s. Returns its length. A wide
 * Gaussian is nearly 1, whose rounding would swamp the rest, so that 1 is added last. */
static int expand(const rs_analysis *analysis, int count, const long double *rate,
                  const long double *height, int distance, long double series[RS_MOST_POINTS]) {
    const int points = analysis->points;
    long double values[RS_MOST_POINTS] = {0}, constant = 0, largest = 0;
    for (int g = 0; g < count; g++) {
        const bool wide = rate[g] * (4 * distance * distance + 1) < 1;
        constant += wide * height[g];
        for (int i = 0; i < points; i++) {
            const long double r = 2 * (distance + analysis->cosine[2 * i + 1]);
            values[i] += height[g] * (wide ? expm1l(-rate[g] * r * r) : expl(-rate[g] * r * r));
        }
    }
    for (int i = 0; i < points; i++)
        largest = fabsl(values[i]) > largest ? fabsl(values[i]) : largest;

    int length = 1;
    for (int m = 0; m < points && m < length + 3; m++) {
        long double sum = 0;
        for (int i = 0, angle = m; i < points; i++) {
            sum += values[i] * analysis->cosine[angle];
            angle += angle + 2 * m < 4 * points ? 2 * m : 2 * m - 4 * points;
        }
        series[m] = sum * (m ? 2 : 1) / points;
        length = fabsl(series[m]) > LDBL_EPSILON * largest ? m + 1 : length;
    }
    series[0] += constant;
    return length;
}

void rs_gaussian_matrix(const rs_analysis *analysis, int count, const long double *rate,
                        const long double *height, int least_distance, rs_pass_matrix *matrix) {
    for (int distance = 0; distance <= RS_REACH; distance++) {
        long double series[RS_MOST_POINTS] = {0};
        const int length =
            distance < least_distance ? 0 : expand(analysis, count, rate, height, distance, series);
        for (int k = 0; k < analysis->terms; k++)
            for (int j = 0; j <= k; j++) {
                long double sum = 0;
                for (int m = k + j; m < length; m += 2)
                    sum += series[m] * analysis->split[k][j][m];
                /* The signs take each source from its own outward coordinate, as a pass adds them.
                 */
                const int flips[2][RS_REACH + 1] = {{k, k + j, k, 0}, {j, k + j, j, 0}};
                *rs_pass_entry(matrix, distance, k, j) =
                    (double)(flips[0][distance] % 2 ? -sum : sum);
                *rs_pass_entry(matrix, distance, j, k) =
                    (double)(flips[1][distance] % 2 ? -sum : sum);
            }
    }
}

/* T_k+1((1 + x) / 2) = (1 + x) T_k - T_k-1 */
void rs_halving_matrices(rs_pass_matrix *to_parent, rs_pass_matrix *to_child) {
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
            *rs_pass_entry(to_parent, 0, k, j) = *rs_pass_entry(to_child, 0, j, k) = halved[k][j];
}
