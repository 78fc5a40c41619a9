/* Tiles of particles, and the loops that sum between them.
 *
 * A loop pairs the particles of one tile (the rows, taken one at a time) with those of a short run
 * of tiles (the columns, taken a vector at a time), and adds to the field on either side or both.
 * Lengths and weights are scaled to at most 1, and the kernel's constant factors are left out.
 *
 * A tile may have several layers, which lie one after another in an array of tiles, of their
 * summaries or of fields. With several sets of weights, layer s of the tile and of the field is set
 * s's. Widths and Hessians go with one set, and add the layers that are named below. */
#ifndef REGSUM_KERNELS_TILE_H
#define REGSUM_KERNELS_TILE_H

#include <stdalign.h>
#include <stdbool.h>
#include <stddef.h>

#include "kernels/bessel_table.h"
#include "kernels/meter.h"
#include "kernels/series.h"

/* Three vectors of the widest kind, and the most terms that a loop adds without compensation. */
enum { RS_TILE = 48 };

/* The most tiles in a block: the span whose field is summed plainly, before compensation. */
enum { RS_BLOCK_TILES = 8, RS_BLOCK = RS_BLOCK_TILES * RS_TILE };

/* The most sets of weights that share one pass over the pairs. */
enum { RS_MOST_SETS = 4 };

/* This layer of a tile has the same positions, and eps^2 / 2 where the first has the weights. A
 * pair's softening is the sum of its two. */
enum { RS_WIDTH_LAYER = 1 };

/* The Hessian's layers of a field. In the first, part a is H_aa, less part `dim`, which the whole
 * diagonal shares. In the second, which 1D lacks, part a + b - 1 is H_ab. */
enum { RS_DIAGONAL_LAYER = 1, RS_OFF_DIAGONAL_LAYER = 2 };

/* How a loop gets from r^2 + eps^2 to the kernel. */
typedef enum {
    RS_RADIAL_DIVIDE = 0,    /* the series, with the hardware's divide and square root */
    RS_RADIAL_ESTIMATE = 1,  /* a refined estimate instead of the divider */
    RS_RADIAL_GEOMETRIC = 2, /* 2D: the geometric sum by doubling, instead of the series */
    RS_RADIAL_GEOMETRIC_ESTIMATE = RS_RADIAL_GEOMETRIC | RS_RADIAL_ESTIMATE,
    RS_RADIAL_COUNT
} rs_radial;

/* Only the geometric sum gains from knowing its order. A self sum has it so at the paper's highest.
 */
enum { RS_UNROLLED_ORDER = 10 };

static inline bool rs_series_is_unrolled(rs_radial radial, int order) {
    return radial & RS_RADIAL_GEOMETRIC && order == RS_UNROLLED_ORDER;
}

/* Of the gradient's series, at an order above 0. */
static inline int rs_series_multiplies(rs_radial radial, int order) {
    const unsigned terms = order + 1;
    return radial & RS_RADIAL_GEOMETRIC
               ? 2 * (30 - __builtin_clz(terms)) + __builtin_popcount(terms) - 1
               : order;
}

/* Places past the last particle repeat its position, with no weight. */
typedef struct {
    alignas(64) double x[3][RS_TILE];
    double q[RS_TILE];
} rs_tile;

/* The gradient's `dim` components, then the potential. */
typedef struct {
    alignas(64) double part[4][RS_TILE];
} rs_tile_field;

/* The least u: u^(-3/2) is finite, and no pair within the stated range of lengths feels it. */
#define RS_LEAST_SOFTENING 0x1p-660

static inline double rs_softening(double eps) {
    return eps * eps > RS_LEAST_SOFTENING ? eps * eps : RS_LEAST_SOFTENING;
}

typedef struct {
    const rs_screened_series *series; /* NULL if there is no screening */
    const rs_bessel_table *table;     /* 2D: NULL unless it serves this kernel */
    double kappa;
    double cutoff; /* from this kappa sqrt(u) on, the kernel is 0 */
} rs_tile_screening;

/* The kernel as a loop sees it. The singular kernel is order 0 with no softening. */
typedef struct {
    const rs_series *series;
    int order;
    double softening;  /* eps^2; with widths, the least of any pair */
    double log_offset; /* 2D: what the scaling of lengths adds to the potential */
    rs_tile_screening screening;
    bool with_potential, with_hessian, with_widths;
    bool skip_coincident; /* eps is 0, and `softening` only keeps 1/u finite */
    int sets, tile_layers, field_layers;
    rs_meter *meter; /* may be NULL */
} rs_tile_kernel;

typedef struct {
    const rs_tile *rows, *columns;
    int row_count, column_count;             /* at most RS_TILE, and RS_TILE x the ISA's lanes */
    rs_tile_field *row_field, *column_field; /* NULL for a side that receives nothing */
    const double *dense;                     /* or NULL: one tile of weights for each row */
    double origin[3];                        /* float positions are taken from here */
} rs_tile_pair;

/* If `rows` is `columns`, the tile meets itself, and both fields must be its own. */
typedef void rs_loop(const rs_tile_kernel *kernel, const rs_tile_pair *pair);

/* Adds the first `parts` parts of `count` tiles to compensated totals. */
typedef void rs_field_adder(rs_tile_field *sum, rs_tile_field *lost, const rs_tile_field *terms,
                            size_t count, int parts);

/* One instruction set's code for one dimension and precision. Float takes no screening in 2D, where
 * it would be no faster. */
typedef struct {
    rs_loop *by_radial[RS_RADIAL_COUNT]; /* NULL where it would be the divider's loop */
    double least_estimated; /* the least u for an estimate, which may pass through a float */
    rs_field_adder *add_fields;
} rs_loops;

static inline size_t rs_tiles_for(size_t particles) {
    return (particles + RS_TILE - 1) / RS_TILE;
}

#endif
