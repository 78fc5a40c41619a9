#include "tiles/rules.h"

#include <math.h>

/* The power of two that brings `size` into [1/2, 1). */
static double scale_for(double size, double least) {
    int exponent = 0;
    frexp(size > least ? size : least, &exponent);
    return ldexp(1, -exponent);
}

static void set_units(rs_rules *rules, const rs_series *series, const rs_survey *survey,
                      double widest) {
    const int dim = series->dim;
    const double length = scale_for(fmax(rs_box_extent(&survey->box), widest), 1e-70);
    rules->length_scale = length;
    /* G scales as length^(2 - d), and its gradient as length^(1 - d). */
    const double power = dim == 1 ? 1 / length : dim == 2 ? 1 : length;
    for (int set = 0; set < rules->sets; set++) {
        const double weight = scale_for(survey->heaviest[set], 1e-150);
        rules->weight_scale[set] = weight;
        rules->potential_scale[set] = series->potential_factor * power / weight;
        rules->gradient_scale[set] = series->gradient_factor * power * length / weight;
    }
    rules->hessian_scale = rules->gradient_scale[0] * length;
}

static void set_loops(rs_rules *rules, const rs_rules_options *options) {
    const rs_isa *isa = options->isa;
    const rs_loops *loops = isa->loops[rules->dim - 1];
    const rs_loops *single = isa->single_loops[rules->dim - 1];
    const bool is_plain = rules->tile_layers == 1 && rules->field_layers == 1;
    const rs_radial radial = is_plain ? options->radial : options->radial & ~RS_RADIAL_GEOMETRIC;
    rs_loop *const own = loops->by_radial[radial];
    rules->wide_range_loop = loops->by_radial[radial & ~RS_RADIAL_ESTIMATE];
    rules->loop = own ? own : rules->wide_range_loop;
    rules->least_u = loops->least_estimated;
    rules->float_loop = single && options->tolerance >= rs_float_tolerance(options->with_hessian)
                            ? single->by_radial[RS_RADIAL_ESTIMATE]
                            : NULL;
    rules->add_fields = loops->add_fields;
    rules->float_slack = 1;
    rules->expansions = isa->expansions[rules->dim - 1];
    rules->run_tiles = isa->lanes;
}

/* The singular kernel keeps the most: under (2 + s)^2 exp(-s) at s = kappa r, in any output. */
double rs_screened_reach(double error) {
    double s = 64;
    for (int step = 0; step < 2; step++)
        s = log((2 + s) * (2 + s) / error);
    return s;
}

/* For pairs whose u is at least this. Below the table's range K0 still grows, which only the
 * potential feels. */
static const rs_bessel_table *bessel_table_for(const rs_rules *rules, const rs_tile_kernel *kernel,
                                               double least_u) {
    const double kappa2 = rules->kappa * rules->kappa;
    const bool serves = rules->dim == 2 &&
                        kappa2 * kernel->softening <= RS_BESSEL_MOST_EPS * RS_BESSEL_MOST_EPS &&
                        (!kernel->with_potential || kappa2 * least_u >= RS_BESSEL_LEAST);
    return serves ? rs_bessel_table_get() : NULL;
}

/* Scaled, kappa is held within limits that keep s and s^2 normal numbers. Above them nothing is
 * left of any pair. Below them only the potential's constant depends on kappa, and it is put right.
 */
static void set_screening(rs_rules *rules, const rs_series *series,
                          const rs_rules_options *options) {
    const double kappa = series->physics.screening, length = rules->length_scale;
    const double least = rules->dim == 2 ? 0x1p-40 : 0x1p-60, most = 0x1p400;
    rules->kappa = fmax(least, kappa / most < length ? kappa / length : most);
    const double log_offset =
        rules->dim == 2 && rules->kappa == least ? 2 * (log(least * length) - log(kappa)) : 0;
    for (int set = 0; rules->dim == 1 && set < rules->sets; set++)
        rules->potential_scale[set] = series->potential_factor / rules->weight_scale[set] / kappa;

    /* The reach bounds kappa r. It bounds kappa sqrt(u) too, with 4 more for each order, since that
     * multiplies the kernel by less than e^4. */
    const double reach = rs_screened_reach(rs_far_field_error(options->tolerance));
    const double kappa_eps = rules->kappa * sqrt(rules->near.softening);
    const double cutoff =
        fmin(hypot(reach, kappa_eps), fmin(reach + 4 * rules->near.order, RS_MOST_SCREENED));
    rules->far.screening = (rs_tile_screening){
        &options->screened[0], bessel_table_for(rules, &rules->far, rules->far_gap2), rules->kappa,
        reach};
    rules->near.screening = (rs_tile_screening){
        &options->screened[1], bessel_table_for(rules, &rules->near, rules->near.softening),
        rules->kappa, cutoff};
    /* Float has no Bessel functions; and past this kappa, no pair is left that it could take. */
    if (rules->dim == 2 || rules->kappa > 0x1p30)
        rules->float_loop = NULL;
    rules->far.log_offset = rules->near.log_offset = log_offset;
    rules->screened_gap2 =
        fmax(0, cutoff * cutoff - kappa_eps * kappa_eps) / (rules->kappa * rules->kappa);
}

static void set_kernels(rs_rules *rules, const rs_series *series, double narrowest, double widest,
                        const rs_rules_options *options) {
    const double length = rules->length_scale;
    rules->far = (rs_tile_kernel){
        .series = series,
        .log_offset = options->with_potential && series->dim == 2 ? 2 * log(length) : 0,
        .with_potential = options->with_potential,
        .with_hessian = options->with_hessian,
        .sets = rules->sets,
        .tile_layers = rules->tile_layers,
        .field_layers = rules->field_layers,
        .meter = options->meter,
    };
    const int order = widest > 0 ? series->physics.kernel.order : 0;
    rules->near = rules->far;
    rules->near.order = order;
    rules->near.softening = rs_softening(narrowest * length);
    rules->near.with_widths = options->with_widths;
    rules->near.skip_coincident = narrowest == 0;

    /* The tail of the Hessian's series is at most 2n + 5 times the gradient's. */
    const double error =
        rs_far_field_error(options->tolerance) / (options->with_hessian ? 2 * order + 5 : 1);
    const double far_radius = rs_series_far_radius(series, order, error);
    rules->far_radius2 = far_radius * far_radius;
    rules->far_gap2 = rules->far_radius2 * rs_softening(widest * length) + RS_LEAST_SOFTENING;
}

void rs_rules_init(rs_rules *rules, const rs_series *series, const rs_survey *survey,
                   const rs_rules_options *options) {
    const int dim = series->dim;
    const int hessian_layers = 1 + (dim == 1 ? RS_DIAGONAL_LAYER : RS_OFF_DIAGONAL_LAYER);
    *rules = (rs_rules){
        .dim = dim,
        .sets = options->sets,
        .tile_layers = options->with_widths ? 1 + RS_WIDTH_LAYER : options->sets,
        .field_layers = options->with_hessian ? hessian_layers : options->sets,
        .parts = dim + (options->with_potential || options->with_hessian),
        .screened_gap2 = INFINITY,
    };
    const double narrowest = options->with_widths ? survey->widths.narrowest : series->eps;
    const double widest = options->with_widths ? survey->widths.widest : series->eps;
    set_units(rules, series, survey, widest);
    set_loops(rules, options);
    set_kernels(rules, series, narrowest, widest, options);
    if (series->physics.screening > 0)
        set_screening(rules, series, options);
}
