/* All that one level's translations depend on. Lengths are in the least half width of its cells.
 *
 * A level takes the pairs whose parents touch, less those whose own cells touch. In a box, pairs
 * are those of images, and the number of cells across the period decides how an axis is treated:
 *
 *     4 or more   like a free axis, except that neighbours wrap round
 *     2 or 3      the transition: the parents touched in every image, and the cells do not
 *     under 2     collapsed: a cell is as wide as the period, and every image counts as touching */
#ifndef REGSUM_METHODS_TREE_LEVEL_KERNEL_H
#define REGSUM_METHODS_TREE_LEVEL_KERNEL_H

#include <stdbool.h>

#include "kernels/double_double.h"
#include "kernels/expansion.h"

typedef struct {
    rs_dd half_width;
    double cells; /* across the period, if that is under 4; else 0 */
} rs_level_axis;

/* It has no padding, so that two can be compared as bytes. */
typedef struct {
    int dim, order;
    int channels; /* see channels.h */
    int with_hessian;
    double eps[RS_MOST_CHANNELS]; /* rising */
    double kappa;
    rs_level_axis axes[3];
    double tolerance, hessian_tolerance;
} rs_level_kernel;

typedef enum { RS_TOUCHING_PAIRS, RS_APART_PAIRS, RS_ALL_PAIRS, RS_PAIR_KINDS } rs_pairs;

/* The gap between cells that do not touch. */
enum { RS_GAP = 2 };

static inline bool rs_axis_is_collapsed(double cells) {
    return cells > 0 && cells < 2;
}

static inline bool rs_axis_is_in_transition(double cells) {
    return cells >= 2 && cells < 4;
}

/* Whether these pairs include every image along the axis. */
static inline bool rs_axis_sums_images(rs_level_axis axis, rs_pairs pairs) {
    return pairs == RS_TOUCHING_PAIRS ? rs_axis_is_collapsed(axis.cells) : axis.cells > 0;
}

static inline rs_dd rs_axis_period(rs_level_axis axis) {
    return dd_scale(axis.half_width, 2 * axis.cells);
}

/* The number of axes along which these pairs include every image. */
int rs_level_image_axes(const rs_level_kernel *kernel, rs_pairs pairs);

/* The most that two particles can be apart along the other axes. */
double rs_level_reach(const rs_level_kernel *kernel, rs_pairs pairs);

/* eps^2 for a pair of channels. */
rs_dd rs_level_softening(const rs_level_kernel *kernel, int from, int to);

/* The most that exp(-rate r^2) can be across a gap, over the magnitude of the pair's gradient in
 * the bound. A rate of 0 serves for pairs that touch. */
double rs_level_relative_size(const rs_level_kernel *kernel, int from, int to, double rate);

#endif
