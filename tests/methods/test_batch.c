/* Many systems in one call. */
#include "support/sums.h"

/* A cloud cut into systems, with room for their results. */
typedef struct {
    size_t systems, count, dim;
    rs_cloud cloud;
    double *gradient, *potential;
} batch;

static batch batch_of(rs_cloud_kind kind, int dim, size_t systems, size_t count) {
    return (batch){systems,
                   count,
                   dim,
                   cloud_of(kind, dim, systems * count, 1),
                   doubles(systems * count * dim),
                   doubles(systems * count)};
}

static void batch_free(batch *b) {
    rs_cloud_destroy(&b->cloud);
    free(b->gradient);
    free(b->potential);
}

static regsum_status sum(regsum_plan *plan, const batch *b) {
    return regsum_sum_batch(plan, b->systems, b->count, b->cloud.x, b->cloud.q, b->gradient,
                            b->potential);
}

static void check_bounds(rs_cloud_kind kind, regsum_kernel kernel, size_t systems, size_t count) {
    batch b = batch_of(kind, kernel.dim, systems, count);
    kernel.eps *= b.cloud.length;
    b.cloud.count = count;
    const rs_request first = rs_cloud_request(&b.cloud, NULL);
    assert_calls_agree(kernel, &first, RS_CALL_BATCH, systems, 40, rs_cloud_name(kind));
    batch_free(&b);
}

static regsum_kernel kernel_for(int dim, size_t turn) {
    const int orders[] = {0, 4, 10, 0, 64};
    return (regsum_kernel){dim, orders[turn % 5], turn % 5 == 3 ? 0 : 0.05};
}

static void each_system_keeps_its_bound_at_every_count(void **state) {
    (void)state;
    for (int dim = 1; dim <= 3; dim++) {
        for (size_t count = 1; count <= RS_LANE_BODIES + 2; count++)
            check_bounds(RS_CLOUD_MIXED_SIGNS, kernel_for(dim, count), 1 + count % 17, count);
        for (size_t count = RS_SMALL_MOST; count <= RS_SMALL_MOST + 1; count++)
            check_bounds(RS_CLOUD_MIXED_SIGNS, kernel_for(dim, count), 2, count);
    }
}

static void each_system_keeps_its_bound_on_every_cloud(void **state) {
    (void)state;
    for (int dim = 1; dim <= 3; dim++)
        for (int kind = 0; kind < RS_CLOUD_KINDS; kind++)
            for (size_t turn = 0; turn < 5; turn++)
                check_bounds(kind, kernel_for(dim, turn), 9, 6 + turn);
}

/* Each system alone, with one output at a time, against its place among wildly different ones. */
static void check_bits(regsum_plan *plan, size_t systems, size_t count) {
    batch b = batch_of(RS_CLOUD_MIXED_SIGNS, plan->physics.kernel.dim, systems, count);
    const double lengths[] = {1, 1e-30, 1e30}, weights[] = {1, 1e60, 1e-60, 0};
    for (size_t i = 0; i < systems * count; i++) {
        for (size_t a = 0; a < b.dim; a++)
            b.cloud.x[i * b.dim + a] *= lengths[i / count % 3];
        b.cloud.q[i] *= weights[i / count % 4];
    }
    plan->exact_threads = true;
    assert_ok(regsum_plan_set_threads(plan, count <= RS_SMALL_MOST ? 3 : 1));
    assert_ok(sum(plan, &b));

    double *alone = doubles(count * b.dim);
    assert_ok(regsum_plan_set_threads(plan, 1));
    for (size_t first = 0; first < systems * count; first += count) {
        const double *x = &b.cloud.x[first * b.dim], *q = &b.cloud.q[first];
        assert_ok(regsum_sum_batch(plan, 1, count, x, q, alone, NULL));
        assert_memory_equal(alone, &b.gradient[first * b.dim], count * b.dim * sizeof *alone);
        assert_ok(regsum_sum_batch(plan, 1, count, x, q, NULL, alone));
        assert_memory_equal(alone, &b.potential[first], count * sizeof *alone);
    }
    free(alone);
    batch_free(&b);
}

static void bits_depend_on_no_neighbour_thread_or_other_output(void **state) {
    (void)state;
    const size_t shapes[][2] = {{603, 5}, {101, 16}, {21, RS_LANE_BODIES + 1}, {5, 200}};
    for (int dim = 1; dim <= 3; dim++)
        for (size_t turn = 0; turn < 4; turn++) {
            regsum_plan *plan = NULL;
            assert_ok(regsum_plan_create(&plan, kernel_for(dim, turn)));
            const rs_variant *variant = NULL;
            size_t cursor = 0;
            do { /* auto comes first */
                if (variant && !(variant->method->supports & RS_BATCH))
                    continue;
                assert_ok(regsum_plan_set_variant(plan, variant ? variant->name : "auto"));
                for (size_t i = 0; i < sizeof shapes / sizeof *shapes; i++)
                    check_bits(plan, shapes[i][0], shapes[i][1]);
            } while ((variant = next_variant(&cursor, dim)));
            regsum_plan_destroy(plan);
        }
}

static void a_fault_in_the_last_system_leaves_the_outputs(void **state) {
    (void)state;
    regsum_plan *plan = NULL;
    assert_ok(regsum_plan_create(&plan, kernel_for(2, 1)));
    for (size_t count = 5; count <= 500; count *= 10) {
        batch b = batch_of(RS_CLOUD_UNIFORM, 2, 11, count);
        b.cloud.q[b.cloud.count - 1] = INFINITY;
        assert_int_equal(sum(plan, &b), REGSUM_ERROR_WEIGHT);
        b.cloud.x[2 * b.cloud.count - 1] = NAN;
        assert_int_equal(sum(plan, &b), REGSUM_ERROR_POSITION);
        for (size_t i = 0; i < b.cloud.count; i++)
            assert_true(b.gradient[2 * i] == 0 && b.potential[i] == 0);
        batch_free(&b);
    }
    assert_ok(regsum_sum_batch(plan, 0, 5, NULL, NULL, NULL, NULL));
    assert_ok(regsum_sum_batch(plan, 5, 0, NULL, NULL, NULL, NULL));
    assert_int_equal(regsum_sum_batch(plan, 5, 5, NULL, NULL, NULL, NULL), REGSUM_ERROR_NULL);
    assert_int_equal(
        regsum_sum_batch(plan, SIZE_MAX / 2, 4, &(double){0}, &(double){0}, NULL, NULL),
        REGSUM_ERROR_COUNT);
    regsum_plan_destroy(plan);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_system_keeps_its_bound_at_every_count),
        cmocka_unit_test(each_system_keeps_its_bound_on_every_cloud),
        cmocka_unit_test(bits_depend_on_no_neighbour_thread_or_other_output),
        cmocka_unit_test(a_fault_in_the_last_system_leaves_the_outputs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
