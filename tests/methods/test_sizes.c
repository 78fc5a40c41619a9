/* Every count up to past two tiles, on buffers of the exact size that no vector is aligned with.
 * The last particle is by far the heaviest, so a dropped tail shows in every result. */
#include "support/sums.h"

enum { MOST = 2 * RS_TILE + 5 };

/* Ends where its allocation does, so that a sanitizer sees an overrun. `from` NULL gives NaN. */
static double *misaligned(const double *from, size_t count) {
    double *values = doubles(count + 1) + 1;
    for (size_t i = 0; i < count; i++)
        values[i] = from ? from[i] : NAN;
    return values;
}

static void release(const double *values) {
    free((double *)values - 1);
}

static void check_shape(regsum_kernel kernel, size_t sources, size_t targets, bool self,
                        bool dense) {
    const size_t dim = kernel.dim, weights = dense ? sources * sources : sources;
    rs_cloud from = cloud_of(RS_CLOUD_UNIFORM, kernel.dim, sources, 1);
    rs_cloud to = cloud_of(RS_CLOUD_UNIFORM, kernel.dim, targets, 2);
    rs_cloud charges = cloud_of(RS_CLOUD_MIXED_SIGNS, 1, weights, 3);
    for (size_t last = sources; sources && last <= weights; last += sources)
        charges.q[last - 1] = 1e3;
    for (size_t j = 0; dense && j < sources; j++)
        charges.q[j * sources + j] = NAN; /* the diagonal is ignored */

    const double *x = misaligned(from.x, sources * dim);
    const rs_request request = {sources,
                                x,
                                misaligned(charges.q, weights),
                                targets,
                                self ? x : misaligned(to.x, targets * dim),
                                self,
                                dense,
                                .gradient = misaligned(NULL, targets * dim),
                                .potential = misaligned(NULL, targets)};
    rs_answer *answer = rs_answer_create(kernel, &request, targets);
    assert_non_null(answer);

    const rs_variant *variant = NULL;
    for (size_t cursor = 0; (variant = next_variant(&cursor, kernel.dim));) {
        regsum_plan *plan = plan_for(kernel, variant);
        memset(request.gradient, 0xff, targets * dim * sizeof(double));
        memset(request.potential, 0xff, targets * sizeof(double));
        assert_ok(rs_plan_run(plan, &request));
        const rs_verdict verdict =
            rs_answer_judge(answer, plan->tolerance, request.gradient, request.potential);
        assert_verdict(&verdict, plan, &request, "sizes");
        assert_string_equal(regsum_plan_variant(plan), variant->name);
        regsum_plan_destroy(plan);
    }

    rs_answer_destroy(answer);
    release(request.x);
    release(request.q);
    if (!self)
        release(request.at);
    release(request.gradient);
    release(request.potential);
    rs_cloud_destroy(&from);
    rs_cloud_destroy(&to);
    rs_cloud_destroy(&charges);
}

static regsum_kernel kernel_for(int dim, size_t count) {
    const int orders[] = {0, 4, 7, 10, 0};
    return (regsum_kernel){dim, orders[count % 5], count % 5 == 4 ? 0 : 0.05};
}

static void self_sums_of_every_count(void **state) {
    (void)state;
    for (int dim = 1; dim <= 3; dim++)
        for (size_t count = 0; count <= MOST; count++)
            check_shape(kernel_for(dim, count), count, count, true, false);
}

static void dense_weights_of_every_count(void **state) {
    (void)state;
    for (int dim = 1; dim <= 3; dim++)
        for (size_t count = 0; count <= MOST; count++)
            check_shape(kernel_for(dim, count), count, count, true, true);
}

static void separate_targets_of_every_count(void **state) {
    (void)state;
    for (int dim = 1; dim <= 3; dim++)
        for (size_t count = 0; count <= MOST; count++)
            check_shape(kernel_for(dim, count), count, MOST - count, false, false);
}

static void counts_around_a_block(void **state) {
    (void)state;
    for (int dim = 1; dim <= 3; dim++)
        for (size_t count = RS_BLOCK - 1; count <= RS_BLOCK + 1; count++) {
            check_shape(kernel_for(dim, count), count, count, true, false);
            check_shape(kernel_for(dim, count), count, RS_BLOCK + 1, false, false);
            check_shape(kernel_for(dim, count), 2 * RS_BLOCK + 1, count, false, false);
        }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(self_sums_of_every_count),
        cmocka_unit_test(dense_weights_of_every_count),
        cmocka_unit_test(separate_targets_of_every_count),
        cmocka_unit_test(counts_around_a_block),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
