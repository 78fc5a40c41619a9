/* What `regsum tune` fitted for each method's usual variant: AVX2 on a Zen 3, AVX-512 on a Zen 5.
 */
#include <string.h>

#include "choice/model.h"

/* By dimension. The columns are rs_work_kind's. */
static const struct {
    const char *method;
    rs_rates four_lanes[3], eight_lanes[3];
} usual[] = {
    // clang-format off
    {"small", {
        {{21, 0.63, 0.2, 25, 0.66, 0, 0.014, 0, 0.063, 0.065, 0.024, 0, 0, 5500}},
        {{25, 0.82, 0.95, 21, 0.43, 0, 0.14, 0, 0.18, 0.043, 0.02, 0, 0, 4600}},
        {{29, 0.85, 2.1, 26, 0.95, 0, 0.12, 0, 0.11, 0.057, 0.018, 0, 0, 5800}}}, {
        {{15, 0.37, 0.17, 19, 0.22, 0, 0.0025, 0, 0.034, 0.022, 0.013, 0, 0, 3000}},
        {{23, 0.51, 0.83, 19, 0.24, 0, 0.0085, 0, 0.011, 0.023, 0.0099, 0, 0, 2600}},
        {{19, 0.79, 1.3, 15, 0.35, 0, 0.0061, 0, 0.06, 0.023, 0.0072, 0, 0, 3500}}}},
    {"pairs", {
        {{460, 1.1, 0, 0, 0.58, 0, 0.12, 0.47, 0.15, 0.068, 0.022, 0, 0, 2000}},
        {{510, 3.6, 0, 0, 0.4, 0, 0.17, 0.011, 0.13, 0.06, 0.026, 0, 0, 2000}},
        {{560, 3.5, 0, 0, 0.91, 0, 0.23, 0.26, 0.092, 0.075, 0.026, 0, 0, 2300}}}, {
        {{350, 1.8, 0, 0, 0.18, 0, 0.059, 0.023, 0.051, 0.027, 0.0082, 0, 0, 1300}},
        {{360, 3.2, 0, 0, 0.17, 0, 0.075, 0.004, 0.036, 0.025, 0.0084, 0, 0, 1300}},
        {{380, 4, 0, 0, 0.31, 0, 0.12, 0.014, 0.073, 0.032, 0.01, 0, 0, 1200}}}},
    {"tiles", {
        {{260, 12, 9.4, 60, 0.5, 0, 0.15, 0.038, 0.23, 0.087, 0.027, 0, 0, 3000}},
        {{290, 18, 11, 13, 0.41, 0, 0.16, 0.017, 0.14, 0.061, 0.029, 0, 0, 1800}},
        {{710, 21, 15, 12, 0.8, 0, 0.24, 0.18, 0.16, 0.05, 0.025, 0, 0, 1500}}}, {
        {{190, 12, 7.2, 39, 0.13, 0, 0.068, 0.013, 0.08, 0.034, 0.01, 0, 0, 1800}},
        {{170, 13, 8.7, 9.3, 0.17, 0, 0.067, 0.0072, 0.045, 0.029, 0.011, 0, 0, 1000}},
        {{420, 14, 9.6, 8, 0.28, 0, 0.13, 0.031, 0.12, 0.019, 0.01, 0, 0, 850}}}},
    {"mixed", {
        {{390, 8.7, 7.3, 69, 0.46, 0.18, 0.19, 0.24, 0.15, 0.08, 0.035, 0, 0, 4200}},
        {{370, 14, 11, 13, 0.42, 0.19, 0.21, 0.017, 0.21, 0.042, 0.023, 0, 0, 2200}},
        {{820, 26, 9.4, 12, 0.95, 0.33, 0.27, 0.24, 0.081, 0.029, 0.029, 0, 0, 3000}}}, {
        {{340, 8, 6.5, 43, 0.12, 0.061, 0.064, 0.082, 0.076, 0.032, 0.015, 0, 0, 1800}},
        {{330, 13, 7.3, 9.6, 0.2, 0.092, 0.085, 0.0075, 0.096, 0.015, 0.01, 0, 0, 1000}},
        {{570, 16, 6.2, 8.2, 0.37, 0.14, 0.13, 0.054, 0.036, 0.011, 0.013, 0, 0, 1400}}}},
    {"tree", {
        {{140, 35, 6.8, 73, 0.23, 0.34, 0.14, 0.14, 0.14, 0.097, 0.024, 0.41, 0.064, 710}},
        {{200, 5.1, 21, 90, 0.45, 0.3, 0.27, 0.018, 0.34, 0.044, 0.031, 0.089, 0.052, 2200}},
        {{2600, 29, 34, 31, 0.9, 0.5, 0.26, 0.24, 0.2, 0.052, 0.026, 0.028, 0.041, 2700}}}, {
        {{32, 27, 4.3, 49, 0.092, 0.11, 0.073, 0.046, 0.058, 0.058, 0.012, 0.2, 0.032, 540}},
        {{100, 2.1, 14, 68, 0.19, 0.22, 0.17, 0.0092, 0.25, 0.025, 0.017, 0.063, 0.03, 1500}},
        {{1800, 9.5, 33, 24, 0.31, 0.2, 0.15, 0.073, 0.15, 0.018, 0.011, 0.014, 0.017, 2100}}}},
    // clang-format on
};

/* Half the lanes take about 1.6 times as long. A method with no row has rates of 0, which fails the
 * tests. The reference is scalar, and counts its work in pairs of the plain kind. */
rs_rates rs_usual_rates(const rs_variant *variant, int dim) {
    if (variant->method->is_reference)
        return (rs_rates){.of[RS_WORK_CALL] = 50, .of[RS_WORK_PAIR] = 8};
    const int lanes = rs_variant_isa(variant)->lanes;
    size_t row = 0;
    while (strcmp(usual[row].method, variant->method->name) != 0)
        if (++row == sizeof usual / sizeof *usual)
            return (rs_rates){0};
    if (lanes == 8)
        return usual[row].eight_lanes[dim - 1];
    rs_rates rates = usual[row].four_lanes[dim - 1];
    const double slower = pow(4.0 / lanes, 0.7);
    for (int kind = RS_WORK_PAIR; kind <= RS_WORK_TRANSLATION; kind++)
        rates.of[kind] *= slower;
    return rates;
}

static rs_radial usual_radial(regsum_kernel kernel) {
    if (kernel.dim != 2)
        return RS_RADIAL_ESTIMATE;
    /* Doubling saves nothing at order 4, whose series is unrolled. */
    const bool geometric = kernel.eps > 0 && kernel.order > 1 && kernel.order != 4;
    return (geometric ? RS_RADIAL_GEOMETRIC : 0) | (rs_cpu_divides_fast() ? 0 : RS_RADIAL_ESTIMATE);
}

/* A method that lacks the usual form has the same without an estimate, or only one form. */
bool rs_variant_is_usual(const rs_variant *variant, regsum_kernel kernel) {
    const rs_radial best = usual_radial(kernel);
    const rs_radial forms[] = {best, best & ~RS_RADIAL_ESTIMATE, variant->radial};
    const rs_variant *found = NULL;
    for (size_t i = 0; !found && i < sizeof forms / sizeof *forms; i++)
        found = rs_variant_widest(variant->method->name, forms[i], kernel.dim);
    return found == variant;
}
