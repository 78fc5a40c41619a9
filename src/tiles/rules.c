#include "tiles/rules.h"

#include <math.h>

/* The least u: u^(-3/2) is finite, and no pair within the stated range of lengths feels it. */
#define LEAST_SOFTENING 0x1p-660

/* The power of two that brings `size` into [1/2, 1). */
static double scale_for(double size, double least) {
    int exponent = 0;
    frexp(size > least ? size : least, &exponent);
    return ldexp(1, -exponent);
}

static void set_units(rs_rules *rules, const rs_series *series, const rs_survey *survey) {
    const int dim = series->dim;
    const double length =
        scale_for(survey->extent > series->eps ? survey->extent : series->eps, 1e-70);
    rules->length_scale = length;
    rules->weight_scale = scale_for(survey->heaviest, 1e-150);
    /* G scales as length^(2 - d), and its gradient as length^(1 - d). */
    const double power = dim == 1 ? 1 / length : dim == 2 ? 1 : length;
    rules->potential_scale = series->potential_factor * power / rules->weight_scale;
    rules->gradient_scale = series->gradient_factor * power * length / rules->weight_scale;
}

static void set_loops(rs_rules *rules, const rs_rules_options *options) {
    const rs_isa *isa = options->isa;
    const rs_loops *loops = isa->loops[rules->dim - 1];
    const rs_loops *single = isa->single_loops[rules->dim - 1];
    rs_loop *const own = loops->by_radial[options->radial];
    rules->wide_range_loop = loops->by_radial[options->radial & ~RS_RADIAL_ESTIMATE];
    rules->loop = own ? own : rules->wide_range_loop;
    rules->least_u = loops->least_estimated;
    rules->float_loop = single && options->tolerance >= RS_FLOAT_TOLERANCE
                            ? single->by_radial[RS_RADIAL_ESTIMATE]
                            : NULL;
    rules->add_fields = loops->add_fields;
    rules->multiply = loops->multiply;
    rules->run_tiles = isa->lanes;
}

void rs_rules_init(rs_rules *rules, const rs_series *series, const rs_survey *survey,
                   const rs_rules_options *options) {
    const bool with_potential = options->with_potential;
    rules->dim = series->dim;
    rules->parts = series->dim + with_potential;
    set_units(rules, series, survey);
    set_loops(rules, options);

    const double eps = series->eps * rules->length_scale;
    rules->far = (rs_tile_kernel){
        .series = series,
        .log_offset = with_potential && series->dim == 2 ? 2 * log(rules->length_scale) : 0,
        .with_potential = with_potential,
        .meter = options->meter,
    };
    rules->near = rules->far;
    rules->near.order = series->order;
    rules->near.softening = eps * eps > LEAST_SOFTENING ? eps * eps : LEAST_SOFTENING;
    rules->near.skip_coincident = series->eps == 0;
    rules->far_gap2 =
        options->far_radius * options->far_radius * rules->near.softening + LEAST_SOFTENING;
}
