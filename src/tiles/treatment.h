/* The cheapest loop that keeps the bound between two tiles. */
#ifndef REGSUM_TILES_TREATMENT_H
#define REGSUM_TILES_TREATMENT_H

#include "kernels/summary.h"
#include "tiles/rules.h"

typedef struct {
    rs_loop *loop;
    const rs_tile_kernel *kernel;
} rs_treatment;

/* The largest softening of any pair between two tiles. */
static inline double rs_softening_between(const rs_rules *rules, const rs_tile_summary *row,
                                          const rs_tile_summary *column) {
    return rules->near.with_widths ? row[RS_WIDTH_LAYER].heaviest + column[RS_WIDTH_LAYER].heaviest
                                   : rules->near.softening;
}

/* The squared gap from which two tiles take the singular kernel. */
static inline double rs_far_gap2_between(const rs_rules *rules, const rs_tile_summary *row,
                                         const rs_tile_summary *column) {
    return rules->near.with_widths && row && column
               ? rules->far_radius2 * rs_softening_between(rules, row, column) + RS_LEAST_SOFTENING
               : rules->far_gap2;
}

/* Float positions are relative to the row tile's centre, so their rounding is small against the
 * pair's distance only if the gap is at least a quarter of that tile's diagonal. A series magnifies
 * the error in z, so it must have z <= 1/16. The floor keeps ln u and u^(-3/2) moderate.
 *
 * That keeps RS_FLOAT_TOLERANCE. With slack, only the gap matters, and it may be so much less.
 *
 * Returns the least squared gap, which is infinite if the weights of any set rule float out. */
static inline double rs_least_float_gap2(const rs_rules *rules, const rs_tile_summary *row,
                                         const rs_tile_summary *column,
                                         const rs_tile_kernel *kernel) {
    const double slack = rules->float_slack;
    for (int set = 0; set < rules->sets; set++)
        if (slack > 1
                ? !rs_weights_in_float_range(&row[set]) || !rs_weights_in_float_range(&column[set])
                : !row[set].fits_float || !column[set].fits_float)
            return __builtin_inf();
    const double for_positions = rs_box_diagonal2(&row->box) / (16 * slack * slack);
    const double for_series = slack > 1 || kernel->order == 0
                                  ? 0
                                  : RS_FLOAT_SERIES_GAP2 * rs_softening_between(rules, row, column);
    const double least = for_positions > for_series ? for_positions : for_series;
    return least > 0x1p-40 ? least : 0x1p-40;
}

/* For pairs at least this far apart. Each summary is the first of its tile's layers, or NULL for
 * particles in no spatial order. */
static inline rs_treatment rs_treatment_at(const rs_rules *rules, const rs_tile_summary *row,
                                           const rs_tile_summary *column, double gap2) {
    const rs_tile_kernel *kernel =
        gap2 >= rs_far_gap2_between(rules, row, column) ? &rules->far : &rules->near;
    if (rules->float_loop && row && column &&
        gap2 >= rs_least_float_gap2(rules, row, column, kernel))
        return (rs_treatment){rules->float_loop, kernel};
    return (rs_treatment){rs_rules_loop(rules, gap2 + kernel->softening), kernel};
}

static inline rs_treatment rs_treatment_of(const rs_rules *rules, const rs_tile_summary *row,
                                           const rs_tile_summary *column) {
    return rs_treatment_at(rules, row, column,
                           row && column ? rs_box_gap2(&row->box, &column->box) : 0);
}

enum { RS_THRESHOLDS = 2 };

/* The squared gaps, the larger first, from which pairs are cheaper: they need no series, or no
 * doubles. One that is never reached is infinite. */
static inline void rs_treatment_thresholds(const rs_rules *rules, const rs_tile_summary *row,
                                           const rs_tile_summary *column,
                                           double gap2[RS_THRESHOLDS]) {
    const double singular =
        rules->near.order > 0 ? rs_far_gap2_between(rules, row, column) : __builtin_inf();
    double in_float = __builtin_inf();
    if (rules->float_loop) {
        const double far = rs_least_float_gap2(rules, row, column, &rules->far),
                     near = rs_least_float_gap2(rules, row, column, &rules->near);
        in_float = near < singular ? near : far > singular ? far : singular;
    }
    gap2[0] = singular > in_float ? singular : in_float;
    gap2[1] = singular > in_float ? in_float : singular;
}

/* Whether a tile of columns can join the run that another began. A row's float sum runs along the
 * columns, so without slack their tiles must be of like weight. */
static inline bool rs_treatments_join(const rs_rules *rules, rs_treatment run,
                                      const rs_tile_summary *first, rs_treatment candidate,
                                      const rs_tile_summary *next) {
    if (candidate.loop != run.loop || candidate.kernel != run.kernel)
        return false;
    for (int set = 0; run.loop == rules->float_loop && rules->float_slack <= 1 && set < rules->sets;
         set++)
        if (first[set].heaviest > 256 * next[set].heaviest ||
            next[set].heaviest > 256 * first[set].heaviest)
            return false;
    return true;
}

#endif
