/* The far field of one pair at a time, at the worst places in its two cells. */
#include <math.h>

#include "kernels/reference.h"
#include "methods/tree/gaussians.h"
#include "methods/tree/translation.h"
#include "methods/tree/tree.h"
#include "support/test.h"

#define HALF_WIDTH 0x1p-6

static const double spots[] = {-1, -0.6, 0, 1};
enum { SPOTS = 4, CASES = (RS_REACH + 1) * SPOTS * SPOTS };

/* Along one axis, a case is an offset between the cells and a spot in each. */
static double distance_of(int axis_case) {
    const int offset = axis_case / (SPOTS * SPOTS);
    return HALF_WIDTH * (2 * offset + spots[axis_case / SPOTS % SPOTS] - spots[axis_case % SPOTS]);
}

typedef struct {
    double value, slope;
} factor;

static factor factor_of(const rs_translation *translation, int axis_case) {
    const double x = spots[axis_case / SPOTS % SPOTS], y = spots[axis_case % SPOTS];
    const rs_matrix *matrix = &translation->by_offset[RS_REACH + axis_case / (SPOTS * SPOTS)];
    double at_x[RS_MAX_TERMS] = {1, x}, at_y[RS_MAX_TERMS] = {1, y}, slope[RS_MAX_TERMS] = {0, 1};
    for (int k = 2; k < RS_MAX_TERMS; k++) {
        at_x[k] = 2 * x * at_x[k - 1] - at_x[k - 2];
        at_y[k] = 2 * y * at_y[k - 1] - at_y[k - 2];
        slope[k] = 2 * at_x[k - 1] + 2 * x * slope[k - 1] - slope[k - 2];
    }
    factor sum = {0, 0};
    for (int k = 0; k < translation->field_terms; k++)
        for (int j = 0; j < translation->moment_terms; j++) {
            sum.value += matrix->at[k][j] * at_x[k] * at_y[j];
            sum.slope += matrix->at[k][j] * slope[k] * at_y[j] / HALF_WIDTH;
        }
    return sum;
}

typedef struct {
    rs_series series;
    int count;
    rs_translation translations[RS_MAX_GAUSSIANS + 1];
    factor factors[RS_MAX_GAUSSIANS + 1][CASES];
} level;

static void init_level(level *l, regsum_kernel kernel, double tolerance) {
    rs_rules rules;
    rs_expansions expansions;
    rs_series_init(&l->series, kernel);
    rs_rules_init(&rules, &l->series, &(rs_survey){.extent = 0.75, .heaviest = 0.75},
                  &(rs_rules_options){.isa = rs_isa_widest(),
                                      .radial = RS_RADIAL_ESTIMATE,
                                      .far_radius = 1,
                                      .tolerance = tolerance,
                                      .with_potential = true});
    rules.length_scale = 1;
    rules.near.log_offset = 0;
    rs_expansions_init(&expansions, &rules, tolerance);
    l->count = rs_translations_init(l->translations, &expansions, HALF_WIDTH, tolerance, 1);
    for (int g = 0; g < l->count; g++)
        for (int c = 0; c < CASES; c++)
            l->factors[g][c] = factor_of(&l->translations[g], c);
}

/* The larger of the gradient's and the potential's relative errors. */
static double pair_error(const level *l, const int cases[3]) {
    const int dim = l->series.dim < 3 ? l->series.dim : 3;
    double gradient[3] = {0}, potential = 0, r2 = 0, error2 = 0;
    for (int g = 0; g < l->count; g++) {
        factor f[3] = {{1, 0}, {1, 0}, {1, 0}};
        for (int a = 0; a < dim; a++)
            f[a] = l->factors[g][cases[a]];
        const double height = l->translations[g].height * l->series.gradient_factor;
        potential += height * f[0].value * f[1].value * f[2].value;
        for (int a = 0; a < dim; a++)
            gradient[a] += height * f[a].slope * f[(a + 1) % 3].value * f[(a + 2) % 3].value;
    }
    for (int a = 0; a < dim; a++)
        r2 += pow(distance_of(cases[a]), 2);
    const double slope = rs_reference_slope(&l->series, r2);
    const double value = rs_reference_value(&l->series, r2);
    for (int a = 0; a < dim; a++)
        error2 += pow(gradient[a] / slope - distance_of(cases[a]), 2);
    assert_true(isfinite(error2 + potential));
    return fmax(sqrt(error2 / r2), fabs(potential - value) / (fabs(value) + (dim == 2)));
}

static double worst_pair(regsum_kernel kernel, double tolerance) {
    static level l;
    init_level(&l, kernel, tolerance);
    double worst = 0;
    for (int x = 2 * SPOTS * SPOTS; x < CASES; x++)
        for (int y = 0; y < (kernel.dim > 1 ? CASES : 1); y++)
            for (int z = 0; z <= (kernel.dim > 2 ? y : 0); z++)
                worst = fmax(worst, pair_error(&l, (int[]){x, y, z}));
    return worst;
}

static void every_pair_is_within_the_tolerance(void **state) {
    (void)state;
    const regsum_kernel kernels[] = {{0, 0, 0}, {0, 4, 2}, {0, 10, 6}, {0, 64, 30}, {0, 2, 1e5}};
    for (int dim = 1; dim <= 3; dim++)
        for (int terms = 3; terms <= 19; terms += dim == 3 ? 2 : 1) {
            /* The least tolerance that gets this many terms. */
            const double tolerance = fmax(11 / pow(4, terms + 1), RS_TREE_LEAST_TOLERANCE);
            for (size_t k = 0; k < sizeof kernels / sizeof *kernels; k++) {
                const regsum_kernel kernel = {dim, kernels[k].order, kernels[k].eps * HALF_WIDTH};
                const double worst = worst_pair(kernel, tolerance);
                if (worst > tolerance)
                    fail_msg("d = %d, n = %d, eps = %g, tolerance %g: error %g", dim, kernel.order,
                             kernel.eps, tolerance, worst);
            }
        }
}

static void the_gaussians_fit_every_kernel(void **state) {
    (void)state;
    const int orders[] = {0, 1, 4, 10, 33, 64};
    const double tolerances[] = {0.1, 1e-7, 0.15 * RS_TREE_LEAST_TOLERANCE};
    for (int dim = 1; dim <= 3; dim++)
        for (size_t n = 0; n < sizeof orders / sizeof *orders; n++)
            for (int step = -12; step <= 36; step++) {
                const double eps = step <= 24 ? pow(1.5, step) : pow(1e5, step - 24);
                const double tolerance = tolerances[(step + 12 + n) % 3], unit = 1 / (1 + eps);
                rs_series series;
                rs_series_init(&series, (regsum_kernel){dim, orders[n], eps * unit});
                const rs_gaussians fit =
                    rs_gaussians_fit(&series, unit, 4 * sqrt(dim) * unit, tolerance);
                if (!(fit.error <= tolerance) || !isfinite(fit.constant))
                    fail_msg("d = %d, n = %d, eps = %g, tolerance %g: error %g with %d", dim,
                             orders[n], eps, tolerance, fit.error, fit.count);
            }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_gaussians_fit_every_kernel),
        cmocka_unit_test(every_pair_is_within_the_tolerance),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
