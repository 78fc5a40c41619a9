/* Chebyshev expansions of the tree's cells, and the loops that make, move and evaluate them.
 *
 *     moments[c][b][a] = sum over a cell's sources of q T_a(x) T_b(y) T_c(z)
 *     P(x, y, z)       = sum of field[c][b][a] T_a(x) T_b(y) T_c(z)
 *
 * P is the potential of the far sources, less its constant factor, and the gradient is its
 * derivative. Each coordinate is in [-1, 1], and points away from the cell's siblings.
 *
 * The 2^d children of a cell are a family, whose expansions lie side by side: an element holds one
 * coefficient of each, with a lane for each octant. The outward coordinates make siblings mirror
 * images, so one matrix serves every lane. */
#ifndef REGSUM_KERNELS_EXPANSION_H
#define REGSUM_KERNELS_EXPANSION_H

#include <stdint.h>

#include "kernels/summary.h"

/* Along an axis there are fewer terms than this, so that a 0 ends every row of a shape. */
enum { RS_TERMS = 32 };

/* The coefficients that are kept: lines (a, b) along the fastest index, which never grow longer
 * with a or b. Far from the axes coefficients are tiny, so this is about a quarter of the cube. */
typedef struct {
    uint8_t length[RS_TERMS][RS_TERMS];
    uint8_t depth[RS_TERMS][RS_TERMS]; /* the same along the slowest index, by the other two */
    uint16_t start[RS_TERMS][RS_TERMS];
    int size;
} rs_shape;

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
    const rs_shape *from, *to;               /* the terms that are used */
    const rs_shape *from_layout, *to_layout; /* and those that are stored */
    double scale;
    bool adds; /* to `out`, instead of overwriting it */
} rs_pass;

/* A leaf's particles, and its expansion. */
typedef struct {
    double centre[3], below[3]; /* and what rounding took from it, which a deep cell would feel */
    double outward[3];          /* the half width, with the sign of the coordinate */
    const rs_tile *tiles;
    rs_tile_field *fields;
    int tile_step;
    size_t count;
    const rs_shape *shape;
    double *lane; /* of the family's first element */
    double *scratch;
} rs_leaf_expansion;

/* The doubles of scratch for a leaf. */
static inline size_t rs_leaf_scratch(const rs_shape *shape) {
    return 6 * RS_TERMS * RS_TILE + 2 * ((size_t)shape->size + 8 * RS_TERMS * RS_TERMS);
}

/* The near field moves particles in whole grains, which a tile's weightless padding allows. */
enum { RS_GRAIN = 4 };

/* Particles of a tile, at `place` in a run whose tiles are `sets` apart. */
typedef struct {
    uint64_t chosen; /* a bit for each; or 0 for the first `count`, in whole grains */
    uint32_t place;
    uint16_t count, sets;
} rs_grains;

/* One instruction set's code for one dimension. Arrays must start on a cache line. */
typedef struct {
    int element; /* its doubles: 2^d, or a vector if that is more */
    void (*pass)(const rs_pass *pass);
    void (*find_moments)(const rs_leaf_expansion *leaf);
    /* The potential is multiplied by `to_potential`, or with 0 left out. */
    void (*add_field)(const rs_leaf_expansion *leaf, double to_potential);
    /* A bit for each place of the tile whose squared distance from the box is at least `gap2`. */
    uint64_t (*find_beyond)(const rs_tile *tile, const rs_box *box, double gap2);
    void (*gather)(const rs_tile *from, rs_grains grains, rs_tile *run);
    /* Adds to a tile's field, with compensation unless `lost` is NULL. */
    void (*scatter)(const rs_tile_field *run, rs_grains grains, int parts, rs_tile_field *sum,
                    rs_tile_field *lost);
} rs_expansion_loops;

#endif
