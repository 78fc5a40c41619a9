/* The error measure by hand, and deliberately wrong variants that validation must catch. */
#include <stdlib.h>
#include <string.h>

#include "plan/plan.h"
#include "support/test.h"
#include "validate/cloud.h"
#include "validate/suite.h"

/* In 1D at eps = 0, grad G = -sign(x) / 2 and G = -|x| / 2. */
static const regsum_kernel singular = {1, 0, 0};
static const double x[] = {-1, 0, 1}, q[] = {1, 1, 3};
static const rs_request three = {3, x, q, 3, x, .self = true};

static void errors_are_relative_to_the_sum_of_magnitudes(void **state) {
    (void)state;
    rs_answer *answer = rs_answer_create(singular, &three, 3);
    double gradient[] = {2, 1, -1}, potential[] = {-3.5, -2, -1.5};
    rs_verdict verdict = rs_answer_judge(answer, 0, gradient, potential);
    assert_true(rs_verdict_passed(&verdict));
    assert_at_most(verdict.gradient.worst + verdict.potential.worst, 0);
    assert_close(verdict.gradient.bound, 32 * 0x1p-52, 0);
    assert_close(verdict.potential.bound, 1e-13, 0);

    gradient[1] += 0.5; /* its terms are -1/2 and 3/2 */
    potential[2] += 0.15;
    verdict = rs_answer_judge(answer, 0.2, gradient, potential);
    assert_close(verdict.gradient.worst, 0.25, 1e-15);
    assert_close(verdict.gradient.norm, 0.5 / sqrt(6), 1e-15);
    assert_close(verdict.potential.worst, 0.1, 1e-14);
    assert_false(rs_verdict_passed(&verdict));
    verdict = rs_answer_judge(answer, 0.2, NULL, potential);
    assert_true(rs_verdict_passed(&verdict));
    assert_close(rs_gradient_bound(10, 1e-20), 72 * 0x1p-52, 0);
    rs_answer_destroy(answer);
}

static void sampling_sees_the_last_target_and_every_nan(void **state) {
    (void)state;
    rs_answer *answer = rs_answer_create(singular, &three, 1);
    const double wrong[][3] = {{2, 1, -1.1}, {NAN, 1, -1}, {2, INFINITY, -1}};
    for (int i = 0; i < 3; i++) {
        const rs_verdict verdict = rs_answer_judge(answer, 0, wrong[i], NULL);
        assert_false(rs_verdict_passed(&verdict));
    }
    rs_answer_destroy(answer);
}

static void where_there_are_no_terms_only_zero_passes(void **state) {
    (void)state;
    const rs_request alone = rs_request_self(1, x, q);
    rs_answer *answer = rs_answer_create(singular, &alone, 1);
    const rs_verdict zero = rs_answer_judge(answer, 0, &(double){0}, NULL);
    const rs_verdict tiny = rs_answer_judge(answer, 0.5, &(double){1e-300}, NULL);
    assert_true(rs_verdict_passed(&zero));
    assert_false(rs_verdict_passed(&tiny));
    rs_answer_destroy(answer);
}

static enum {
    NO_FAULT,
    SLIGHTLY_OFF,
    DROPS_LAST_SOURCE,
    SKIPS_LAST_TARGET,
    NAN_IN_POTENTIAL_ALONE,
    WRONG_DENSE,
    CANCELS_AT_SMALL_RADIUS,
    FAULTS
} fault;

/* The paper's 2D form, -(1 - z^(n+1)) / (2 pi r), in place of the first close pair's series. */
static void cancel(const regsum_plan *plan, const rs_request *request) {
    const double dx = request->x[0] - request->x[2], dy = request->x[1] - request->x[3];
    const double r2 = dx * dx + dy * dy, eps2 = plan->physics.kernel.eps * plan->physics.kernel.eps;
    if (r2 == 0 || r2 > 1e-6 * eps2)
        return;
    const double z = eps2 / (r2 + eps2);
    double series = 0;
    for (int l = 0; l <= plan->physics.kernel.order; l++)
        series = series * z + 1;
    const double defect = (1 - pow(z, plan->physics.kernel.order + 1)) / r2 - series / (r2 + eps2);
    request->gradient[0] -= request->q[1] * dx * defect / (2 * M_PI);
}

