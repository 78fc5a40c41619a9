/* The sums of Gaussians, against the kernel itself. */
#include <math.h>

#include "kernels/exact/radial.h"
#include "methods/tree/gaussians.h"
#include "support/test.h"

static rs_gaussians fit;

static rs_level_kernel level_kernel(regsum_kernel kernel, double kappa, double tolerance) {
    return (rs_level_kernel){.dim = kernel.dim,
                             .order = kernel.eps > 0 ? kernel.order : 0,
                             .channels = 1,
                             .eps = {kernel.eps},
                             .kappa = kappa,
                             .axes = {{dd(1), 0}, {dd(1), 0}, {dd(1), 0}},
                             .tolerance = tolerance};
}

/* At distances that the fit did not check. The exact kernel has rounding of its own. */
static void check_fit(regsum_kernel kernel, double kappa, double tolerance) {
    const rs_level_kernel level = level_kernel(kernel, kappa, tolerance);
    assert_true(rs_gaussians_fit(&level, &fit));
    assert_true(fit.count <= 7 - log(tolerance));
    const double near = RS_GAP, far = 8 * sqrt(kernel.dim);
    double worst = 0;
    for (int i = 0; i <= 37; i++) {
        const double r2 = pow(near + (far - near) * i * i / (37 * 37), 2);
        rs_dd slope = dd(0);
        for (const rs_gaussian *g = fit.at; g < fit.at + fit.count; g++)
            slope = dd_multiply_add(dd_multiply(g->rate, g->height), dd_exp(dd_scale(g->rate, -r2)),
                                    slope);
        const double found = 2 * slope.high / rs_sphere_area(kernel.dim);
        const double exact = rs_exact_radial(kernel.dim, kernel.order, kernel.eps, kappa, r2).slope;
        const double size = rs_exact_radial(kernel.dim, kernel.order, kernel.eps, 0, r2).slope;
        worst = fmax(worst, fabs((found - exact) / size));
    }
    if (!(worst <= tolerance / 3 + (4 + kernel.order) * 0x1p-52))
        fail_msg("d = %d, n = %d, eps = %g, kappa = %g, tolerance %g: %g", kernel.dim, kernel.order,
                 kernel.eps, kappa, tolerance, worst);
}

static void every_kernel_is_fitted(void **state) {
    (void)state;
    const double tolerances[] = {0.2, 1e-3, 1e-7, 1e-11}, kappas[] = {0, 1e-9, 0, 0.03, 0, 1, 9};
    int turn = 0;
    for (int dim = 1; dim <= 3; dim++)
        for (int order = 0; order <= REGSUM_MAX_ORDER; order += order < 4 ? 1 : 12)
            for (int step = 0; step <= 12; step++, turn++) {
                const double eps = step == 0    ? 0
                                   : step == 12 ? 1e60
                                                : 0.1 * pow(3, step + turn % 7 / 7.0);
                const regsum_kernel kernel = {dim, order, eps};
                check_fit(kernel, kappas[turn % 7] / (1 + eps), 20 * 0x1p-52);
                check_fit(kernel, kappas[turn % 5] / (1 + eps), tolerances[turn % 4]);
            }
}

static void a_fit_that_fails_says_so(void **state) {
    (void)state;
    const rs_level_kernel level = level_kernel((regsum_kernel){1, 64, 3}, 0, 1e-60);
    assert_false(rs_gaussians_fit(&level, &fit));
}

static void pairs_of_doubles_have_their_digits(void **state) {
    (void)state;
    const rs_dd e = {0x1.5bf0a8b145769p+1, 0x1.4d57ee2b1013ap-53};
    assert_at_most(fabs(dd_subtract(dd_exp(dd(1)), e).high), 0x1p-68 * e.high);
    for (int i = 1; i <= 64; i++) { /* through every entry of the table */
        const rs_dd part = dd_exp(dd(i / 64.0)), rest = dd_exp(dd(1 - i / 64.0));
        assert_at_most(fabs(dd_subtract(dd_multiply(part, rest), e).high), 0x1p-67 * e.high);
    }
    rs_dd product = dd_exp(dd(-30));
    for (int i = 0; i < 30; i++)
        product = dd_multiply(product, e);
    assert_at_most(fabs(dd_subtract(product, dd(1)).high), 0x1p-68);
    const rs_dd root = dd_sqrt(dd_divide(dd(1), dd(3)));
    assert_at_most(fabs(dd_subtract(dd_scale(dd_multiply(root, root), 3), dd(1)).high), 0x1p-100);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_kernel_is_fitted),
                                       cmocka_unit_test(a_fit_that_fails_says_so),
                                       cmocka_unit_test(pairs_of_doubles_have_their_digits)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
