/* The pair loop of small sums: two vectors of rows against a list of vectors, lane by lane. Its
 * callers decide what the lanes hold: see small_sum.h and batch.h. */
#ifndef REGSUM_KERNELS_LOOPS_SWEEP_H
#define REGSUM_KERNELS_LOOPS_SWEEP_H

#include "kernels/loops/kernel_list.h"

enum { ROWS = 2 };

/* A particle in each lane, as its position and weight or as its gradient and potential. */
typedef struct {
    vec part[DIM + 1];
} bundle;

/* What is special about the last column, where the rows may meet their own particles. */
typedef struct {
    bool one_way[ROWS]; /* each pair comes up twice, so the column takes nothing from this row */
    bool is_last_row;   /* it is the last row itself, and a particle has no potential of its own */
} last_column;

/* A run of sweeps is made twice, in the same order: before find_kernels and after it. */
typedef struct {
    vec softening;
    vec *next;                 /* in the list */
    enum { LIST, APPLY } kind; /* a constant */
} pass;

/* In 2D at order 0 the kernel is one division, which hides best among the other work. */
INLINE bool needs_list(loop_config config) {
    return DIM != 2 || ESTIMATED_VECTORS > 0 || config.order != 0 || config.potential;
}

INLINE pass listing_pass(const rs_series *series, kernel_list *list) {
    return (pass){vec_set(rs_softening(series->eps)), list->vectors, LIST};
}

INLINE pass applying_pass(const rs_series *series, loop_config config, kernel_list *list,
                          const pass *listed) {
    if (needs_list(config))
        find_kernels(series, config.potential, list, listed->next);
    return (pass){listed->softening, list->vectors, APPLY};
}

/* Where a run of steps from `first` must end, if none lists more than `vectors`. */
INLINE int end_of_run(int first, int steps, int vectors) {
    return (steps - first) * vectors <= LIST_ROOM ? steps : first + LIST_ROOM / vectors;
}

INLINE vec u_of(const pass *p, const bundle *row, const bundle *column) {
    vec u = p->softening;
    unrolled_for (int a = 0; a < DIM; a++) {
        const vec offset = row->part[a] - column->part[a];
        u = vec_fma(offset, offset, u);
    }
    return u;
}

/* Overwrites the rows' sums, and adds to the columns'. A slope meets its offset before any weight:
 * at one point of the singular kernel it is finite, but a weight could make it overflow. */
INLINE void apply_kernels(pass *p, loop_config config, const bundle rows[ROWS],
                          bundle row_sums[ROWS], const bundle *columns, bundle *column_sums,
                          int count, last_column last) {
    vec row_weight[ROWS];
    unrolled_for (int m = 0; m < ROWS; m++) {
        row_sums[m] = (bundle){0};
        row_weight[m] = last.one_way[m] ? vec_set(0) : rows[m].part[WEIGHT];
    }
    if (config.potential && last.is_last_row)
        p->next[LIST_ROOM + ROWS - 1] = vec_set(0);
    for (int k = count - 1; k >= 0; k--, p->next += needs_list(config) ? ROWS : 0) {
        const bundle column = columns[k];
        vec slope[ROWS];
        unrolled_for (int m = 0; m < ROWS; m++)
            slope[m] = needs_list(config) ? p->next[m] : 1 / u_of(p, &rows[m], &column);
        unrolled_for (int part = 0; part < parts_of(config); part++) {
            vec reaction = {0};
            unrolled_for (int m = 0; m < ROWS; m++) {
                const vec term = part == POTENTIAL
                                     ? p->next[LIST_ROOM + m]
                                     : slope[m] * (rows[m].part[part] - column.part[part]);
                if (config.rows_receive)
                    row_sums[m].part[part] =
                        vec_fma(term, column.part[WEIGHT], row_sums[m].part[part]);
                reaction = m ? vec_fma(term, row_weight[m], reaction) : term * row_weight[m];
            }
            if (config.columns_receive && part == POTENTIAL)
                column_sums[k].part[part] += reaction;
            else if (config.columns_receive)
                column_sums[k].part[part] -= reaction;
        }
        unrolled_for (int m = 0; m < ROWS; m++)
            row_weight[m] = rows[m].part[WEIGHT];
    }
}

/* It lists ROWS x count vectors. The sums are touched only in the pass that applies them. */
INLINE void sweep(pass *p, loop_config config, const bundle rows[ROWS], bundle row_sums[ROWS],
                  const bundle *columns, bundle *column_sums, int count, last_column last) {
    if (p->kind == APPLY)
        apply_kernels(p, config, rows, row_sums, columns, column_sums, count, last);
    else if (needs_list(config))
        for (int k = count - 1; k >= 0; k--, p->next += ROWS) {
            const bundle column = columns[k];
            unrolled_for (int m = 0; m < ROWS; m++)
                p->next[m] = u_of(p, &rows[m], &column);
        }
}

/* For none_beyond. */
INLINE vec_bits unusual_in(const bundle *particles) {
    vec_bits unusual = beyond(particles->part[WEIGHT], RS_MAX_WEIGHT);
    unrolled_for (int a = 0; a < DIM; a++)
        unusual |= beyond(particles->part[a], MODERATE_LENGTH);
    return unusual;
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
INLINE void scatter(factors scale, loop_config config, const bundle *sums,
                    const rs_request *request, size_t first, size_t stride, int count) {
    double *const gradient = request->gradient, *const potential = request->potential;
    bundle field;
    unrolled_for (int part = 0; part < parts_of(config); part++) /* adding zero turns -0 into 0 */
        field.part[part] =
            vec_fma(sums->part[part], vec_set(part == POTENTIAL ? scale.potential : scale.gradient),
                    vec_set(0));
    unrolled_for (int l = 0; l < LANES; l++) {
        const size_t i = first + l * stride;
        if (l > 0 && l >= count)
            break;
        if (!config.potential || gradient)
            unrolled_for (int a = 0; a < DIM; a++)
                gradient[i * DIM + a] = field.part[a][l];
        if (config.potential)
            potential[i] = field.part[POTENTIAL][l];
    }
}

#endif
