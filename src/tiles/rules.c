#include "tiles/rules.h"

#include <math.h>

/* The power of two that brings `size` into [1/2, 1). */
static double scale_for(double size, double least) {
    int exponent = 0;
    frexp(size > least ? size : least, &exponent);
    return ldexp(1, -exponent);
}

static void set_units(rs_rules *rules, const rs_series *series, const rs_survey *survey) {
    const int dim = series->dim;
    const double length = scale_for(fmax(rs_box_extent(&survey->box), series->eps), 1e-70);
    rules->length_scale = length;
    /* G scales as length^(2 - d), and its gradient as length^(1 - d). */
    const double power = dim == 1 ? 1 / length : dim == 2 ? 1 : length;
    for (int set = 0; set < rules->sets; set++) {
        const double weight = scale_for(survey->heaviest[set], 1e-150);
        rules->weight_scale[set] = weight;
        rules->potential_scale[set] = series->potential_factor * power / weight;
        rules->gradient_scale[set] = series->gradient_factor * power * length / weight;
    }
}

static void set_loops(rs_rules *rules, const rs_rules_options *options) {
    const rs_isa *isa = options->isa;
    const rs_loops *loops = isa->loops[rules->dim - 1];
    const rs_loops *single = isa->single_loops[rules->dim - 1];
    const bool one_set = rules->sets == 1;
    const rs_radial radial = one_set ? options->radial : options->radial & ~RS_RADIAL_GEOMETRIC;
    rs_loop *const *by_radial = one_set ? loops->by_radial : loops->sets_by_radial;
    rs_loop *const own = by_radial[radial];
    rules->wide_range_loop = by_radial[radial & ~RS_RADIAL_ESTIMATE];
    rules->loop = own ? own : rules->wide_range_loop;
    rules->least_u = loops->least_estimated;
    rules->float_loop =
        single && options->tolerance >= RS_FLOAT_TOLERANCE
            ? (one_set ? single->by_radial : single->sets_by_radial)[RS_RADIAL_ESTIMATE]
            : NULL;
    rules->add_fields = loops->add_fields;
    rules->float_slack = 1;
    rules->expansions = isa->expansions[rules->dim - 1];
    rules->run_tiles = isa->lanes;
}

void rs_rules_init(rs_rules *rules, const rs_series *series, const rs_survey *survey,
                   const rs_rules_options *options) {
    const bool with_potential = options->with_potential;
    rules->dim = series->dim;
    rules->parts = series->dim + with_potential;
    rules->sets = options->sets;
    set_units(rules, series, survey);
    set_loops(rules, options);

    const double eps = series->eps * rules->length_scale;
    rules->far = (rs_tile_kernel){
        .series = series,
        .log_offset = with_potential && series->dim == 2 ? 2 * log(rules->length_scale) : 0,
        .with_potential = with_potential,
        .meter = options->meter,
        .sets = rules->sets,
    };
    rules->near = rules->far;
    rules->near.order = series->order;
    rules->near.softening = rs_softening(eps);
    rules->near.skip_coincident = series->eps == 0;
    rules->far_gap2 =
        options->far_radius * options->far_radius * rules->near.softening + RS_LEAST_SOFTENING;
}
