/* The bounds on clouds large enough for blocks, the far field and float, and on sums built so that
 * rounding errors add up instead of cancelling. */
#include "support/sums.h"

static void every_kind_of_cloud(void **state) {
    (void)state;
    for (int dim = 1; dim <= 3; dim++)
        for (int kind = 0; kind < RS_CLOUD_KINDS; kind++) {
            rs_cloud cloud = cloud_of(kind, dim, 1200, 1), targets = cloud_of(kind, dim, 500, 2);
            const regsum_kernel kernels[] = {{dim, 0, 0}, {dim, 1, 0.01}, {dim, 10, 0.03}};
            for (int k = 0; k < 3; k++) {
                regsum_kernel kernel = kernels[k];
                kernel.eps *= cloud.length;
                const rs_request request =
                    rs_cloud_request(&cloud, (kind + k) % 3 ? NULL : &targets);
                assert_variants_agree(kernel, &request, 150, rs_cloud_name(kind));
            }
            rs_cloud_destroy(&cloud);
            rs_cloud_destroy(&targets);
        }
}

/* Sources and targets each at nearly one point, so that every term is the same but for its weight.
 * One source in `period` has weight 1 and the others `light`. */
static void check_like_terms(size_t sources, size_t targets, size_t period, double light) {
    for (int dim = 1; dim <= 3; dim++) {
        rs_cloud from = cloud_of(RS_CLOUD_UNIFORM, dim, sources, 1);
        rs_cloud to = cloud_of(RS_CLOUD_UNIFORM, dim, targets, 2);
        for (size_t i = 0; i < sources * dim; i++)
            from.x[i] = 0;
        for (size_t i = 0; i < sources; i++)
            from.q[i] = i % period ? light : 1;
        for (size_t i = 0; i < targets * dim; i++)
            to.x[i] = 1 + 0.3 * to.x[i];
        const rs_request request = rs_cloud_request(&from, &to);
        assert_variants_agree((regsum_kernel){dim, 0, 1e-3}, &request, 24, "like terms");
        rs_cloud_destroy(&from);
        rs_cloud_destroy(&to);
    }
}

static void light_terms_after_a_heavy_one_are_not_lost(void **state) {
    (void)state;
    const double lights[] = {0x1p-54, 0x1p-53, 0x1p-25, 0x1p-24, 1e-3};
    for (size_t i = 0; i < sizeof lights / sizeof *lights; i++) {
        check_like_terms(3000, 400, 3000, lights[i]);
        check_like_terms(1000, 400, 16, lights[i]);
        check_like_terms(20000, 5, 20000, lights[i]);
    }
}

static void equal_terms_do_not_drift(void **state) {
    (void)state;
    check_like_terms(8000, 400, 1, 1);
    check_like_terms(200000, 3, 1, 1);
}

static void check_mutual(regsum_kernel kernel, size_t sources, size_t targets) {
    rs_cloud a = cloud_of(RS_CLOUD_MIXED_SIGNS, kernel.dim, sources, 1);
    rs_cloud b = cloud_of(RS_CLOUD_CLUSTERED, kernel.dim, targets, 2);
    rs_request requests[] = {rs_cloud_request(&a, &b), rs_cloud_request(&b, &a)};
    rs_answer *answers[2];
    for (int i = 0; i < 2; i++) {
        requests[i].gradient = doubles(requests[i].targets * kernel.dim);
        requests[i].potential = doubles(requests[i].targets);
        answers[i] = rs_answer_create(kernel, &requests[i], 100);
    }
    size_t cursor = 0;
    for (const rs_variant *variant = rs_variant_at(0); variant;
         variant = next_variant(&cursor, kernel.dim)) {
        regsum_plan *plan = plan_for(kernel, variant);
        for (int i = 0; i < 2; i++)
            memset(requests[i].potential, 0xff, requests[i].targets * sizeof(double));
        rs_request mutual = requests[0];
        mutual.reaction = &(rs_reaction){b.q, rs_request_outputs(&requests[1])};
        assert_ok(rs_plan_run(plan, &mutual));
        for (int i = 0; i < 2; i++) {
            const rs_verdict verdict = rs_answer_judge(answers[i], plan->tolerance,
                                                       requests[i].gradient, requests[i].potential);
            assert_verdict(&verdict, plan, &requests[i], "mutual");
        }
        regsum_plan_destroy(plan);
    }
    for (int i = 0; i < 2; i++) {
        rs_answer_destroy(answers[i]);
        free(requests[i].gradient);
        free(requests[i].potential);
    }
    rs_cloud_destroy(&a);
    rs_cloud_destroy(&b);
}

static void a_mutual_sum_gives_both_fields(void **state) {
    (void)state;
    for (int dim = 1; dim <= 3; dim++) {
        const regsum_kernel kernel = {dim, 10, 0.02};
        check_mutual(kernel, 900, 500);
        check_mutual(kernel, 7, 900);
        check_mutual(kernel, 900, 7);
        check_mutual(kernel, 0, 7);
    }
}

static double multiplies_of(const rs_variant *variant, regsum_kernel kernel,
                            const rs_cloud *cloud) {
    regsum_plan *plan = plan_for(kernel, variant);
    double *gradient = doubles(cloud->count * kernel.dim);
    rs_meter meter = {0};
    plan->meter = &meter;
    assert_ok(regsum_sum(plan, cloud->count, cloud->x, cloud->q, gradient, NULL));
    const double multiplies = meter.multiplies;
    free(gradient);
    regsum_plan_destroy(plan);
    return multiplies / ((double)cloud->count * (double)(cloud->count - 1) / 2);
}

/* The counts show that the shortcuts above really ran, and are not credited with skipped work. */
static void far_tiles_and_float_do_less_work(void **state) {
    (void)state;
    rs_cloud cloud = cloud_of(RS_CLOUD_UNIFORM, 2, 4000, 1);
    const rs_variant *pairs = rs_variant_widest("pairs", RS_RADIAL_DIVIDE, 2);
    const rs_variant *tiles = rs_variant_widest("tiles", RS_RADIAL_DIVIDE, 2);
    const rs_variant *mixed = rs_variant_widest("mixed", RS_RADIAL_ESTIMATE, 2);
    assert_close(multiplies_of(pairs, (regsum_kernel){2, 0, 0.02}, &cloud), 8, 1e-12);
    assert_close(multiplies_of(pairs, (regsum_kernel){2, 10, 0.02}, &cloud), 20, 1e-12);
    assert_close(multiplies_of(tiles, (regsum_kernel){2, 10, 5}, &cloud), 20, 1e-12);
    assert_at_most(multiplies_of(tiles, (regsum_kernel){2, 10, 0.02}, &cloud), 10);
    if (mixed)
        assert_at_most(multiplies_of(mixed, (regsum_kernel){2, 0, 0.02}, &cloud), 7.5);
    rs_cloud_destroy(&cloud);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_kind_of_cloud),
        cmocka_unit_test(light_terms_after_a_heavy_one_are_not_lost),
        cmocka_unit_test(equal_terms_do_not_drift),
        cmocka_unit_test(a_mutual_sum_gives_both_fields),
        cmocka_unit_test(far_tiles_and_float_do_less_work),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
