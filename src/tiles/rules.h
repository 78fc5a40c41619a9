/* What holds throughout one sum: its units, its kernel near and far, and its loops. */
#ifndef REGSUM_TILES_RULES_H
#define REGSUM_TILES_RULES_H

#include "kernels/isa.h"
#include "tiles/survey.h"

typedef struct {
    int dim;
    int sets;                      /* of weights */
    int tile_layers, field_layers; /* see tile.h; summaries have a tile's layers */
    int parts;                     /* in use, in each layer of a field */

    /* Powers of two, so exact, that bring lengths and weights to at most 1. */
    double length_scale, weight_scale[RS_MOST_SETS];
    /* From the loops' sums back to the caller's units, with the kernel's constants. In 1D a
     * screened potential's scale holds its factor 1 / kappa. */
    double gradient_scale[RS_MOST_SETS], potential_scale[RS_MOST_SETS], hessian_scale;

    rs_tile_kernel near, far;
    double far_radius2; /* the squared gap, in a pair's eps^2, that takes the singular kernel */
    double far_gap2;    /* the same in scaled lengths, for the widest pair */

    double kappa;         /* in scaled lengths, or 0 */
    double screened_gap2; /* pairs at least this far apart may be left out; it may be infinite */

    rs_loop *loop;
    double least_u;           /* that `loop` can take */
    rs_loop *wide_range_loop; /* for any u */
    rs_loop *float_loop;      /* NULL unless float is allowed */
    double float_slack;       /* 1, or how many times RS_FLOAT_TOLERANCE its errors may be */
    rs_field_adder *add_fields;
    const rs_expansion_loops *expansions;
    int run_tiles; /* the most column tiles in a call: more would make a row's sums too long */
} rs_rules;

typedef struct {
    const rs_isa *isa;
    rs_radial radial;
    double tolerance;
    int sets;
    bool with_potential, with_hessian, with_widths;
    const rs_screened_series *screened; /* with screening: the singular kernel's, then its own */
    rs_meter *meter;                    /* may be NULL */
} rs_rules_options;

void rs_rules_init(rs_rules *rules, const rs_series *series, const rs_survey *survey,
                   const rs_rules_options *options);

/* The double loop for pairs whose u is at least this. */
static inline rs_loop *rs_rules_loop(const rs_rules *rules, double least_u) {
    return least_u >= rules->least_u ? rules->loop : rules->wide_range_loop;
}

/* The relative error that taking the singular kernel may add. */
static inline double rs_far_field_error(double tolerance) {
    return tolerance / 16 > 0x1p-52 ? tolerance / 16 : 0x1p-52;
}

/* The least tolerance at which float is used. */
#define RS_FLOAT_TOLERANCE 1e-6

/* A Hessian's term is larger than its magnitude, and changes faster with the offset. */
static inline double rs_float_tolerance(bool hessian) {
    return hessian ? 4 * RS_FLOAT_TOLERANCE : RS_FLOAT_TOLERANCE;
}

/* The kappa r beyond which screening leaves less than this of any unscreened term. */
double rs_screened_reach(double error);

/* A series in float needs z <= 1/16: a squared gap of this many eps^2. */
#define RS_FLOAT_SERIES_GAP2 15.0

#endif
