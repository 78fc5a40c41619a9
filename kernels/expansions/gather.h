/* Between a leaf's tile and a run of full ones. See rs_expansion_loops. */
#ifndef REGSUM_KERNELS_EXPANSIONS_GATHER_H
#define REGSUM_KERNELS_EXPANSIONS_GATHER_H

#include <string.h>

#include "kernels/compensated.h"
#include "kernels/expansion.h"

static uint64_t find_beyond(const rs_tile *tile, const rs_box *box, double gap2) {
    vec_bits found = {0}, bits = {0};
    unrolled_for (int lane = 0; lane < LANES; lane++)
        bits[lane] = 1 << lane;
    for (int i = 0; i < RS_TILE; i += LANES, bits <<= LANES) {
        vec distance2 = {0};
        unrolled_for (int axis = 0; axis < DIM; axis++) {
            const vec x = vec_load(&tile->x[axis][i]);
            const vec below = box->low[axis] - x, above = x - box->high[axis];
            const vec gap = (vec)(((vec_bits)below & (vec_bits)(below > 0)) |
                                  ((vec_bits)above & (vec_bits)(above > 0)));
            distance2 = vec_fma(gap, gap, distance2);
        }
        found |= bits & (vec_bits)(distance2 >= gap2);
    }
    uint64_t all = 0;
    unrolled_for (int lane = 0; lane < LANES; lane++)
        all |= (uint64_t)found[lane];
    return all;
}

/* Takes `width` particles at a time, from `own` in the tile and `place` in the run's tile `tile`.
 */
typedef struct {
    uint64_t left;
    unsigned own, place;
    size_t tile, layers;
} walk;

INLINE walk walk_begin(rs_selection selection, int layers, int width) {
    const unsigned own = width == 1 ? __builtin_ctzll(selection.chosen) : 0;
    return (walk){selection.chosen, own, selection.place % RS_TILE,
                  (size_t)(selection.place / RS_TILE) * layers, layers};
}

/* False at the end. */
INLINE bool walk_on(walk *w, rs_selection selection, int width) {
    w->place += width;
    if (w->place == RS_TILE) {
        w->place = 0;
        w->tile += w->layers;
    }
    if (width > 1)
        return (w->own += width) < selection.count;
    w->left &= w->left - 1;
    w->own = w->left ? __builtin_ctzll(w->left) : 0;
    return w->left;
}

INLINE void gather_by(int width, const rs_tile *restrict from, rs_selection selection, int layers,
                      rs_tile *restrict run) {
    walk w = walk_begin(selection, layers, width);
    do {
        unrolled_for (int axis = 0; axis < DIM; axis++)
            memcpy(&run[w.tile].x[axis][w.place], &from->x[axis][w.own], width * sizeof(double));
        memcpy(&run[w.tile].q[w.place], &from->q[w.own], width * sizeof(double));
    } while (walk_on(&w, selection, width));
}

static void gather_particles(const rs_tile *from, rs_selection selection, int layers,
                             rs_tile *run) {
    if (selection.chosen)
        gather_by(1, from, selection, layers, run);
    else
        gather_by(RS_GATHER_WIDTH, from, selection, layers, run);
}

INLINE void scatter_by(int width, const rs_tile_field *restrict run, rs_selection selection,
                       int layers, int parts, bool compensated, rs_tile_field *restrict sum,
                       rs_tile_field *restrict lost) {
    walk w = walk_begin(selection, layers, width);
    do {
        unrolled_for (int part = 0; part < parts; part++) {
            const double *terms = &run[w.tile].part[part][w.place];
            double *to = &sum->part[part][w.own],
                   *to_lost = compensated ? &lost->part[part][w.own] : NULL;
#pragma omp simd
            for (int k = 0; k < width; k++)
                if (compensated)
                    rs_add_compensated(&to[k], &to_lost[k], terms[k]);
                else
                    to[k] += terms[k];
        }
    } while (walk_on(&w, selection, width));
}

static void scatter_fields(const rs_tile_field *run, rs_selection selection, int layers, int parts,
                           rs_tile_field *sum, rs_tile_field *lost) {
    unrolled_for (int known = DIM; known <= DIM + 1; known++) {
        if (parts == known && selection.chosen)
            scatter_by(1, run, selection, layers, known, lost, sum, lost);
        else if (parts == known && lost)
            scatter_by(RS_GATHER_WIDTH, run, selection, layers, known, true, sum, lost);
        else if (parts == known)
            scatter_by(RS_GATHER_WIDTH, run, selection, layers, known, false, sum, NULL);
    }
}

#endif
