/* What holds throughout one sum: its units, its kernel near and far, and its loops. */
#ifndef REGSUM_SUM_RULES_H
#define REGSUM_SUM_RULES_H

#include "kernels/isa.h"
#include "tiles/survey.h"

typedef struct {
    int dim;
    int parts; /* of the field: the gradient's, and the potential if it is wanted */
    int sets;  /* of weights; see tile.h */

    /* Powers of two, so exact, that bring lengths and weights to at most 1. */
    double length_scale, weight_scale[RS_MOST_SETS];
    /* From the loops' sums back to the caller's units, with the kernel's constants. */
    double gradient_scale[RS_MOST_SETS], potential_scale[RS_MOST_SETS];

    rs_tile_kernel near, far;
    double far_gap2; /* tiles at least this far apart take the singular kernel */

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
    double far_radius; /* in units of eps */
    double tolerance;
    int sets;
    bool with_potential;
    rs_meter *meter; /* may be NULL */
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

/* A series in float needs z <= 1/16: a squared gap of this many eps^2. */
#define RS_FLOAT_SERIES_GAP2 15.0

#endif
