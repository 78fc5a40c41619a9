/* The vector loops, one term at a time and at every order, where no other term can hide an error.
 */
#include "support/sums.h"

/* One source at the origin, and targets from 1e-12 eps to 1e9 eps away. */
static void single_terms_hold_at_every_order_and_radius(void **state) {
    (void)state;
    enum { TARGETS = 300 };
    const double origin[3] = {0}, weight = 1.3;
    for (int dim = 1; dim <= 3; dim++) {
        rs_cloud targets = cloud_of(RS_CLOUD_UNIFORM, dim, TARGETS, 1);
        for (int i = 0; i < TARGETS * dim; i++) {
            const int target = i / dim;
            targets.x[i] *= pow(10, -12 + 21.0 * target / TARGETS);
        }
        const rs_request request = rs_request_at(1, origin, &weight, TARGETS, targets.x);
        for (int order = 0; order <= REGSUM_MAX_ORDER; order++)
            assert_variants_agree((regsum_kernel){dim, order, 0.7}, &request, TARGETS,
                                  "one source");
        rs_cloud_destroy(&targets);
    }
}

/* The loops that use each pair once, some unrolled: the heavy particle's term is all that counts.
 */
static void mutual_terms_hold_at_every_order(void **state) {
    (void)state;
    for (int dim = 1; dim <= 3; dim++) {
        rs_cloud cloud = cloud_of(RS_CLOUD_HEAVY, dim, RS_TILE + 7, 2);
        const rs_request request = rs_cloud_request(&cloud, NULL);
        for (int order = 0; order <= REGSUM_MAX_ORDER; order++) {
            assert_variants_agree((regsum_kernel){dim, order, 0.4}, &request, cloud.count,
                                  "r near eps");
            assert_variants_agree((regsum_kernel){dim, order, 1e9}, &request, cloud.count,
                                  "r << eps");
        }
        rs_cloud_destroy(&cloud);
    }
}

/* Lengths of 1e-30 and 1e30 in one cloud are beyond a float's range, and so the estimate's. */
static void the_whole_range_of_lengths_fits_in_one_cloud(void **state) {
    (void)state;
    const double widths[] = {0, 1e-30, 1e30};
    for (int dim = 1; dim <= 3; dim++) {
        rs_cloud cloud = cloud_of(RS_CLOUD_MIXED_SIGNS, dim, 5 * (size_t)RS_TILE, 3);
        for (size_t i = 0; i < cloud.count; i++) {
            for (int a = 0; a < dim; a++)
                cloud.x[i * dim + a] *= i % 5 ? 1e-30 : 1e30;
            cloud.q[i] *= i % 5 ? 1e-60 : 1e60;
        }
        const rs_request request = rs_cloud_request(&cloud, NULL);
        for (size_t w = 0; w < sizeof widths / sizeof *widths; w++)
            for (int order = 0; order <= 10; order += 10)
                assert_variants_agree((regsum_kernel){dim, order, widths[w]}, &request, cloud.count,
                                      "wide range");
        rs_cloud_destroy(&cloud);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(single_terms_hold_at_every_order_and_radius),
        cmocka_unit_test(mutual_terms_hold_at_every_order),
        cmocka_unit_test(the_whole_range_of_lengths_fits_in_one_cloud),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
