#include "methods/tree/translation.h"

#include <math.h>

#include "kernels/scalar.h"
#include "methods/tree/gaussians.h"

/* Shares of the tolerance: the Gaussians' fit, and each term that one of them drops. */
#define FIT_SHARE 0.15
#define TERM_SHARE 0.03

typedef struct {
    /* From values at the Chebyshev points to coefficients, and its transpose. */
    alignas(64) rs_matrix analysis[2];
    const rs_expansions *expansions;
    rs_gaussians gaussians;
    double half_width;
    double negligible; /* a change in P across half a cell */
    int points;
    double point[RS_MAX_TERMS];
    rs_translation *translations;
} level_kernel;

/* T_k at the i-th Chebyshev point. Whole turns are dropped before the angle is rounded. */
static double chebyshev_at_point(int k, int i, int points) {
    const int steps = k * (2 * i + 1) % (4 * points);
    return sin(M_PI * (abs(2 * points - steps) - points) / (2 * points));
}

static void init_analysis(level_kernel *kernel) {
    const int points = kernel->points = kernel->expansions->field_terms + 2;
    for (int i = 0; i < points; i++) {
        kernel->point[i] = chebyshev_at_point(1, i, points);
        for (int k = 0; k < points; k++)
            kernel->analysis[0].at[k][i] = kernel->analysis[1].at[i][k] =
                chebyshev_at_point(k, i, points) * (k ? 2 : 1) / points;
    }
}

static void multiply(const level_kernel *kernel, const rs_matrix *left, const rs_matrix *right,
                     rs_matrix *out) {
    const int size = kernel->points;
    rs_product product = {.rows = size,
                          .depth = size,
                          .width = size,
                          .left_step = RS_MAX_TERMS,
                          .right_step = RS_MAX_TERMS,
                          .out_step = RS_MAX_TERMS,
                          .out = out->at[0]};
    rs_product_add_term(&product, left->at[0], right->at[0]);
    kernel->expansions->rules->multiply(&product);
}

/* A wide Gaussian is nearly 1, whose rounding would swamp the coefficients that make the gradient.
 * So that 1 is left out, and added last. */
static void expand(const level_kernel *kernel, double rate, int offset, rs_matrix *out) {
    alignas(64) rs_matrix values = {0};
    alignas(64) rs_matrix half;
    const bool wide = rate * (4 * offset * offset + 1) < 1;
    for (int i = 0; i < kernel->points; i++)
        for (int j = 0; j < kernel->points; j++) {
            const double x = 2 * offset + kernel->point[i] - kernel->point[j];
            values.at[i][j] = wide ? expm1(-rate * x * x) : exp(-rate * x * x);
        }
    multiply(kernel, &kernel->analysis[0], &values, &half);
    multiply(kernel, &half, &kernel->analysis[1], out);
    out->at[0][0] += wide;
}

/* Raises the translation's terms to take in every coefficient above `least`. T_k's slope is at most
 * k^2. */
static void keep_terms(const rs_expansions *expansions, const rs_matrix *matrix, double least,
                       rs_translation *translation) {
    for (int k = 0; k < expansions->field_terms; k++)
        for (int j = 0; j < expansions->moment_terms; j++)
            if (fabs(matrix->at[k][j]) * (1 + k * k) > least) {
                translation->field_terms =
                    k < translation->field_terms ? translation->field_terms : k + 1;
                translation->moment_terms =
                    j < translation->moment_terms ? translation->moment_terms : j + 1;
            }
}

static void init_translation(void *context, size_t index) {
    const level_kernel *kernel = context;
    const double rate = kernel->gaussians.rate[index] * kernel->half_width * kernel->half_width;
    rs_translation *translation = &kernel->translations[index];
    translation->height = kernel->gaussians.height[index];
    translation->moment_terms = translation->field_terms = 1;
    for (int offset = 0; offset <= RS_REACH; offset++) {
        rs_matrix *ahead = &translation->by_offset[RS_REACH + offset];
        rs_matrix *behind = &translation->by_offset[RS_REACH - offset];
        expand(kernel, rate, offset, ahead);
        for (int k = 0; offset && k < kernel->points; k++)
            for (int j = 0; j < kernel->points; j++)
                behind->at[k][j] = (k + j) % 2 ? -ahead->at[k][j] : ahead->at[k][j];
        /* Cells that touch along this axis are a cell apart along another. */
        const double size = fabs(translation->height) * (offset < 2 ? exp(-4 * rate) : 1);
        keep_terms(kernel->expansions, ahead, kernel->negligible / size, translation);
    }
}

/* A Gaussian of rate 0. In 2D the scaling of lengths adds to the logarithm. */
static void init_constant(const level_kernel *kernel, rs_translation *translation) {
    const rs_tile_kernel *near = &kernel->expansions->rules->near;
    translation->height = kernel->gaussians.constant + near->log_offset *
                                                           near->series->potential_factor /
                                                           near->series->gradient_factor;
    translation->moment_terms = translation->field_terms = 1;
    for (int offset = 0; offset <= 2 * RS_REACH; offset++)
        translation->by_offset[offset].at[0][0] = 1;
}

static double gradient_size(const rs_series *series, double r) {
    return r * rs_scalar_slope(series, series->dim, r * r) / series->gradient_factor;
}

int rs_translations_init(rs_translation *translations, const rs_expansions *expansions,
                         double half_width, double tolerance, int threads) {
    const rs_rules *rules = expansions->rules;
    rs_series series = *rules->near.series;
    series.eps *= rules->length_scale;
    const double near = 2 * half_width, far = (RS_REACH + 1) * near * sqrt(rules->dim);
    level_kernel kernel = {
        .expansions = expansions,
        .gaussians = rs_gaussians_fit(&series, near, far, FIT_SHARE * tolerance),
        .half_width = half_width,
        .negligible = TERM_SHARE * tolerance * half_width *
                      fmin(gradient_size(&series, near), gradient_size(&series, 3 * near)),
        .translations = translations,
    };
    init_analysis(&kernel);
    rs_team_run(threads, kernel.gaussians.count, init_translation, &kernel);
    if (rules->near.with_potential)
        init_constant(&kernel, &translations[kernel.gaussians.count]);
    return kernel.gaussians.count + rules->near.with_potential;
}
