/* P2M, from a leaf's particles to its moments, and L2P, from its local expansion to its particles.
 * The lanes are the particles of a tile. */
#ifndef REGSUM_KERNELS_EXPANSIONS_LEAF_H
#define REGSUM_KERNELS_EXPANSIONS_LEAF_H

#include "kernels/compensated.h"
#include "kernels/expansions/element.h"

enum { TILE_VECTORS = RS_TILE / LANES };

/* Derivatives go up to the second, for the Hessian. */
enum { DERIVATIVES = 3 };

/* Derivative k of the Chebyshev polynomials along each axis, at a tile's particles. */
typedef struct {
    vec of[DERIVATIVES][3][RS_TERMS][TILE_VECTORS];
} basis;

/* T_j+1 = 2 x T_j - T_j-1 and its derivatives up to `degree`, for the first `vectors` of the tile.
 */
INLINE void evaluate_basis(const rs_leaf_expansion *leaf, const rs_tile *tile, int vectors,
                           int terms, int degree, basis *at) {
    for (int axis = 0; axis < DIM; axis++) {
        for (int v = 0; v < vectors; v++) {
            const vec x = vec_load(&tile->x[axis][v * LANES]);
            unrolled_for (int k = 0; k <= degree; k++) {
                at->of[k][axis][0][v] = vec_set(k == 0);
                at->of[k][axis][1][v] = vec_set(k == 1);
            }
            at->of[0][axis][1][v] =
                (x - leaf->centre[axis] - leaf->below[axis]) / leaf->outward[axis];
        }
        for (int j = 2; j < terms; j++)
            for (int v = 0; v < vectors; v++) {
                const vec twice = 2 * at->of[0][axis][1][v];
                unrolled_for (int k = 0; k <= degree; k++) {
                    vec(*own)[TILE_VECTORS] = at->of[k][axis];
                    const vec rest =
                        k ? 2 * k * at->of[k - 1][axis][j - 1][v] - own[j - 2][v] : -own[j - 2][v];
                    own[j][v] = vec_fma(twice, own[j - 1][v], rest);
                }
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
            sums[k] = vec_fma(weight[v], at->of[0][0][first + k][v], sums[k]);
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
                    weight[v] *= at->of[0][axis][axis == 1 ? b : c][v];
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
        evaluate_basis(leaf, tile, vectors, terms, 0, at);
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

/* The function, its gradient and its Hessian, by the order of the derivative along each axis. Those
 * along the first axes come first. */
enum { FIELD_PARTS = 10 };
static const int orders_of[FIELD_PARTS][3] = {{0, 0, 0}, {1, 0, 0}, {2, 0, 0}, {0, 1, 0},
                                              {1, 1, 0}, {0, 2, 0}, {0, 0, 1}, {1, 0, 1},
                                              {0, 1, 1}, {0, 0, 2}};

/* The part with no derivative along its last axis. */
static const int part_before[FIELD_PARTS] = {0, 0, 0, 0, 1, 0, 0, 1, 3, 0};

/* A sum over the axes so far. */
typedef struct {
    vec part[FIELD_PARTS][STRIP];
} partial_field;

INLINE bool has_part(int part, int last_axis, int degree) {
    const int *orders = orders_of[part];
    return orders[0] + orders[1] + orders[2] <= degree && (last_axis > 0 || !orders[1]) &&
           (last_axis > 1 || !orders[2]);
}

/* Adds term j along this axis, whose coefficient is the sum over the axes before. */
INLINE void add_partial(partial_field *sum, const partial_field *term, const basis *at, int axis,
                        int degree, int j, int first) {
    unrolled_for (int m = 0; m < STRIP; m++)
        unrolled_for (int part = 0; part < FIELD_PARTS; part++) {
            const int k = orders_of[part][axis];
            if (has_part(part, axis, degree))
                sum->part[part][m] = vec_fma(term->part[k ? part_before[part] : part][m],
                                             at->of[k][axis][j][first + m], sum->part[part][m]);
        }
}

/* With no source it clears them. */
INLINE void set_partial(partial_field *to, const partial_field *from, int axis, int degree) {
    unrolled_for (int m = 0; m < STRIP; m++)
        unrolled_for (int part = 0; part < FIELD_PARTS; part++)
            if (has_part(part, axis, degree))
                to->part[part][m] = from ? from->part[part][m] : vec_set(0);
}

/* A leaf's local expansion. Its coefficients are in reverse, so that the smallest terms go first.
 */
typedef struct {
    const rs_truncation *truncation;
    const double *reversed;
    int planes, lines[RS_TERMS];
} local_expansion;

/* Sums plane c, and returns the next plane's coefficients. */
INLINE const double *sum_plane(const local_expansion *local, int c, const double *reversed,
                               const basis *at, int degree, int first,
                               partial_field *restrict out) {
    const uint8_t *lengths = local->truncation->length[c];
    partial_field line, plane;
    set_partial(&line, NULL, 0, degree);
    set_partial(&plane, NULL, 1, degree);
    for (int b = local->lines[c] - 1; b >= 0; b--) {
        set_partial(&line, NULL, 0, degree);
        for (int a = lengths[b] - 1; a >= 0; a--) {
            const vec coefficient = vec_set(*reversed++);
            add_partial(&line, &(partial_field){{{coefficient, coefficient, coefficient}}}, at, 0,
                        degree, a, first);
        }
        if (DIM > 1)
            add_partial(&plane, &line, at, 1, degree, b, first);
    }
    set_partial(out, DIM > 1 ? &plane : &line, DIM > 1, degree);
    return reversed;
}

/* Inlined, it would share the registers with the sum over planes, and spill its own. */
__attribute__((noinline)) static const double *evaluate_plane(const local_expansion *local, int c,
                                                              const double *reversed,
                                                              const basis *at, int degree,
                                                              int first, partial_field *out) {
    return degree == 1 ? sum_plane(local, c, reversed, at, 1, first, out)
                       : sum_plane(local, c, reversed, at, 2, first, out);
}

/* Where a part is added, or NULL, and its factor. */
typedef struct {
    double *values;
    double scale;
} destination;

static destination destination_of(const rs_leaf_expansion *leaf, rs_tile_field *field, int part,
                                  double to_potential) {
    int axes[2] = {0}, count = 0;
    double scale = 1;
    for (int axis = 0; axis < DIM; axis++)
        for (int k = 0; k < orders_of[part][axis]; k++) {
            axes[count++] = axis;
            scale /= leaf->outward[axis];
        }
    if (count == 0)
        return (destination){to_potential != 0 ? field->part[DIM] : NULL, to_potential};
    if (count == 1)
        return (destination){field->part[axes[0]], scale};
    return (destination){axes[0] == axes[1]
                             ? field[RS_DIAGONAL_LAYER].part[axes[0]]
                             : field[RS_OFF_DIAGONAL_LAYER].part[axes[0] + axes[1] - 1],
                         scale};
}

INLINE void evaluate_tile(const rs_leaf_expansion *leaf, const local_expansion *local, size_t tile,
                          const double *shares, double to_potential, int degree) {
    basis *at = (basis *)leaf->scratch;
    const int vectors = (tile_particles(leaf, tile) + STRIP * LANES - 1) / (STRIP * LANES) * STRIP;
    evaluate_basis(leaf, &leaf->tiles[tile * leaf->tile_layers], vectors,
                   most_terms(local->truncation), degree, at);
    destination to[FIELD_PARTS] = {0};
    unrolled_for (int part = 0; part < FIELD_PARTS; part++)
        if (has_part(part, DIM - 1, degree))
            to[part] =
                destination_of(leaf, &leaf->fields[tile * leaf->field_layers], part, to_potential);

    for (int first = 0; first < vectors; first += STRIP) {
        partial_field sum, plane;
        set_partial(&sum, NULL, DIM - 1, degree);
        const double *reversed = local->reversed;
        for (int c = local->planes - 1; c >= 0; c--) {
            reversed =
                evaluate_plane(local, c, reversed, at, degree, first, DIM > 2 ? &plane : &sum);
            if (DIM > 2)
                add_partial(&sum, &plane, at, 2, degree, c, first);
        }
        for (int part = 0; part < FIELD_PARTS; part++)
            for (int m = 0, place = first * LANES; to[part].values && m < STRIP;
                 m++, place += LANES)
                vec_add_to(&to[part].values[place], vec_load(&shares[place]) * sum.part[part][m],
                           to[part].scale);
    }
}

static void l2p(const rs_leaf_expansion *leaf, double to_potential, bool with_hessian) {
    const rs_truncation *truncation = leaf->truncation;
    double *reversed = (double *)((basis *)leaf->scratch + 1);
    for (int i = 0; i < truncation->size; i++)
        reversed[truncation->size - 1 - i] = leaf->lane[(ptrdiff_t)i * ELEMENT];
    local_expansion local = {.truncation = truncation, .reversed = reversed};
    for (; truncation->length[local.planes][0]; local.planes++)
        while (truncation->length[local.planes][local.lines[local.planes]])
            local.lines[local.planes]++;

    for (size_t t = 0; t < rs_tiles_for(leaf->count); t++) {
        alignas(64) double shares[RS_TILE];
        if (!find_shares(leaf, &leaf->tiles[t * leaf->tile_layers], shares))
            continue;
        if (with_hessian)
            evaluate_tile(leaf, &local, t, shares, to_potential, 2);
        else
            evaluate_tile(leaf, &local, t, shares, to_potential, 1);
    }
}

#endif
