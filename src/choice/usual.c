#include "choice/usual.h"

#include <string.h>

/* For a kind of work that a row lacks: its cost in plain pairs. The tuner starts from this. */
static const double first_guesses[RS_WORK_KINDS] = {
    [RS_WORK_PAIR] = 1,          [RS_WORK_FLOAT_PAIR] = 0.5,  [RS_WORK_GUARD] = 0.1,
    [RS_WORK_COEFFICIENT] = 0.2, [RS_WORK_TRANSLATION] = 0.1,
};

/* The other kinds are scalar, or wait for memory. */
static bool is_vector_work(rs_work_kind kind) {
    return kind != RS_WORK_CALL && kind != RS_WORK_PARTICLE && kind != RS_WORK_SORT &&
           kind != RS_WORK_TILE_PAIR && kind != RS_WORK_TEAM;
}

/* Half the lanes take about 1.6 times as long. A method with no row has rates of 0, which fails the
 * tests. The reference is scalar, and counts its work in pairs of the plain kind. */
rs_rates rs_usual_rates(const rs_variant *variant, int dim) {
    if (variant->method->is_reference)
        return (rs_rates){.of[RS_WORK_CALL] = 50, .of[RS_WORK_PAIR] = 8};
    const int lanes = rs_variant_isa(variant)->lanes;
    const rs_usual_row *row = (lanes == 8 ? rs_usual_eight_lanes : rs_usual_four_lanes).rows;
    while (row->method && (row->dim != dim || strcmp(row->method, variant->method->name) != 0))
        row++;
    const double slower = lanes < 4 ? pow(4.0 / lanes, 0.7) : 1;
    rs_rates rates = row->rates;
    for (rs_work_kind kind = 0; kind < RS_WORK_KINDS; kind++) {
        if (rates.of[kind] == 0)
            rates.of[kind] = first_guesses[kind] * row->rates.of[RS_WORK_PAIR];
        rates.of[kind] *= is_vector_work(kind) ? slower : 1;
    }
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
