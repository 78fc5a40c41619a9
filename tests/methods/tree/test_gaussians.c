/* The sums of Gaussians, against the kernel itself. */
#include <math.h>

#include "kernels/scalar.h"
#include "methods/tree/gaussians.h"
#include "methods/tree/tree.h"
#include "support/test.h"

/* At distances that the fit did not check. The scalar kernel has rounding of its own. */
static void check_fit(regsum_kernel kernel, double tolerance) {
    rs_series series;
    rs_series_init(&series, kernel);
    const double near = 2, far = 8 * sqrt(kernel.dim);
    rs_gaussians fit;
    rs_gaussians_fit(&series, near, far, tolerance, RS_MAX_GAUSSIANS + 1, &fit);
    double worst = 0;
    for (int i = 0; i <= 37; i++) {
        const double r = near + (far - near) * i * i / (37 * 37);
        long double slope = 0;
        for (int g = 0; g < fit.count; g++)
            slope -= 2 * fit.rate[g] * fit.height[g] * expl(-fit.rate[g] * r * r);
        const double exact = rs_scalar_slope(&series, kernel.dim, r * r) / series.gradient_factor;
        worst = fmax(worst, fabs((double)(slope / exact - 1)));
    }
    if (!(fit.error <= tolerance && worst <= 1.3 * tolerance + (8 + 2 * kernel.order) * 0x1p-52))
        fail_msg("d = %d, n = %d, eps = %g, tolerance %g: %g, and %g between its checks",
                 kernel.dim, kernel.order, kernel.eps, tolerance, fit.error, worst);
}

static void every_kernel_is_fitted(void **state) {
    (void)state;
    const double tolerances[] = {0.2, 1e-3, 1e-7, 1e-11};
    const double tightest = fmax(RS_TREE_LEAST_TOLERANCE, 5 * 0x1p-52);
    int turn = 0;
    for (int dim = 1; dim <= 3; dim++)
        for (int order = 0; order <= REGSUM_MAX_ORDER; order += order < 4 ? 1 : 6)
            for (int step = 0; step <= 12; step++, turn++) {
                const double eps = step == 0    ? 0
                                   : step == 12 ? 1e60
                                                : 0.1 * pow(3, step + turn % 7 / 7.0);
                check_fit((regsum_kernel){dim, order, eps}, tightest);
                check_fit((regsum_kernel){dim, order, eps}, tolerances[turn % 4]);
            }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_kernel_is_fitted)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
