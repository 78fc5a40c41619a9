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
        {{25, 0.8, 0.8, 20, 0.6, 0, 0.08, 0, 0.07, 0.07, 0.02, 0, 0, 7000}},
        {{20, 1.5, 1.5, 30, 0.47, 0, 0.13, 0, 0.14, 0.06, 0.02, 0, 0, 7000}},
        {{20, 1.8, 2, 40, 1, 0, 0.12, 0, 0.13, 0.06, 0.02, 0, 0, 7000}}}},
    {&rs_pairs_method, {
        {{500, 3, 0, 0, 0.6, 0, 0.12, 0.4, 0.16, 0.066, 0.03, 0, 0, 3500}},
        {{500, 4, 0, 0, 0.42, 0, 0.16, 0.02, 0.12, 0.07, 0.03, 0, 0, 3000}},
        {{600, 5, 0, 0, 0.95, 0, 0.22, 0.25, 0.14, 0.07, 0.03, 0, 0, 3000}}}},
    {&rs_tiles_method, {
        {{500, 12, 10, 50, 0.6, 0, 0.12, 0.3, 0.16, 0.066, 0.03, 0, 0, 3500}},
        {{500, 18, 17, 14, 0.42, 0, 0.16, 0.02, 0.12, 0.07, 0.03, 0, 0, 3000}},
        {{600, 22, 18, 14, 0.95, 0, 0.22, 0.25, 0.14, 0.07, 0.03, 0, 0, 3000}}}},
    {&rs_mixed_method, {
        {{500, 12, 10, 50, 0.6, 0.25, 0.12, 0.3, 0.16, 0.066, 0.03, 0, 0, 3500}},
        {{500, 18, 17, 14, 0.42, 0.25, 0.16, 0.02, 0.12, 0.07, 0.03, 0, 0, 3000}},
        {{600, 22, 18, 14, 0.95, 0.45, 0.22, 0.25, 0.14, 0.07, 0.03, 0, 0, 3000}}}},
    {&rs_tree_method, {
        {{2000, 40, 7, 60, 0.6, 0.25, 0.12, 0.3, 0.16, 0.066, 0.03, 0.6, 0.05, 3500}},
        {{3000, 50, 12, 100, 0.45, 0.28, 0.16, 0.02, 0.12, 0.07, 0.03, 0.35, 0.07, 3000}},
        {{5000, 70, 15, 100, 1, 0.5, 0.22, 0.25, 0.14, 0.07, 0.03, 0.27, 0.04, 3000}}}},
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
