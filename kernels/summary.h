/* What can be said of a tile as a whole, and the 1D far field, which needs nothing more. */
#ifndef REGSUM_KERNELS_SUMMARY_H
#define REGSUM_KERNELS_SUMMARY_H

#include "kernels/tile.h"

/* Axes past the dimension are zero. */
typedef struct {
    double low[3], high[3];
} rs_box;

typedef struct {
    rs_box box;
    double heaviest;  /* the largest |q| */
    bool fits_float;  /* no weight is so light or so heavy that a float sum would drop the rest */
    double weight;    /* 1D: the sum of q */
    double moment[2]; /* 1D: the sums of q |x - edge|, for the low and the high edge */
} rs_tile_summary;

void rs_tile_summarize(const rs_tile *tile, int count, int dim, rs_tile_summary *summary);

/* Weights below 2^-60 could underflow in a product. */
static inline bool rs_weights_in_float_range(const rs_tile_summary *summary) {
    return summary->heaviest == 0 || summary->heaviest > 0x1p-60;
}

/* Adds the singular 1D field of a tile that lies wholly to one side of the targets. The gradient
 * is its total weight and the potential is linear, so no pair is visited. */
void rs_add_far_field_1d(const rs_tile_summary *source, const rs_tile *targets,
                         rs_tile_field *field, bool with_potential);

/* The squared distance between two boxes. */
static inline double rs_box_gap2(const rs_box *a, const rs_box *b) {
    double gap2 = 0;
    for (int axis = 0; axis < 3; axis++) {
        const double above = a->low[axis] - b->high[axis], below = b->low[axis] - a->high[axis];
        const double apart = above > below ? above : below;
        const double gap = apart > 0 ? apart : 0;
        gap2 += gap * gap;
    }
    return gap2;
}

static inline double rs_box_diagonal2(const rs_box *box) {
    double diagonal2 = 0;
    for (int axis = 0; axis < 3; axis++)
        diagonal2 += (box->high[axis] - box->low[axis]) * (box->high[axis] - box->low[axis]);
    return diagonal2;
}

static inline void rs_box_centre(const rs_box *box, double centre[3]) {
    for (int axis = 0; axis < 3; axis++)
        centre[axis] = (box->low[axis] + box->high[axis]) / 2;
}

static inline int rs_box_longest_axis(const rs_box *box) {
    int longest = 0;
    for (int axis = 1; axis < 3; axis++)
        if (box->high[axis] - box->low[axis] > box->high[longest] - box->low[longest])
            longest = axis;
    return longest;
}

/* Its longest side, or 0 if it is empty. */
static inline double rs_box_extent(const rs_box *box) {
    const int axis = rs_box_longest_axis(box);
    return box->high[axis] > box->low[axis] ? box->high[axis] - box->low[axis] : 0;
}

/* A box around nothing, which the first point replaces. */
static inline rs_box rs_box_empty(int dim) {
    rs_box box = {{0}, {0}};
    for (int axis = 0; axis < dim; axis++) {
        box.low[axis] = __builtin_inf();
        box.high[axis] = -__builtin_inf();
    }
    return box;
}

static inline void rs_box_include(rs_box *box, int axis, double low, double high) {
    box->low[axis] = box->low[axis] < low ? box->low[axis] : low;
    box->high[axis] = box->high[axis] > high ? box->high[axis] : high;
}

static inline void rs_box_merge(rs_box *box, const rs_box *other) {
    for (int axis = 0; axis < 3; axis++)
        rs_box_include(box, axis, other->low[axis], other->high[axis]);
}

#endif
