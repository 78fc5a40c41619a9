/* Random sums of every kind, large enough for the tree to have a far field. */
#ifndef REGSUM_TESTS_RANDOM_SUMS_H
#define REGSUM_TESTS_RANDOM_SUMS_H

#include "support/sums.h"

#include <stdio.h>

typedef struct {
    rs_physics physics;
    double tolerance;
    rs_check_outputs outputs;
    rs_request request; /* with no outputs */
    rs_cloud sources, targets;
    double *eps;
    char name[200];
} random_sum;

static inline double one_of(uint64_t *random, const double *choices, size_t count) {
    return choices[(size_t)((double)count * rs_random_unit(random))];
}

#define ONE_OF(random, ...)                                                                        \
    one_of(random, (const double[]){__VA_ARGS__},                                                  \
           sizeof(const double[]){__VA_ARGS__} / sizeof(double))

/* `classes` values up to the kernel's, or with 0 any, of which most are far narrower. */
static inline double *random_widths(size_t count, double widest, int classes, uint64_t *random) {
    double *eps = doubles(count);
    for (size_t i = 0; i < count; i++) {
        const double unit = rs_random_unit(random);
        eps[i] = widest * (classes ? ceil(classes * unit) / classes : pow(unit, 20));
    }
    return eps;
}

/* Many wide widths in a box would take Ewald's sum for every pair, so they are kept narrow. */
static inline random_sum random_sum_of(int dim, size_t count, uint64_t seed) {
    uint64_t state = seeded(seed), *random = &state;
    const rs_cloud_kind kind = (rs_cloud_kind)(RS_CLOUD_KINDS * rs_random_unit(random));
    random_sum sum = {.tolerance = ONE_OF(random, 1e-2, 1e-4, 1e-6, dim < 3 ? 0 : 1e-8),
                      .outputs = ONE_OF(random, RS_CHECK_GRADIENT, RS_CHECK_BOTH, RS_CHECK_ALL),
                      .sources = cloud_of(kind, dim, count, seed),
                      .targets = cloud_of(kind, dim, count / 2, seed + 1)};
    const double length = sum.sources.length;
    sum.physics.kernel = (regsum_kernel){dim, (int)ONE_OF(random, 0, 1, 4, 10),
                                         length * ONE_OF(random, 0, 1e-3, 0.02, 0.3, 5)};
    const bool in_box = rs_random_unit(random) < 0.6;
    for (int axis = 0; in_box && axis < dim; axis++)
        sum.physics.box[axis] = length * ONE_OF(random, 0, 2, 2, 0.9, 3.1, 0.3);

    sum.request =
        rs_cloud_request(&sum.sources, rs_random_unit(random) < 0.3 ? &sum.targets : NULL);
    const int classes = (int)ONE_OF(random, -1, -1, -1, 0, 1, 3);
    if (classes < 0) {
        sum.physics.screening = ONE_OF(random, 0, 0, 1e-3, 1, 30) / length;
    } else {
        const double widest =
            fmin(sum.physics.kernel.eps, classes || !in_box ? INFINITY : 1e-3 * length);
        sum.request.eps = sum.eps = random_widths(count, widest, classes, random);
        sum.request.target_eps = sum.eps;
        sum.outputs = classes || !in_box ? sum.outputs : RS_CHECK_GRADIENT;
    }
    const double *box = sum.physics.box;
    snprintf(sum.name, sizeof sum.name,
             "seed %d: %s, box %g %g %g, kappa %g, %d widths, tolerance %g, outputs %d", (int)seed,
             rs_cloud_name(kind), box[0], box[1], box[2], sum.physics.screening, classes,
             sum.tolerance, sum.outputs);
    return sum;
}

static inline void random_sum_end(random_sum *sum) {
    rs_cloud_destroy(&sum->sources);
    rs_cloud_destroy(&sum->targets);
    free(sum->eps);
}

#endif
