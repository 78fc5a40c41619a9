/* Every shape of sum, each large enough to be cut into many jobs, under a clock that lets the
 * progress callback be called after every one of them. */
#ifndef REGSUM_TESTS_SHAPES_H
#define REGSUM_TESTS_SHAPES_H

#include <omp.h>

#include "guest/workload.h"

/* Takes the place of OpenMP's. A second passes whenever it is read. */
double omp_get_wtime(void) {
    static atomic_int seconds;
    return ++seconds;
}

typedef enum { SELF, SEPARATE, FEW_TARGETS, FEW_SOURCES, DENSE, BATCH, SETS, VORTICES } shape;

static const char *const shape_names[] = {"self",  "separate", "few targets", "few sources",
                                          "dense", "batch",    "sets",        "vortices"};

enum { SHAPES = VORTICES + 1, MANY = 36000, SOME = 800, FEW = 16, SET_COUNT = 3 };

static double points[MANY * MAX_DIM], weights[SOME * SOME];
static struct { double gradient[MANY * MAX_DIM], potential[MANY]; } sums;

/* A cmocka group setup. */
static inline int shapes_setup(void **state) {
    (void)state;
    fill_randomly(points, sizeof points / sizeof *points, 1);
    fill_randomly(weights, sizeof weights / sizeof *weights, 2);
    return 0;
}

static inline regsum_status sum_shape(regsum_plan *plan, shape which) {
    const double *x = points, *q = weights, *at = points + (size_t)SOME * MAX_DIM;
    double *g = sums.gradient, *p = sums.potential;
    memset(&sums, 0, sizeof sums);
    switch (which) {
    case SELF:
        return regsum_sum(plan, SOME, x, q, g, p);
    case SEPARATE:
        return regsum_sum_at(plan, SOME, x, q, SOME, at, g, p);
    case FEW_TARGETS:
        return regsum_sum_at(plan, MANY, x, q, FEW, at, g, p);
    case FEW_SOURCES:
        return regsum_sum_at(plan, FEW, at, q, MANY, x, g, p);
    case DENSE:
        return regsum_sum_weighted(plan, SOME, x, q, g, p);
    case BATCH:
        return regsum_sum_batch(plan, MANY / FEW, FEW, x, q, g, p);
    case SETS:
        return regsum_sum_many(plan, SOME, x, SET_COUNT, q, 0, NULL, g, p);
    default:
        return regsum_vortex_velocity(plan, SOME, x, q, 0, NULL, g);
    }
}

#endif
