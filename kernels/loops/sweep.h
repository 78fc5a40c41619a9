/* The pair loop of small sums: two vectors of rows against a list of vectors, lane by lane. Its
 * callers decide what the lanes hold: see small_sum.h and batch.h. */
#ifndef REGSUM_KERNELS_LOOPS_SWEEP_H
#define REGSUM_KERNELS_LOOPS_SWEEP_H

#include "kernels/loops/radial.h"
#include "kernels/small.h"

/* A particle in each lane, as its position and weight or as its gradient and potential. */
typedef struct {
    vec part[DIM + 1];
} bundle;

/* What is special about the last column, where the rows may meet their own particles. */
typedef struct {
    bool one_way[GROUP]; /* each pair comes up twice, so the column takes nothing from this row */
    bool is_last_row;    /* it is the last row itself, and a particle has no potential of its own */
} last_column;

INLINE rs_tile_kernel kernel_of(const rs_series *series) {
    return (rs_tile_kernel){.series = series,
                            .order = series->order,
                            .softening = rs_softening(series->eps),
                            .skip_coincident = series->eps == 0};
}

/* From a loop's sum to the caller's units. */
INLINE double factor_of(const rs_series *series, loop_shape shape, int part) {
    return scale_of(shape, part) *
           (part == POTENTIAL ? series->potential_factor : series->gradient_factor);
}

INLINE void start_column(const rs_tile_kernel *kernel, loop_shape shape, const bundle rows[GROUP],
                         const bundle *column, vec u[GROUP], vec seed[GROUP]) {
    unrolled_for (int m = 0; m < GROUP; m++) {
        u[m] = vec_set(kernel->softening);
        unrolled_for (int a = 0; a < DIM; a++) {
            const vec offset = rows[m].part[a] - column->part[a];
            u[m] = vec_fma(offset, offset, u[m]);
        }
        seed[m] = power_seed(u[m], halves_of(shape), is_estimated(shape, m));
    }
}

/* Overwrites the rows' sums, and adds to the columns'. A slope meets its offset before any weight:
 * at one point of the singular kernel it is finite, but a weight could make it overflow. */
INLINE void sweep(const rs_tile_kernel *kernel, loop_shape shape, const bundle rows[GROUP],
                  bundle row_sums[GROUP], const bundle *columns, bundle *column_sums, int count,
                  last_column last) {
    vec row_weight[GROUP];
    unrolled_for (int m = 0; m < GROUP; m++) {
        row_sums[m] = (bundle){0};
        row_weight[m] = last.one_way[m] ? vec_set(0) : rows[m].part[WEIGHT];
    }
    for (int k = count - 1; k >= 0; k--) {
        vec u[GROUP], seed[GROUP], slope[GROUP], value[GROUP];
        start_column(kernel, shape, rows, &columns[k], u, seed);
        unrolled_for (int m = 0; m < GROUP; m += batch_of(shape))
            radial(kernel, shape, m, u, seed, slope, value);
        if (shape.potential && kernel->skip_coincident)
            unrolled_for (int m = 0; m < GROUP; m++)
                value[m] = vec_zero_where_equal(value[m], u[m], vec_set(kernel->softening));
        if (shape.potential && last.is_last_row && k == count - 1)
            value[GROUP - 1] = vec_set(0);

        unrolled_for (int part = 0; part < parts_of(shape); part++) {
            vec reaction = {0};
            unrolled_for (int m = 0; m < GROUP; m++) {
                const vec term = part == POTENTIAL
                                     ? value[m]
                                     : slope[m] * (rows[m].part[part] - columns[k].part[part]);
                if (shape.rows_receive)
                    row_sums[m].part[part] =
                        vec_fma(term, columns[k].part[WEIGHT], row_sums[m].part[part]);
                reaction = m ? vec_fma(term, row_weight[m], reaction) : term * row_weight[m];
            }
            if (shape.columns_receive && part == POTENTIAL)
                column_sums[k].part[part] += reaction;
            else if (shape.columns_receive)
                column_sums[k].part[part] -= reaction;
        }
        unrolled_for (int m = 0; m < GROUP; m++)
            row_weight[m] = rows[m].part[WEIGHT];
    }
}

/* Lane l takes the particle l x stride after the first. Lanes from `count` on repeat the last of
 * them, with no weight. `q` may be NULL. */
INLINE bundle gather(const double *x, const double *q, size_t stride, int count) {
    bundle particles;
    unrolled_for (int part = 0; part <= WEIGHT; part++) {
        double lanes[LANES];
        unrolled_for (int l = 0; l < LANES; l++) {
            const size_t i = (l == 0 || l < count ? l : count - 1) * stride;
            lanes[l] = part < DIM ? x[i * DIM + part] : q && l < count ? q[i] : 0;
        }
        particles.part[part] = vec_of(lanes);
    }
    return particles;
}

/* The reverse, into a request's outputs from target `first` on. */
INLINE void scatter(const rs_series *series, loop_shape shape, const bundle *sums,
                    const rs_request *request, size_t first, size_t stride, int count) {
    double *const gradient = request->gradient, *const potential = request->potential;
    bundle field;
    unrolled_for (int part = 0; part < parts_of(shape); part++) /* adding zero turns -0 into 0 */
        field.part[part] =
            vec_fma(sums->part[part], vec_set(factor_of(series, shape, part)), vec_set(0));
    unrolled_for (int l = 0; l < LANES; l++) {
        const size_t i = first + l * stride;
        if (l > 0 && l >= count)
            break;
        if (!shape.potential || gradient)
            unrolled_for (int a = 0; a < DIM; a++)
                gradient[i * DIM + a] = field.part[a][l];
        if (shape.potential)
            potential[i] = field.part[POTENTIAL][l];
    }
}

#endif
