/* P2M, from a leaf's particles to its moments, and L2P, from its local expansion to its particles.
 * The lanes are the particles of a tile. */
#ifndef REGSUM_KERNELS_EXPANSIONS_LEAF_H
#define REGSUM_KERNELS_EXPANSIONS_LEAF_H

#include "kernels/compensated.h"
#include "kernels/expansions/element.h"

enum { TILE_VECTORS = RS_TILE / LANES };

/* The polynomials and their derivatives along each axis, at a tile's particles. */
typedef struct {
    vec value[3][RS_TERMS][TILE_VECTORS], slope[3][RS_TERMS][TILE_VECTORS];
} basis;

/* T_k+1 = 2 x T_k - T_k-1, for the first `vectors` of the tile. */
INLINE void evaluate_basis(const rs_leaf_expansion *leaf, const rs_tile *tile, int vectors,
                           int terms, bool with_slopes, basis *at) {
    for (int axis = 0; axis < DIM; axis++) {
        vec(*value)[TILE_VECTORS] = at->value[axis], (*slope)[TILE_VECTORS] = at->slope[axis];
        for (int v = 0; v < vectors; v++) {
            const vec x = vec_load(&tile->x[axis][v * LANES]);
            value[0][v] = slope[1][v] = vec_set(1);
            value[1][v] = (x - leaf->centre[axis] - leaf->below[axis]) / leaf->outward[axis];
            slope[0][v] = vec_set(0);
        }
        for (int k = 2; k < terms; k++)
            for (int v = 0; v < vectors; v++) {
                const vec twice = value[1][v] + value[1][v];
                value[k][v] = vec_fma(twice, value[k - 1][v], -value[k - 2][v]);
                if (with_slopes)
                    slope[k][v] = vec_fma(twice, slope[k - 1][v],
                                          value[k - 1][v] + value[k - 1][v] - slope[k - 2][v]);
            }
    }
}

/* Replaces the polynomials along an axis by their derivatives, and those by the second ones. */
INLINE void differentiate_basis(int axis, int vectors, int terms, basis *at) {
    vec(*value)[TILE_VECTORS] = at->value[axis], (*slope)[TILE_VECTORS] = at->slope[axis];
    for (int v = 0; v < vectors; v++) {
        const vec twice = value[1][v] + value[1][v];
        for (int k = 0; k < terms; k++) {
            value[k][v] = slope[k][v];
            slope[k][v] =
                k < 2 ? vec_set(0)
                      : vec_fma(twice, slope[k - 1][v], 4 * value[k - 1][v] - slope[k - 2][v]);
        }
    }
}

/* Each particle's weight in the leaf's channel. False if they are all 0. */
static bool find_shares(const rs_leaf_expansion *leaf, const rs_tile *tile, double *shares) {
    bool any = false;
    for (int i = 0; i < RS_TILE; i++) {
        shares[i] = leaf->channel ? rs_channel_weight(leaf->channel, tile[RS_WIDTH_LAYER].q[i]) : 1;
        any |= shares[i] != 0;
    }
    return any;
}

INLINE int most_terms(const rs_truncation *truncation) {
    int terms = truncation->length[0][0] > truncation->depth[0][0] ? truncation->length[0][0]
                                                                   : truncation->depth[0][0];
    while (truncation->length[0][terms])
        terms++;
    return terms;
}

INLINE int tile_particles(const rs_leaf_expansion *leaf, size_t tile) {
    const size_t left = leaf->count - tile * RS_TILE;
    return left < RS_TILE ? (int)left : RS_TILE;
}

/* LANES moments of one line: a lane for each. */
INLINE vec moments_along_x(const basis *at, const vec *weight, int vectors, int first) {
    vec sums[LANES] = {0};
    for (int v = 0; v < vectors; v++)
        unrolled_for (int k = 0; k < LANES; k++)
            sums[k] = vec_fma(weight[v], at->value[0][first + k][v], sums[k]);
    unrolled_for (int k = 0; k < LANES - 1; k++)
        sums[k] = vec_fold(sums[2 * k % LANES], sums[(2 * k + 1) % LANES]);
    return sums[LANES - 2];
}

