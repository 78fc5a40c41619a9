/* Far fields of particles that have widths of their own.
 *
 * Across a wide enough gap every pair takes the singular kernel. Across a narrower one, the
 * expansions have a channel for each of a few widths. If the particles have no more widths than
 * that, each belongs to one channel. Otherwise the kernel is interpolated in eps^2, and each
 * particle has its Lagrange weight in every channel. Where neither is accurate, a level takes
 * only the particles that are narrow enough for the singular kernel, and the rest stay above it. */
#ifndef REGSUM_METHODS_TREE_CHANNELS_H
#define REGSUM_METHODS_TREE_CHANNELS_H

#include "methods/tree/cells.h"

typedef struct {
    int count;
    bool interpolates;
    double eps[RS_MOST_CHANNELS]; /* rising, in the loops' units */
} rs_channels;

/* For a tree that is grown. */
rs_channels rs_channels_for(const rs_tree *tree);

/* How many times a channel's error a pair's may be. */
static inline double rs_channels_magnification(const rs_channels *channels) {
    return channels->interpolates ? 3.5 : 1;
}

rs_channel rs_channel_at(const rs_channels *channels, int index);

/* Whether the level's far field takes the channels' kernels, and not the singular one. */
bool rs_level_is_regularized(const rs_tree *tree, int level);

/* The largest width, in the caller's units, that a particle may have in a cell of this level. The
 * level need not exist yet. */
double rs_level_widest_allowed(const rs_tree *tree, int level);

/* The least gap, in the caller's units, across which the far field serves every particle. */
double rs_channels_least_gap(const rs_problem *problem);

#endif
