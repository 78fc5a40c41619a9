/* Between a leaf's tile and a run of full ones, a grain at a time. See rs_expansion_loops. */
#ifndef REGSUM_KERNELS_EXPANSIONS_GRAINS_H
#define REGSUM_KERNELS_EXPANSIONS_GRAINS_H

#include <string.h>

#include "kernels/compensated.h"
#include "kernels/expansion.h"

static void gather_particles(const rs_tile *restrict from, rs_grains grains,
                             rs_tile *restrict run) {
    run += (size_t)(grains.place / RS_TILE) * grains.sets;
    for (unsigned i = 0, to = grains.place % RS_TILE; i < grains.count;
         i += RS_GRAIN, to += RS_GRAIN) {
        if (to == RS_TILE) {
            to = 0;
            run += grains.sets;
        }
        unrolled_for (int axis = 0; axis < DIM; axis++)
            memcpy(&run->x[axis][to], &from->x[axis][i], sizeof(double[RS_GRAIN]));
        memcpy(&run->q[to], &from->q[i], sizeof(double[RS_GRAIN]));
    }
}

INLINE void scatter_parts(const rs_tile_field *restrict run, rs_grains grains, int parts,
                          bool compensated, rs_tile_field *restrict sum,
                          rs_tile_field *restrict lost) {
    run += (size_t)(grains.place / RS_TILE) * grains.sets;
    for (unsigned i = 0, from = grains.place % RS_TILE; i < grains.count;
         i += RS_GRAIN, from += RS_GRAIN) {
        if (from == RS_TILE) {
            from = 0;
            run += grains.sets;
        }
        unrolled_for (int part = 0; part < parts; part++) {
            const double *terms = &run->part[part][from];
            double *to = &sum->part[part][i], *to_lost = compensated ? &lost->part[part][i] : NULL;
#pragma omp simd
            for (int k = 0; k < RS_GRAIN; k++)
                if (compensated)
                    rs_add_compensated(&to[k], &to_lost[k], terms[k]);
                else
                    to[k] += terms[k];
        }
    }
}

static void scatter_fields(const rs_tile_field *run, rs_grains grains, int parts,
                           rs_tile_field *sum, rs_tile_field *lost) {
    unrolled_for (int known = DIM; known <= DIM + 1; known++) {
        if (parts == known && lost)
            scatter_parts(run, grains, known, true, sum, lost);
        else if (parts == known)
            scatter_parts(run, grains, known, false, sum, NULL);
    }
}

#endif