static regsum_status faulty_sum(regsum_plan *plan, const rs_request *request) {
    rs_request changed = *request;
    changed.sources -= fault == DROPS_LAST_SOURCE && !request->self;
    changed.targets -= fault == SKIPS_LAST_TARGET && !request->self;
    const regsum_status status = rs_plan_run(plan, &changed);
    if (!request->gradient) {
        if (fault == NAN_IN_POTENTIAL_ALONE)
            request->potential[1] = NAN;
    } else if (fault == SLIGHTLY_OFF || (fault == WRONG_DENSE && request->dense)) {
        request->gradient[0] *= 1 + 1e-12;
    } else if (fault == CANCELS_AT_SMALL_RADIUS && request->self && !request->dense) {
        cancel(plan, request);
    }
    return status;
}

static void each_wrong_variant_is_caught(void **state) {
    (void)state;
    const rs_suite suite = {
        .variant = rs_variant_at(1), .range = {.dim = 2, .most_particles = 24}, .sum = faulty_sum};
    for (fault = NO_FAULT; fault < FAULTS; fault++) {
        rs_tally *tallies = calloc(rs_variant_count(), sizeof *tallies);
        assert_ok(rs_suite_run(&suite, tallies));
        assert_int_equal(tallies[0].sums, 0);
        assert_true(tallies[1].sums > 100);
        assert_int_equal(tallies[1].failures > 0, fault != NO_FAULT);
        if (fault == WRONG_DENSE)
            assert_string_equal(tallies[1].gradient.shape, "dense");
        if (fault == NAN_IN_POTENTIAL_ALONE)
            assert_true(isnan(tallies[1].potential.error.worst));
        free(tallies);
    }
}

static const struct rs_tallied_kind *faulty_kind;

/* Slightly wrong in one kind of sum alone. */
static regsum_status sum_with_a_faulty_kind(regsum_plan *plan, const rs_request *request) {
    const regsum_status status = rs_plan_run(plan, request);
    const rs_problem problem = rs_problem_of(&plan->physics, 0, request);
    double *values = faulty_kind->feature == RS_HESSIAN ? request->hessian : request->gradient;
    if (values && rs_problem_features(&problem) & faulty_kind->feature)
        values[0] *= 1 + 5e-13;
    return status;
}

/* The Hessian's fault is within the tree's bound, but past that of a variant that visits each pair.
 */
static void a_fault_in_each_kind_is_caught_and_named(void **state) {
    (void)state;
    const rs_suite suite = {
        rs_variant_at(0), {.dim = 2, .most_particles = 3}, .sum = sum_with_a_faulty_kind};
    for (int kind = 0; kind < RS_TALLIED_KINDS; kind++) {
        rs_tally *tallies = calloc(rs_variant_count(), sizeof *tallies);
        faulty_kind = &rs_tallied_kinds[kind];
        assert_ok(rs_suite_run(&suite, tallies));
        const rs_worst_case *worst = &tallies[0].of_kind[kind];
        assert_true(tallies[0].failures > 0 && worst->error.worst > worst->error.bound);
        assert_true(
            (faulty_kind->feature == RS_HESSIAN ? tallies[0].hessian : tallies[0].gradient).kinds &
            faulty_kind->feature);
        free(tallies);
    }
}

typedef struct {
    const char *shape;
    bool seen[2 * RS_HESSIAN]; /* by the kinds that a trial has */
} trials_seen;

static regsum_status note_trial(void *context, const rs_trial *trial) {
    trials_seen *trials = context;
    trials->seen[rs_trial_kinds(trial)] |= strcmp(rs_trial_shape(trial), trials->shape) == 0;
    return REGSUM_OK;
}

static void every_combination_is_tried_in_every_shape(void **state) {
    (void)state;
    const char *const shapes[] = {"self", "targets", "batch", "sets", "vortex"};
    for (int i = 0; i < 5; i++) {
        trials_seen trials = {.shape = shapes[i]};
        assert_ok(rs_trials_visit(&(rs_trial_range){.most_particles = 2}, note_trial, &trials));
        for (unsigned kinds = 0; kinds < 2 * RS_HESSIAN; kinds += RS_SCREENING) {
            const bool offered = !(kinds & RS_SCREENING && kinds & RS_WIDTHS) &&
                                 !(i == 4 && kinds & (RS_SCREENING | RS_HESSIAN));
            if (trials.seen[kinds] != offered)
                fail_msg("%s, kinds %#x", shapes[i], kinds);
        }
    }
}