/* A line's totals are whole vectors, each followed by what its rounding lost. */
INLINE void add_tile_moments(const rs_leaf_expansion *leaf, const double *weights, int vectors,
                             const basis *at, bool is_first, double *totals) {
    const rs_truncation *truncation = leaf->truncation;
    for (int c = 0; truncation->length[c][0]; c++)
        for (int b = 0; truncation->length[c][b]; b++) {
            vec weight[TILE_VECTORS];
            for (int v = 0; v < vectors; v++) {
                weight[v] = vec_load(&weights[v * LANES]);
                unrolled_for (int axis = 1; axis < DIM; axis++)
                    weight[v] *= at->value[axis][axis == 1 ? b : c][v];
            }
            for (int a = 0; a < truncation->length[c][b]; a += LANES, totals += 2 * LANES) {
                const vec terms = moments_along_x(at, weight, vectors, a);
                if (is_first) {
                    vec_store(totals, terms);
                    vec_store(totals + LANES, vec_set(0));
                    continue;
                }
#pragma omp simd
                for (int k = 0; k < LANES; k++)
                    rs_add_compensated(&totals[k], &totals[LANES + k], terms[k]);
            }
        }
}

static void p2m(const rs_leaf_expansion *leaf) {
    const rs_truncation *truncation = leaf->truncation;
    basis *at = (basis *)leaf->scratch;
    double *totals = (double *)(at + 1);
    const int terms = (most_terms(truncation) + LANES - 1) / LANES * LANES;
    bool is_first = true;
    for (size_t t = 0; t < rs_tiles_for(leaf->count); t++) {
        const rs_tile *tile = &leaf->tiles[t * leaf->tile_layers];
        alignas(64) double weights[RS_TILE];
        if (!find_shares(leaf, tile, weights))
            continue;
        for (int i = 0; i < RS_TILE; i++)
            weights[i] *= tile->q[i];
        const int vectors = (tile_particles(leaf, t) + LANES - 1) / LANES;
        evaluate_basis(leaf, tile, vectors, terms, false, at);
        add_tile_moments(leaf, weights, vectors, at, is_first, totals);
        is_first = false;
    }
    if (is_first)
        return;
    double *out = leaf->lane;
    for (int c = 0; truncation->length[c][0]; c++)
        for (int b = 0; truncation->length[c][b]; b++)
            for (int a = 0; a < truncation->length[c][b]; totals += 2 * LANES) {
                const vec total = vec_load(totals) + vec_load(totals + LANES);
                for (int k = 0; k < LANES && a < truncation->length[c][b]; k++, a++, out += ELEMENT)
                    *out = total[k];
            }
}

/* Vectors of particles in flight together. */
enum { STRIP = 3 };

/* A sum over the axes so far, and its derivative along each of them. */
typedef struct {
    vec value[STRIP], slope[3][STRIP];
} partial_field;

/* Adds term k along this axis, whose coefficient is the sum over the axes before. */
INLINE void add_partial(partial_field *sum, const partial_field *term, const basis *at, int axis,
                        int k, int first) {
    unrolled_for (int m = 0; m < STRIP; m++) {
        const vec value = at->value[axis][k][first + m], slope = at->slope[axis][k][first + m];
        sum->value[m] = vec_fma(term->value[m], value, sum->value[m]);
        sum->slope[axis][m] = vec_fma(term->value[m], slope, sum->slope[axis][m]);
        unrolled_for (int before = 0; before < axis; before++)
            sum->slope[before][m] = vec_fma(term->slope[before][m], value, sum->slope[before][m]);
    }
}

INLINE void clear_partial(partial_field *sum, int axis) {
    unrolled_for (int m = 0; m < STRIP; m++) {
        sum->value[m] = vec_set(0);
        unrolled_for (int along = 0; along <= axis; along++)
            sum->slope[along][m] = vec_set(0);
    }
}

/* One plane of coefficients, which are in reverse so that the smallest terms go first. Returns the
 * next plane's. Inlined, it would share the registers with the sum over planes, and spill its own.
 */
