/* The cheapest loop that keeps the bound between two tiles. */
#ifndef REGSUM_TILES_TREATMENT_H
#define REGSUM_TILES_TREATMENT_H

#include "kernels/summary.h"
#include "tiles/rules.h"

typedef struct {
    rs_loop *loop;
    const rs_tile_kernel *kernel;
} rs_treatment;

/* Float positions are relative to the row tile's centre, so their rounding is small against the
 * pair's distance only if the gap is at least a quarter of that tile's diagonal. A series magnifies
 * the error in z, so it must have z <= 1/16. The floor keeps ln u and u^(-3/2) moderate.
 *
 * That keeps RS_FLOAT_TOLERANCE. With slack, only the gap matters, and it may be so much less. */
static inline bool rs_float_is_enough(const rs_rules *rules, const rs_tile_summary *row,
                                      const rs_tile_summary *column, double gap2,
                                      const rs_tile_kernel *kernel) {
    const double slack = rules->float_slack;
    if (gap2 < 0x1p-40 || 16 * gap2 * (slack * slack) < rs_box_diagonal2(&row->box))
        return false;
    if (slack > 1)
        return rs_weights_in_float_range(row) && rs_weights_in_float_range(column);
    return row->fits_float && column->fits_float &&
           (kernel->order == 0 || gap2 >= 15 * kernel->softening);
}

/* The summaries are NULL for particles in no spatial order. */
static inline rs_treatment rs_treatment_of(const rs_rules *rules, const rs_tile_summary *row,
                                           const rs_tile_summary *column) {
    const double gap2 = row && column ? rs_box_gap2(&row->box, &column->box) : 0;
    const rs_tile_kernel *kernel = gap2 >= rules->far_gap2 ? &rules->far : &rules->near;
    if (rules->float_loop && row && column && rs_float_is_enough(rules, row, column, gap2, kernel))
        return (rs_treatment){rules->float_loop, kernel};
    return (rs_treatment){rs_rules_loop(rules, gap2 + kernel->softening), kernel};
}

/* Whether a tile of columns can join the run that another began. A row's float sum runs along the
 * columns, so without slack their tiles must be of like weight. */
static inline bool rs_treatments_join(const rs_rules *rules, rs_treatment run,
                                      const rs_tile_summary *first, rs_treatment candidate,
                                      const rs_tile_summary *next) {
    if (candidate.loop != run.loop || candidate.kernel != run.kernel)
        return false;
    return run.loop != rules->float_loop || rules->float_slack > 1 ||
           (first->heaviest <= 256 * next->heaviest && next->heaviest <= 256 * first->heaviest);
}

#endif
