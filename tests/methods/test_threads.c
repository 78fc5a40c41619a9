/* A named variant's bits depend on nothing but its input. */
#include <omp.h>

#include "support/sums.h"

static void check_same_bits(regsum_kernel kernel, rs_request request) {
    const size_t count = request.targets, values = count * kernel.dim;
    double *first = doubles(values + count), *again = doubles(values + count);
    const rs_variant *variant = NULL;
    for (size_t cursor = 0; (variant = next_variant(&cursor, kernel.dim));) {
        regsum_plan *plan = plan_for(kernel, variant);
        plan->exact_threads = true;
        const int teams[] = {1, 2, 3, 7};
        for (int t = 0; t < 4; t++) {
            /* Leaving out one output must not change the other. */
            double *out = t ? again : first;
            request.gradient = teams[t] == 3 ? NULL : out;
            request.potential = teams[t] == 2 ? NULL : out + values;
            memset(out, 0xff, (values + count) * sizeof *out);
            assert_ok(regsum_plan_set_threads(plan, teams[t]));
            assert_ok(rs_plan_run(plan, &request));
            assert_int_equal(plan->last.threads, teams[t]);
            if (request.gradient)
                assert_memory_equal(out, first, values * sizeof *out);
            if (request.potential)
                assert_memory_equal(out + values, first + values, count * sizeof *out);
        }
        regsum_plan_destroy(plan);
    }
    free(first);
    free(again);
}

static void check_shape(size_t sources, size_t targets, bool self) {
    for (int dim = 1; dim <= 3; dim++) {
        rs_cloud from = cloud_of(RS_CLOUD_CLUSTERED, dim, sources, 1);
        rs_cloud to = cloud_of(RS_CLOUD_UNIFORM, dim, targets, 2);
        check_same_bits((regsum_kernel){dim, 10, 0.01}, rs_cloud_request(&from, self ? NULL : &to));
        rs_cloud_destroy(&from);
        rs_cloud_destroy(&to);
    }
}

static void self_sums(void **state) {
    (void)state;
    check_shape(300, 0, true);
    check_shape(4100, 0, true);
}

static void separate_targets(void **state) {
    (void)state;
    check_shape(1300, 700, false);
    check_shape(30000, 10, false);
    check_shape(10, 30000, false);
}

static void dense_weights(void **state) {
    (void)state;
    enum { COUNT = 300 };
    rs_cloud cloud = cloud_of(RS_CLOUD_MIXED_SIGNS, 3, (size_t)COUNT * COUNT, 1);
    check_same_bits((regsum_kernel){3, 0, 0.1}, (rs_request){COUNT, cloud.x, cloud.q, COUNT,
                                                             cloud.x, .self = true, .dense = true});
    rs_cloud_destroy(&cloud);
}

/* Vortices in 3D are three sets. */
static void sets_of_weights(void **state) {
    (void)state;
    enum { SOURCES = 900, SETS = 3, NUMBERS = SETS * SOURCES * 3 };
    static double gradients[2][NUMBERS];
    rs_cloud cloud = cloud_of(RS_CLOUD_CLUSTERED, 3, (size_t)SETS * SOURCES, 1);
    const rs_variant *variant = NULL;
    for (size_t cursor = 0; (variant = next_variant(&cursor, 3));) {
        regsum_plan *plan = plan_for((regsum_kernel){3, 4, 0.01}, variant);
        plan->exact_threads = true;
        for (size_t targets = 0; targets <= 600; targets += 300) {
            for (int team = 0; team < 2; team++) {
                assert_ok(regsum_plan_set_threads(plan, team ? 3 : 1));
                assert_ok(regsum_sum_many(plan, SOURCES, cloud.x, SETS, cloud.q, targets,
                                          targets ? &cloud.x[(size_t)3 * SOURCES] : NULL,
                                          gradients[team], NULL));
            }
            assert_memory_equal(gradients[0], gradients[1], sizeof gradients[0]);
        }
        regsum_plan_destroy(plan);
    }
    rs_cloud_destroy(&cloud);
}

static void a_small_sum_starts_no_team(void **state) {
    (void)state;
    regsum_plan *plan = NULL;
    assert_ok(regsum_plan_create(&plan, (regsum_kernel){3, 0, 0.1}));
    plan->allowed_threads = 4;
    omp_set_num_threads(4);
    rs_cloud cloud = cloud_of(RS_CLOUD_UNIFORM, 3, 2000, 1);
    double *gradient = doubles(3 * cloud.count);
    assert_ok(regsum_sum(plan, 64, cloud.x, cloud.q, gradient, NULL));
    assert_int_equal(plan->last.threads, 1);
    assert_ok(regsum_sum(plan, cloud.count, cloud.x, cloud.q, gradient, NULL));
    assert_int_equal(plan->last.threads, 4);
    free(gradient);
    rs_cloud_destroy(&cloud);
    regsum_plan_destroy(plan);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(self_sums),
        cmocka_unit_test(separate_targets),
        cmocka_unit_test(dense_weights),
        cmocka_unit_test(sets_of_weights),
        cmocka_unit_test(a_small_sum_starts_no_team),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
