/* What `regsum tune` fitted on an AMD Zen 3, for each method's usual AVX2 variant. */
#include "choice/model.h"

enum { LANES_MEASURED = 4 };

/* By dimension. The columns are rs_work_kind's. */
static const struct {
    const rs_method *method;
    rs_rates rates[3];
} usual[] = {
    // clang-format off
    {&rs_small_method, {
        {{23, 0.74, 0.17, 25, 0.7, 0, 0.021, 0, 0.09, 0.065, 0.025, 0, 0, 10000}},
        {{26, 0.85, 1.1, 24, 0.46, 0, 0.14, 0, 0.2, 0.049, 0.021, 0, 0, 6300}},
        {{28, 1.2, 1.6, 33, 1, 0, 0.13, 0, 0.11, 0.059, 0.019, 0, 0, 7000}}}},
    {&rs_pairs_method, {
        {{500, 1.7, 0, 0, 0.61, 0, 0.096, 0.47, 0.15, 0.073, 0.026, 0, 0, 3000}},
        {{560, 4.2, 0, 0, 0.43, 0, 0.17, 0.015, 0.14, 0.068, 0.029, 0, 0, 2800}},
        {{580, 5.4, 0, 0, 0.95, 0, 0.25, 0.24, 0.1, 0.082, 0.032, 0, 0, 3100}}}},
    {&rs_tiles_method, {
        {{460, 13, 9, 55, 0.52, 0, 0.15, 0.043, 0.25, 0.09, 0.028, 0, 0, 4000}},
        {{400, 21, 12, 14, 0.42, 0, 0.16, 0.018, 0.12, 0.069, 0.029, 0, 0, 2300}},
        {{690, 24, 15, 13, 0.83, 0, 0.24, 0.19, 0.16, 0.071, 0.029, 0, 0, 2200}}}},
    {&rs_mixed_method, {
        {{540, 11, 7.2, 61, 0.47, 0.24, 0.14, 0.28, 0.18, 0.091, 0.033, 0, 0, 3900}},
        {{500, 18, 13, 13, 0.42, 0.21, 0.2, 0.017, 0.16, 0.044, 0.027, 0, 0, 1800}},
        {{700, 26, 15, 12, 0.8, 0.42, 0.21, 0.22, 0.11, 0.05, 0.028, 0, 0, 2200}}}},
    {&rs_tree_method, {
        {{360, 32, 7, 56, 0.29, 0.3, 0.11, 0.18, 0.15, 0.079, 0.025, 0.54, 0.077, 1600}},
        {{1700, 6, 19, 74, 0.56, 0.38, 0.26, 0.019, 0.2, 0.073, 0.028, 0.15, 0.058, 2700}},
        {{3800, 22, 21, 44, 0.99, 0.59, 0.34, 0.22, 0.21, 0.06, 0.029, 0.034, 0.043, 5300}}}},
    // clang-format on
};

/* The reference, which auto never takes, has the last method's. Twice the lanes give about 1.6
 * times the speed. */
rs_rates rs_usual_rates(const rs_variant *variant, int dim) {
    size_t row = 0;
    while (row + 1 < sizeof usual / sizeof *usual && usual[row].method != variant->method)
        row++;
    rs_rates rates = usual[row].rates[dim - 1];
    const double slower = pow((double)LANES_MEASURED / rs_variant_isa(variant)->lanes, 0.7);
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
        found = rs_variant_widest(variant->method, forms[i], kernel.dim);
    return found == variant;
}
