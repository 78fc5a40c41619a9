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
        {{15, 1, 0, 0, 0.5, 0, 0.1, 0, 0.1, 0.05, 0.02, 0, 0, 3000}},
        {{15, 1, 0, 0, 0.5, 0, 0.1, 0, 0.1, 0.05, 0.02, 0, 0, 3000}},
        {{15, 1, 0, 0, 0.9, 0, 0.2, 0, 0.1, 0.05, 0.02, 0, 0, 3000}}}},
    {&rs_pairs_method, {
        {{300, 5, 0, 0, 0.5, 0, 0.1, 0.2, 0.1, 0.04, 0.02, 0, 0, 3000}},
        {{300, 7, 0, 0, 0.4, 0, 0.1, 0.02, 0.1, 0.04, 0.02, 0, 0, 3000}},
        {{300, 9, 0, 0, 0.8, 0, 0.2, 0.2, 0.1, 0.04, 0.02, 0, 0, 3000}}}},
    {&rs_tiles_method, {
        {{300, 10, 5, 30, 0.5, 0, 0.1, 0.2, 0.1, 0.04, 0.02, 0, 0, 3000}},
        {{300, 12, 8, 10, 0.4, 0, 0.1, 0.02, 0.1, 0.04, 0.02, 0, 0, 3000}},
        {{300, 14, 8, 10, 0.8, 0, 0.2, 0.2, 0.1, 0.04, 0.02, 0, 0, 3000}}}},
    {&rs_mixed_method, {
        {{300, 10, 5, 30, 0.5, 0.25, 0.1, 0.2, 0.1, 0.04, 0.02, 0, 0, 3000}},
        {{300, 12, 8, 10, 0.4, 0.25, 0.1, 0.02, 0.1, 0.04, 0.02, 0, 0, 3000}},
        {{300, 14, 8, 10, 0.8, 0.4, 0.2, 0.2, 0.1, 0.04, 0.02, 0, 0, 3000}}}},
    {&rs_tree_method, {
        {{10000, 30, 5, 30, 0.5, 0.25, 0.1, 0.2, 0.1, 0.04, 0.02, 0.5, 0.2, 3000}},
        {{10000, 40, 8, 30, 0.4, 0.25, 0.1, 0.02, 0.1, 0.04, 0.02, 0.3, 0.1, 3000}},
        {{10000, 50, 8, 30, 0.8, 0.4, 0.2, 0.2, 0.1, 0.04, 0.02, 0.3, 0.1, 3000}}}},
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
