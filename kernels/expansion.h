/* Chebyshev expansions of the tree's cells, and the loops that make, move and evaluate them.
 *
 *     moments[c][b][a] = sum over a cell's sources of q T_a(x) T_b(y) T_c(z)
 *     P(x, y, z)       = sum of locals[c][b][a] T_a(x) T_b(y) T_c(z)
 *
 * These are the multipole and the local expansion. P is the potential of the far sources over the
 * series' gradient_factor. Each coordinate is in [-1, 1], and points away from the cell's siblings.
 *
 * The 2^d children of a cell are a family, whose expansions lie side by side: an element holds one
 * coefficient of each, with a lane for each octant. The outward coordinates make siblings mirror
 * images, so one matrix serves every lane. */
#ifndef REGSUM_KERNELS_EXPANSION_H
#define REGSUM_KERNELS_EXPANSION_H

#include <stdint.h>

#include "kernels/summary.h"

/* Along an axis there are fewer terms than this, so that a 0 ends every row of a truncation. */
enum { RS_TERMS = 40 };

/* The coefficients that are kept: lines (a, b) along the fastest index, which never grow longer
 * with a or b. Far from the axes coefficients are tiny, so this is about a quarter of the cube. */
typedef struct {
    uint8_t length[RS_TERMS][RS_TERMS];
    uint8_t depth[RS_TERMS][RS_TERMS]; /* the same along the slowest index, by the other two */
    uint16_t start[RS_TERMS][RS_TERMS];
    int size;
} rs_truncation;

/* Cells whose parents touch are at most this many places apart along an axis. */
enum { RS_REACH = 3 };

/* The terms that a loop finds at once. */
enum { RS_PASS_ROWS = 8 };

/* From term j of a source to term k of a target, for each distance between their places. */
typedef struct {
    double at[RS_TERMS / RS_PASS_ROWS][RS_TERMS][RS_REACH + 1][RS_PASS_ROWS];
} rs_pass_matrix;

static inline double *rs_pass_entry(rs_pass_matrix *matrix, int distance, int k, int j) {
    return &matrix->at[k / RS_PASS_ROWS][j][distance][k % RS_PASS_ROWS];
}

/* Sources that touch the target along every axis so far are kept apart from the rest. */
typedef enum { RS_TOUCHING, RS_APART, RS_OWN } rs_pass_kind;

/* One family's matrices along the fastest index, which becomes the slowest.
 *
 *     RS_TOUCHING   the touching sources at distances 0 and 1
 *     RS_APART      the touching ones at 2 and 3, and the others at every distance
 *     RS_OWN        each lane by itself, from in[RS_TOUCHING][1], with the matrix for distance 0 */
typedef struct {
    rs_pass_kind kind;
    int axis;
    const rs_pass_matrix *matrix;
    const double *in[2][3]; /* by kind, for the family behind, this one and the one ahead */
    double *out;
    const rs_truncation *from, *to;               /* the terms that are used */
    const rs_truncation *from_layout, *to_layout; /* and those that are stored */
    double scale;
    bool adds; /* to `out`, instead of overwriting it */
} rs_pass;

/* One of the expansions that particles of different widths have (tree/channels.h). */
enum { RS_MOST_CHANNELS = 4 };

typedef struct {
    int count, own;
    bool interpolates;
    double nodes[RS_MOST_CHANNELS]; /* each channel's value in a tile's layer of widths */
} rs_channel;

/* A particle's weight in the channel: Lagrange's polynomial, which at the nodes is 0 or 1. */
static inline double rs_channel_weight(const rs_channel *channel, double width) {
    const double *nodes = channel->nodes, own = nodes[channel->own];
    if (!channel->interpolates)
        return width == own;
    double weight = 1;
    for (int other = 0; other < channel->count; other++)
        weight *= other == channel->own ? 1 : (width - nodes[other]) / (own - nodes[other]);
    return weight;
}

/* A leaf's particles, and its expansion. */
typedef struct {
    double centre[3], below[3]; /* and what rounding took from it, which a deep cell would feel */
    double outward[3];          /* the half width, with the sign of the coordinate */
    const rs_tile *tiles;
    rs_tile_field *fields;
    int tile_layers, field_layers;
    size_t count;
    const rs_channel *channel; /* NULL if there is only one */
    const rs_truncation *truncation;
    double *lane; /* of the family's first element */
    double *scratch;
} rs_leaf_expansion;

/* The doubles of scratch for a leaf. */
static inline size_t rs_leaf_scratch(const rs_truncation *truncation) {
    return 9 * RS_TERMS * RS_TILE + 2 * ((size_t)truncation->size + 8 * RS_TERMS * RS_TERMS);
}

/* The near field gathers this many particles at a time, which a tile's weightless padding allows.
 */
enum { RS_GATHER_WIDTH = 4 };

/* Some particles of a tile, and their place in a run of full tiles. */
typedef struct {
    uint64_t chosen; /* a bit for each; or 0 for the first `count`, a multiple of the width */
    uint32_t place, count;
} rs_selection;

/* One instruction set's code for one dimension. Arrays must start on a cache line. */
typedef struct {
    int element; /* its doubles: 2^d, or a vector if that is more */
    void (*pass)(const rs_pass *pass);
    /* Sets `to`, or adds to it, `scale` times the terms of `from` that are used. */
    void (*add_scaled)(const rs_truncation *used, const rs_truncation *layout, const double *from,
                       double scale, bool adds, double *to);
    void (*p2m)(const rs_leaf_expansion *leaf);
    /* The potential is multiplied by `to_potential`, or with 0 left out. */
    void (*l2p)(const rs_leaf_expansion *leaf, double to_potential, bool with_hessian);
    /* A bit for each place of the tile whose squared distance from the box is at least `gap2`. */
    uint64_t (*find_beyond)(const rs_tile *tile, const rs_box *box, double gap2);
    /* One layer, where the run's tiles have this many. */
    void (*gather)(const rs_tile *from, rs_selection selection, int layers, rs_tile *run);
    /* Adds to a layer of a tile's field, with compensation unless `lost` is NULL. */
    void (*scatter)(const rs_tile_field *run, rs_selection selection, int layers, int parts,
                    rs_tile_field *sum, rs_tile_field *lost);
} rs_expansion_loops;

#endif
