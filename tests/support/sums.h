/* Walking the variant table, and checking a sum against the reference. */
#ifndef REGSUM_TESTS_SUMS_H
#define REGSUM_TESTS_SUMS_H

#include <stdlib.h>
#include <string.h>

#include "plan/plan.h"
#include "support/test.h"
#include "validate/answer.h"
#include "validate/cloud.h"

/* What approximate variants are tested at: the least at which float is used. */
#define TEST_TOLERANCE 1e-6

/* Steps *cursor (0 at first) through the variants that serve the dimension, bar the reference.
 * $REGSUM_TEST_VARIANTS keeps it to names that hold that text. NULL at the end. */
static inline const rs_variant *next_variant(size_t *cursor, int dim) {
    const char *only = getenv("REGSUM_TEST_VARIANTS");
    const bool first = *cursor == 0;
    while (++*cursor < rs_variant_count()) {
        const rs_variant *variant = rs_variant_at(*cursor);
        if (rs_variant_check(variant, dim, TEST_TOLERANCE) == REGSUM_OK &&
            (!only || strstr(variant->name, only)))
            return variant;
    }
    assert_false(first);
    return NULL;
}

static inline regsum_plan *plan_for(regsum_kernel kernel, const rs_variant *variant) {
    regsum_plan *plan = NULL;
    assert_ok(regsum_plan_create(&plan, kernel));
    if (rs_variant_is_approximate(variant))
        assert_ok(regsum_plan_set_tolerance(plan, TEST_TOLERANCE));
    assert_ok(regsum_plan_set_variant(plan, variant->name));
    return plan;
}

static inline rs_cloud cloud_of(rs_cloud_kind kind, int dim, size_t count, uint64_t seed) {
    rs_cloud cloud;
    assert_ok(rs_cloud_create(&cloud, kind, dim, count, seeded(seed)));
    return cloud;
}

static inline double *doubles(size_t count) {
    double *values = calloc(count ? count : 1, sizeof *values);
    assert_non_null(values);
    return values;
}

static inline void assert_verdict(const rs_verdict *verdict, const regsum_plan *plan,
                                  const rs_request *request, const char *what) {
    if (!rs_verdict_passed(verdict))
        fail_msg("%s, %s: d = %d, n = %d, eps = %g, %zu x %zu: gradient %g (bound %g), potential "
                 "%g, Hessian %g",
                 regsum_plan_variant(plan), what, plan->physics.kernel.dim,
                 plan->physics.kernel.order, plan->physics.kernel.eps, request->sources,
                 request->targets, verdict->gradient.worst, verdict->gradient.bound,
                 verdict->potential.worst, verdict->hessian.worst);
}

/* Every variant keeps its bound at `samples` targets, with the potential and without. */
static inline void assert_calls_agree(regsum_kernel kernel, const rs_request *request, rs_call call,
                                      size_t count, size_t samples, const char *what) {
    rs_answer *answer = rs_answer_create_for(kernel, request, call, count, samples);
    assert_non_null(answer);
    const rs_variant *variant = NULL;
    for (size_t cursor = 0; (variant = next_variant(&cursor, kernel.dim));) {
        regsum_plan *plan = plan_for(kernel, variant);
        for (int both = 0; both < (call == RS_CALL_VORTEX ? 1 : 2); both++) {
            rs_verdict verdict;
            assert_ok(rs_answer_check(answer, plan, rs_plan_run,
                                      both ? RS_CHECK_BOTH : RS_CHECK_GRADIENT, &verdict));
            assert_verdict(&verdict, plan, request, what);
        }
        regsum_plan_destroy(plan);
    }
    rs_answer_destroy(answer);
}

static inline void assert_variants_agree(regsum_kernel kernel, const rs_request *request,
                                         size_t samples, const char *what) {
    assert_calls_agree(kernel, request, RS_CALL_SUM, 1, samples, what);
}

#endif