__attribute__((noinline)) static const double *evaluate_plane(const uint8_t *lengths, int lines,
                                                              const double *reversed,
                                                              const basis *at, int first,
                                                              partial_field *restrict out) {
    partial_field line, plane;
    clear_partial(&line, 0);
    clear_partial(&plane, 1);
    for (int b = lines - 1; b >= 0; b--) {
        clear_partial(&line, 0);
        for (int a = lengths[b] - 1; a >= 0; a--) {
            const vec coefficient = vec_set(*reversed++);
            add_partial(&line, &(partial_field){.value = {coefficient, coefficient, coefficient}},
                        at, 0, a, first);
        }
        if (DIM > 1)
            add_partial(&plane, &line, at, 1, b, first);
    }
    unrolled_for (int m = 0; m < STRIP; m++) {
        out->value[m] = (DIM > 1 ? &plane : &line)->value[m];
        unrolled_for (int axis = 0; axis < DIM && axis < 2; axis++)
            out->slope[axis][m] = (DIM > 1 ? &plane : &line)->slope[axis][m];
    }
    return reversed;
}

/* A leaf's local expansion, as evaluate_plane takes it. */
typedef struct {
    const rs_truncation *truncation;
    const double *reversed;
    int planes, lines[RS_TERMS];
} local_expansion;

/* Where a function and its derivative along each axis are added, or NULL, and their factors. */
typedef struct {
    double *value, *slope[3];
    double value_scale, slope_scale;
} destination;

static void add_strips(const rs_leaf_expansion *leaf, const local_expansion *local, const basis *at,
                       int strips, const double *shares, const destination *to) {
    for (int first = 0; first < strips * STRIP; first += STRIP) {
        partial_field sum, plane;
        clear_partial(&sum, DIM - 1);
        const double *reversed = local->reversed;
        for (int c = local->planes - 1; c >= 0; c--) {
            reversed = evaluate_plane(local->truncation->length[c], local->lines[c], reversed, at,
                                      first, DIM > 2 ? &plane : &sum);
            if (DIM > 2)
                add_partial(&sum, &plane, at, 2, c, first);
        }
        unrolled_for (int m = 0; m < STRIP; m++) {
            const int place = (first + m) * LANES;
            const vec share = vec_load(&shares[place]);
            unrolled_for (int axis = 0; axis < DIM; axis++)
                if (to->slope[axis])
                    vec_add_to(&to->slope[axis][place],
                               share * sum.slope[axis][m] / leaf->outward[axis], to->slope_scale);
            if (to->value)
                vec_add_to(&to->value[place], share * sum.value[m], to->value_scale);
        }
    }
}

/* Row `row` of the Hessian is the gradient of the expansion's derivative along that axis. */
static destination hessian_row(const rs_leaf_expansion *leaf, rs_tile_field *field, int row) {
    destination to = {.slope_scale = 1 / leaf->outward[row]};
    to.slope[row] = field[RS_DIAGONAL_LAYER].part[row];
    for (int column = row + 1; column < DIM; column++)
        to.slope[column] = field[RS_OFF_DIAGONAL_LAYER].part[row + column - 1];
    return to;
}

static void l2p(const rs_leaf_expansion *leaf, double to_potential, bool with_hessian) {
    const rs_truncation *truncation = leaf->truncation;
    basis *at = (basis *)leaf->scratch;
    double *reversed = (double *)(at + 1);
    for (int i = 0; i < truncation->size; i++)
        reversed[truncation->size - 1 - i] = leaf->lane[(ptrdiff_t)i * ELEMENT];
    local_expansion local = {.truncation = truncation, .reversed = reversed};
    for (; truncation->length[local.planes][0]; local.planes++)
        while (truncation->length[local.planes][local.lines[local.planes]])
            local.lines[local.planes]++;

    const int terms = most_terms(truncation);
    for (size_t t = 0; t < rs_tiles_for(leaf->count); t++) {
        const rs_tile *tile = &leaf->tiles[t * leaf->tile_layers];
        rs_tile_field *field = &leaf->fields[t * leaf->field_layers];
        alignas(64) double shares[RS_TILE];
        if (!find_shares(leaf, tile, shares))
            continue;
        const int strips = (tile_particles(leaf, t) + STRIP * LANES - 1) / (STRIP * LANES);
        for (int row = -1; row < (with_hessian ? DIM : 0); row++) {
            destination to = {to_potential != 0 ? field->part[DIM] : NULL,
                              {field->part[0], field->part[1], field->part[2]},
                              to_potential,
                              1};
            evaluate_basis(leaf, tile, strips * STRIP, terms, true, at);
            if (row >= 0) {
                differentiate_basis(row, strips * STRIP, terms, at);
                to = hessian_row(leaf, field, row);
            }
            add_strips(leaf, &local, at, strips, shares, &to);
        }
    }
}

#endif
