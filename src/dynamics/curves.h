/* Vortex sheets and filaments. Each is a run of adjacent nodes that share a label. */
#ifndef REGSUM_DYNAMICS_CURVES_H
#define REGSUM_DYNAMICS_CURVES_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct {
    int dim;
    size_t count;
    const double *x, *label;
    const double *widths; /* of each node; NULL if all have `eps` */
    double eps;
    const double *box; /* the periods; 0 on a free axis */
} rs_curves;

/* The node after the last of the curve that starts at `start`. */
static inline size_t rs_curve_end(const rs_curves *curves, size_t start) {
    size_t end = start + 1;
    while (end < curves->count && curves->label[end] == curves->label[start])
        end++;
    return end;
}

/* The whole periods that lie between two nodes along an axis, as a length. */
static inline double rs_curves_image(const rs_curves *curves, size_t from, size_t to, int axis) {
    const double period = curves->box[axis], *x = curves->x + axis;
    return period > 0 ? period * round((x[to * curves->dim] - x[from * curves->dim]) / period) : 0;
}

/* One component of the way from a node to the nearest image of another. */
static inline double rs_curves_link(const rs_curves *curves, size_t from, size_t to, int axis) {
    const double *x = curves->x + axis;
    return x[to * curves->dim] - x[from * curves->dim] - rs_curves_image(curves, from, to, axis);
}

static inline double rs_curves_gap(const rs_curves *curves, size_t from, size_t to) {
    double square = 0;
    for (int axis = 0; axis < curves->dim; axis++) {
        const double link = rs_curves_link(curves, from, to, axis);
        square += link * link;
    }
    return sqrt(square);
}

/* The width of the kernel between two nodes. */
static inline double rs_curves_eps(const rs_curves *curves, size_t from, size_t to) {
    const double *widths = curves->widths;
    return widths ? sqrt((widths[from] * widths[from] + widths[to] * widths[to]) / 2) : curves->eps;
}

static inline bool rs_curves_gap_is_wide(const rs_curves *curves, size_t from, size_t to) {
    return rs_curves_gap(curves, from, to) > rs_curves_eps(curves, from, to);
}

#endif
