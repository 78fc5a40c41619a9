/* One seeded problem, summed in each way that the API offers. */
#ifndef REGSUM_TESTS_WORKLOAD_H
#define REGSUM_TESTS_WORKLOAD_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "plan/plan.h"
#include "support/test.h"
#include "validate/cloud.h"

enum { SOURCES = 700, TARGETS = 300, WEIGHTED = 40, MAX_DIM = 3 };

typedef struct {
    double x[SOURCES * MAX_DIM], q[SOURCES], at[TARGETS * MAX_DIM], weights[WEIGHTED * WEIGHTED];
} workload;

typedef struct {
    double gradient[SOURCES * MAX_DIM], potential[SOURCES];
} field;

typedef struct {
    field self, separate, weighted;
} results;

static inline const char *scratch_profile(void) {
    const char *path = getenv("REGSUM_PROFILE");
    if (!path)
        fail_msg("%s", "set REGSUM_PROFILE, as CTest does, to spare your own profile");
    return path;
}

static inline void fill_randomly(double *values, size_t count, uint64_t seed) {
    seed = seeded(seed);
    for (size_t i = 0; i < count; i++)
        values[i] = rs_random_unit(&seed);
}

/* A cmocka group setup. */
static inline int workload_setup(void **state) {
    static workload work;
    fill_randomly(work.x, sizeof work.x / sizeof(double), 1);
    fill_randomly(work.q, SOURCES, 2);
    fill_randomly(work.at, sizeof work.at / sizeof(double), 3);
    fill_randomly(work.weights, sizeof work.weights / sizeof(double), 4);
    *state = &work;
    return 0;
}

/* A plan that starts two threads wherever it may, whether or not they pay. A NULL variant is auto.
 */
static inline regsum_status threaded_plan(regsum_plan **plan, int dim, const rs_variant *variant) {
    regsum_status status = regsum_plan_create(plan, (regsum_kernel){dim, 4, 0.002});
    if (status == REGSUM_OK && variant && rs_variant_is_approximate(variant))
        status = regsum_plan_set_tolerance(*plan, 1e-3);
    if (status == REGSUM_OK && variant)
        status = regsum_plan_set_variant(*plan, variant->name);
    if (status == REGSUM_OK)
        status = regsum_plan_set_threads(*plan, 2);
    if (status == REGSUM_OK)
        (*plan)->exact_threads = true;
    return status;
}

static inline regsum_status run_sums(regsum_plan *plan, const workload *work, results *out) {
    memset(out, 0, sizeof *out);
    regsum_status status = regsum_sum_weighted(plan, WEIGHTED, work->x, work->weights,
                                               out->weighted.gradient, out->weighted.potential);
    if (status == REGSUM_OK)
        status = regsum_sum_at(plan, SOURCES, work->x, work->q, TARGETS, work->at,
                               out->separate.gradient, out->separate.potential);
    if (status == REGSUM_OK)
        status =
            regsum_sum(plan, SOURCES, work->x, work->q, out->self.gradient, out->self.potential);
    return status;
}

static inline bool same_bits(const void *a, const void *b, size_t size) {
    return memcmp(a, b, size) == 0;
}

/* Calls `check` for each variant that this CPU runs, in the highest dimension that it serves. */
static inline void for_each_variant(const workload *work,
                                    void (*check)(const workload *, int dim, const rs_variant *)) {
    for (size_t index = 0; index < rs_variant_count(); index++) {
        const rs_variant *variant = rs_variant_at(index);
        int dim = MAX_DIM;
        while (!rs_variant_has_dim(variant, dim))
            dim--;
        if (rs_variant_available(variant))
            check(work, dim, variant);
    }
}

#endif
