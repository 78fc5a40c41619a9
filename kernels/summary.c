#include "kernels/summary.h"

#include <math.h>

#include "kernels/compensated.h"

/* A float sum that holds a dominant term rounds each later one the same way, so the errors add up
 * instead of cancelling. */
static void summarize_weights(const double *q, int count, rs_tile_summary *summary) {
    double heaviest = 0, total = 0;
    for (int i = 0; i < count; i++) {
        heaviest = fabs(q[i]) > heaviest ? fabs(q[i]) : heaviest;
        total += fabs(q[i]);
    }
    int light = 0;
    for (int i = 0; i < count; i++)
        light += q[i] != 0 && fabs(q[i]) < 0x1p-12 * heaviest;
    summary->heaviest = heaviest;
    summary->fits_float = rs_weights_in_float_range(summary) && 3 * heaviest <= total && light <= 4;
}

static void summarize_line(const rs_tile *tile, int count, rs_tile_summary *summary) {
    double lost = 0;
    for (int i = 0; i < count; i++) {
        rs_add_compensated(&summary->weight, &lost, tile->q[i]);
        summary->moment[0] += tile->q[i] * (tile->x[0][i] - summary->box.low[0]);
        summary->moment[1] += tile->q[i] * (summary->box.high[0] - tile->x[0][i]);
    }
    summary->weight += lost;
}

void rs_tile_summarize(const rs_tile *tile, int count, int dim, rs_tile_summary *summary) {
    rs_box box = rs_box_empty(dim);
    for (int axis = 0; axis < dim; axis++)
        for (int i = 0; i < count; i++)
            rs_box_include(&box, axis, tile->x[axis][i], tile->x[axis][i]);
    *summary = (rs_tile_summary){.box = box};
    summarize_weights(tile->q, count, summary);
    if (dim == 1)
        summarize_line(tile, count, summary);
}

void rs_add_far_field_1d(const rs_tile_summary *source, const rs_tile *targets,
                         rs_tile_field *field, bool with_potential) {
    const bool above = targets->x[0][0] > source->box.high[0];
    const double edge = above ? source->box.high[0] : source->box.low[0];
    const double slope = above ? source->weight : -source->weight;
    const double moment = source->moment[above];
    for (int i = 0; i < RS_TILE; i++)
        field->part[0][i] += slope;
    if (with_potential)
        for (int i = 0; i < RS_TILE; i++)
            field->part[1][i] += slope * (targets->x[0][i] - edge) + moment;
}