/* The linker sends these three calls here, where one of them is made slightly wrong. */
static const char *wrong_call = "";
__typeof__(regsum_sum_batch) __real_regsum_sum_batch;
__typeof__(regsum_sum_many) __real_regsum_sum_many;
__typeof__(regsum_vortex_velocity) __real_regsum_vortex_velocity;

static regsum_status spoil_last(const char *call, double *values, size_t count,
                                regsum_status status) {
    if (values && strcmp(call, wrong_call) == 0)
        values[count - 1] *= 1 + 1e-12;
    return status;
}

regsum_status __wrap_regsum_sum_batch(regsum_plan *plan, size_t systems, size_t count,
                                      const double *from, const double *weights, double *gradient,
                                      double *potential) {
    return spoil_last(
        "batch", gradient, systems * count * plan->physics.kernel.dim,
        __real_regsum_sum_batch(plan, systems, count, from, weights, gradient, potential));
}

regsum_status __wrap_regsum_sum_many(regsum_plan *plan, size_t sources, const double *from,
                                     size_t sets, const double *weights, size_t targets,
                                     const double *at, double *gradient, double *potential) {
    return spoil_last("sets", potential ? gradient : NULL,
                      sets * targets * plan->physics.kernel.dim,
                      __real_regsum_sum_many(plan, sources, from, sets, weights, targets, at,
                                             gradient, potential));
}

regsum_status __wrap_regsum_vortex_velocity(regsum_plan *plan, size_t sources, const double *from,
                                            const double *strength, size_t targets,
                                            const double *at, double *velocity) {
    return spoil_last(
        "vortex", velocity, targets * plan->physics.kernel.dim,
        __real_regsum_vortex_velocity(plan, sources, from, strength, targets, at, velocity));
}

static void each_wrong_call_is_caught_and_named(void **state) {
    (void)state;
    const rs_suite suite = {.variant = rs_variant_at(1), .range = {.dim = 3, .most_particles = 24}};
    const char *const calls[] = {"batch", "sets", "vortex"};
    for (int i = 0; i < 3; i++) {
        rs_tally *tallies = calloc(rs_variant_count(), sizeof *tallies);
        wrong_call = calls[i];
        assert_ok(rs_suite_run(&suite, tallies));
        wrong_call = "";
        assert_true(tallies[1].failures > 0);
        assert_string_equal(tallies[1].gradient.shape, calls[i]);
        free(tallies);
    }
}

/* If an approximate variant were exact on every cloud, its approximate path never ran. */
static void approximate_paths_really_run(void **state) {
    (void)state;
    const rs_trial_range free_in_3d = {.dim = 3, .box = (const double[3]){0}};
    for (size_t i = 0; i < rs_variant_count(); i++) {
        const rs_variant *variant = rs_variant_at(i);
        if (!rs_variant_is_approximate(variant) || !rs_variant_available(variant))
            continue;
        rs_tally *tallies = calloc(rs_variant_count(), sizeof *tallies);
        const double tolerance =
            variant->method->tolerance == RS_TOLERANCE_USED ? RS_SUITE_TOLERANCE : 0;
        assert_ok(rs_suite_run(&(rs_suite){variant, free_in_3d, .tolerance = tolerance}, tallies));
        assert_int_equal(tallies[i].failures, 0);
        assert_close(tallies[i].gradient.error.bound, RS_SUITE_TOLERANCE, 0);
        assert_at_most(1e-12, tallies[i].gradient.error.worst);
        free(tallies);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(errors_are_relative_to_the_sum_of_magnitudes),
        cmocka_unit_test(sampling_sees_the_last_target_and_every_nan),
        cmocka_unit_test(where_there_are_no_terms_only_zero_passes),
        cmocka_unit_test(each_wrong_variant_is_caught),
        cmocka_unit_test(a_fault_in_each_kind_is_caught_and_named),
        cmocka_unit_test(every_combination_is_tried_in_every_shape),
        cmocka_unit_test(each_wrong_call_is_caught_and_named),
        cmocka_unit_test(approximate_paths_really_run),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
