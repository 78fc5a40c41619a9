/* Sums through the public calls alone, by `auto` and by each variant that this CPU runs. */
#ifndef REGSUM_TESTS_PLAN_EVERY_VARIANT_H
#define REGSUM_TESTS_PLAN_EVERY_VARIANT_H

#include "support/sums.h"

/* Destroys the last plan and makes the next, or gives NULL at the end. *cursor starts at 0. Only a
 * variant that needs a tolerance gets one. */
static inline regsum_plan *next_plan(regsum_plan *last, size_t *cursor, rs_physics physics) {
    regsum_plan_destroy(last);
    const rs_variant *variant = NULL;
    while (*cursor > 0 && !variant) {
        if (*cursor > rs_variant_count())
            return NULL;
        variant = rs_variant_at((*cursor)++ - 1);
        if (rs_variant_check(variant, physics.kernel.dim, TEST_TOLERANCE) != REGSUM_OK)
            variant = NULL;
    }
    *cursor += !variant;
    regsum_plan *plan = NULL;
    assert_ok(regsum_plan_create(&plan, physics.kernel));
    assert_ok(regsum_plan_set_box(plan, physics.box));
    assert_ok(regsum_plan_set_screening(plan, physics.screening));
    if (variant && variant->method->tolerance == RS_TOLERANCE_NEEDED)
        assert_ok(regsum_plan_set_tolerance(plan, TEST_TOLERANCE));
    assert_ok(regsum_plan_set_variant(plan, variant ? variant->name : "auto"));
    return plan;
}

#define for_each_plan(plan, physics)                                                               \
    for (size_t cursor_ = 0; cursor_ == 0;)                                                        \
        for (regsum_plan * (plan) = NULL; ((plan) = next_plan(plan, &cursor_, physics));)

enum { MOST_TARGETS = 160 };

typedef struct {
    double potential[MOST_TARGETS], gradient[3 * MOST_TARGETS], hessian[9 * MOST_TARGETS];
} fields;

static inline rs_outputs outputs_in(fields *results) {
    return (rs_outputs){{results->potential, results->gradient, results->hessian}};
}

static inline regsum_status evaluate(regsum_plan *plan, const rs_request *r, rs_outputs results) {
    const regsum_output outputs[] = {{REGSUM_HESSIAN, results.of[REGSUM_HESSIAN]},
                                     {REGSUM_POTENTIAL, results.of[REGSUM_POTENTIAL]},
                                     {REGSUM_GRADIENT, results.of[REGSUM_GRADIENT]}};
    assert_in_range(rs_request_systems(r) * rs_request_sets(r) * r->targets, 1, MOST_TARGETS);
    return regsum_evaluate(plan, rs_request_systems(r), rs_request_sets(r), r->sources, r->x, r->q,
                           r->eps, r->targets, r->self ? NULL : r->at, r->target_eps, 3, outputs);
}

static inline fields fields_of(regsum_plan *plan, rs_request request) {
    fields results;
    assert_ok(evaluate(plan, &request, outputs_in(&results)));
    return results;
}

/* For a known value whose terms' magnitudes are near `scale`, and which has 14 digits. */
#define assert_known(plan, value, expected, scale)                                                 \
    assert_at_most(fabs((value) - (expected)), fmax((plan)->tolerance, 1e-13) * (scale))

/* The plan's sum of one request keeps the bounds, as an answer to another. */
static inline void assert_answers(regsum_plan *plan, rs_request request, const rs_answer *answer,
                                  const char *what) {
    fields results = fields_of(plan, request);
    const rs_verdict verdict =
        rs_answer_judge_outputs(answer, plan->tolerance, outputs_in(&results));
    assert_verdict(&verdict, plan, &request, what);
}

#endif
