/* From a leaf's particles to its moments, and from its field to its particles. The lanes are the
 * particles of a tile. */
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

/* A shape is the same along every axis, but for rounding at its edge. */
INLINE int most_terms(const rs_shape *shape) {
    int terms = shape->length[0][0] > shape->depth[0][0] ? shape->length[0][0] : shape->depth[0][0];
    while (shape->length[0][terms])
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
INLINE void add_tile_moments(const rs_leaf_expansion *leaf, const rs_tile *tile, int vectors,
                             const basis *at, bool is_first, double *totals) {
    const rs_shape *shape = leaf->shape;
    for (int c = 0; shape->length[c][0]; c++)
        for (int b = 0; shape->length[c][b]; b++) {
            vec weight[TILE_VECTORS];
            for (int v = 0; v < vectors; v++) {
                weight[v] = vec_load(&tile->q[v * LANES]);
                unrolled_for (int axis = 1; axis < DIM; axis++)
                    weight[v] *= at->value[axis][axis == 1 ? b : c][v];
            }
            for (int a = 0; a < shape->length[c][b]; a += LANES, totals += 2 * LANES) {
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

static void find_moments(const rs_leaf_expansion *leaf) {
    const rs_shape *shape = leaf->shape;
    basis *at = (basis *)leaf->scratch;
    double *totals = (double *)(at + 1);
    const int terms = (most_terms(shape) + LANES - 1) / LANES * LANES;
    for (size_t t = 0; t < rs_tiles_for(leaf->count); t++) {
        const rs_tile *tile = &leaf->tiles[t * leaf->tile_step];
        const int vectors = (tile_particles(leaf, t) + LANES - 1) / LANES;
        evaluate_basis(leaf, tile, vectors, terms, false, at);
        add_tile_moments(leaf, tile, vectors, at, t == 0, totals);
    }
    double *out = leaf->lane;
    for (int c = 0; shape->length[c][0]; c++)
        for (int b = 0; shape->length[c][b]; b++)
            for (int a = 0; a < shape->length[c][b]; totals += 2 * LANES) {
                const vec total = vec_load(totals) + vec_load(totals + LANES);
                for (int k = 0; k < LANES && a < shape->length[c][b]; k++, a++, out += ELEMENT)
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

INLINE void evaluate_strip(const rs_shape *shape, const double *reversed, const int *lines,
                           int planes, const basis *at, int first, partial_field *sum) {
    clear_partial(sum, DIM - 1);
    for (int c = planes - 1; c >= 0; c--) {
        partial_field plane;
        reversed =
            evaluate_plane(shape->length[c], lines[c], reversed, at, first, DIM > 2 ? &plane : sum);
        if (DIM > 2)
            add_partial(sum, &plane, at, 2, c, first);
    }
}

static void add_field(const rs_leaf_expansion *leaf, double to_potential) {
    const rs_shape *shape = leaf->shape;
    basis *at = (basis *)leaf->scratch;
    double *reversed = (double *)(at + 1);
    for (int i = 0; i < shape->size; i++)
        reversed[shape->size - 1 - i] = leaf->lane[(ptrdiff_t)i * ELEMENT];
    int planes = 0, lines[RS_TERMS];
    for (; shape->length[planes][0]; planes++)
        for (lines[planes] = 0; shape->length[planes][lines[planes]];)
            lines[planes]++;

    for (size_t t = 0; t < rs_tiles_for(leaf->count); t++) {
        const int strips = (tile_particles(leaf, t) + STRIP * LANES - 1) / (STRIP * LANES);
        rs_tile_field *field = &leaf->fields[t * leaf->tile_step];
        evaluate_basis(leaf, &leaf->tiles[t * leaf->tile_step], strips * STRIP, most_terms(shape),
                       true, at);
        for (int first = 0; first < strips * STRIP; first += STRIP) {
            partial_field sum;
            evaluate_strip(shape, reversed, lines, planes, at, first, &sum);
            unrolled_for (int m = 0; m < STRIP; m++) {
                const int place = (first + m) * LANES;
                unrolled_for (int axis = 0; axis < DIM; axis++)
                    vec_add_to(&field->part[axis][place], sum.slope[axis][m] / leaf->outward[axis],
                               1);
                if (to_potential != 0)
                    vec_add_to(&field->part[DIM][place], sum.value[m], to_potential);
            }
        }
    }
}

#endif
