/* The small variants, which have a loop for each count up to a handful, and check their own input.
 */
#include <fenv.h>

#include "support/sums.h"

/* Sources and targets, or 0 for a self sum. The last four are cut into pieces. */
static const size_t shapes[][2] = {{1, 0},   {2, 0},    {3, 0},    {4, 0},    {5, 0},
                                   {6, 0},   {7, 0},    {8, 0},    {9, 0},    {18, 0},
                                   {63, 0},  {192, 0},  {11, 3},   {3, 11},   {97, 191},
                                   {250, 0}, {1001, 3}, {3, 1001}, {201, 101}};

typedef void property(regsum_plan *plan, const rs_request *request);

static void for_each_sum(rs_cloud_kind kind, int order, double eps, property *check) {
    for (int dim = 1; dim <= 3; dim++)
        for (size_t i = 0; i < sizeof shapes / sizeof *shapes; i++) {
            rs_cloud from = cloud_of(kind, dim, shapes[i][0], 1);
            rs_cloud to = cloud_of(kind, dim, shapes[i][1], 2);
            rs_request request = rs_cloud_request(&from, to.count ? &to : NULL);
            request.gradient = doubles(request.targets * dim);
            request.potential = doubles(request.targets);
            for (size_t row = 0; row < rs_variant_count(); row++) {
                const rs_variant *variant = rs_variant_at(row);
                if (!variant->method->works_in_place || !rs_variant_available(variant))
                    continue;
                regsum_plan *plan =
                    plan_for((regsum_kernel){dim, order, eps * from.length}, variant);
                check(plan, &request);
                regsum_plan_destroy(plan);
            }
            free(request.gradient);
            free(request.potential);
            rs_cloud_destroy(&from);
            rs_cloud_destroy(&to);
        }
}

/* And each output has the same bits alone. */
static void keeps_its_bound(regsum_plan *plan, const rs_request *request) {
    const size_t bytes = request->targets * sizeof(double);
    feclearexcept(FE_ALL_EXCEPT);
    assert_ok(rs_plan_run(plan, request));
    if (fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW))
        fail_msg("%s raised %#x: d = %d, eps = %g, %zu x %zu", regsum_plan_variant(plan),
                 fetestexcept(FE_ALL_EXCEPT), plan->physics.kernel.dim, plan->physics.kernel.eps,
                 request->sources, request->targets);
    rs_answer *answer = rs_answer_create(plan->physics.kernel, request, 20);
    const rs_verdict verdict = rs_answer_judge(answer, 0, request->gradient, request->potential);
    assert_verdict(&verdict, plan, request, "small");
    rs_answer_destroy(answer);

    double *alone = doubles(request->targets * plan->physics.kernel.dim);
    rs_request half = *request;
    half.gradient = alone;
    half.potential = NULL;
    assert_ok(rs_plan_run(plan, &half));
    assert_memory_equal(alone, request->gradient, bytes * plan->physics.kernel.dim);
    half.gradient = NULL;
    half.potential = alone;
    assert_ok(rs_plan_run(plan, &half));
    assert_memory_equal(alone, request->potential, bytes);
    free(alone);
}

static void bounds_hold_on_every_cloud(void **state) {
    (void)state;
    for (int kind = 0; kind < RS_CLOUD_KINDS; kind++) {
        for_each_sum(kind, 0, 0, keeps_its_bound);
        for_each_sum(kind, kind % 2 ? 0 : 11, 0.3, keeps_its_bound);
        for_each_sum(kind, 4, 0.02, keeps_its_bound);
    }
    /* Only one of the positions and eps is beyond a float's range. */
    for_each_sum(RS_CLOUD_SI_LARGE, 4, 1e-29, keeps_its_bound);
    for_each_sum(RS_CLOUD_UNIFORM, 4, 1e25, keeps_its_bound);
}

static void assert_refused_at_either_end(regsum_plan *plan, const rs_request *request,
                                         const double *array, size_t length, double limit,
                                         regsum_status status) {
    const double faults[] = {NAN, -INFINITY, nextafter(limit, INFINITY)};
    for (size_t i = 0; i < 6; i++) {
        double *place = (double *)&array[i % 2 ? length - 1 : 0];
        const double kept = *place;
        *place = faults[i / 2];
        assert_int_equal(rs_plan_run(plan, request), status);
        *place = kept;
    }
}

static void refuses_faults(regsum_plan *plan, const rs_request *r) {
    const size_t dim = plan->physics.kernel.dim;
    assert_refused_at_either_end(plan, r, r->x, r->sources * dim, RS_MAX_LENGTH,
                                 REGSUM_ERROR_POSITION);
    assert_refused_at_either_end(plan, r, r->at, r->targets * dim, RS_MAX_LENGTH,
                                 REGSUM_ERROR_POSITION);
    assert_refused_at_either_end(plan, r, r->q, r->sources, RS_MAX_WEIGHT, REGSUM_ERROR_WEIGHT);
    for (size_t j = 0; j < r->targets; j++)
        assert_true(r->gradient[j * dim] == 0 && r->potential[j] == 0);
}

static void a_fault_is_named_and_nothing_is_written(void **state) {
    (void)state;
    for_each_sum(RS_CLOUD_UNIFORM, 2, 0.1, refuses_faults);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bounds_hold_on_every_cloud),
        cmocka_unit_test(a_fault_is_named_and_nothing_is_written),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
