/* Fails on purpose. CTest looks for the seeds in what it prints. */
#include "support/sums.h"

static void passes(void **state) {
    (void)state;
    seeded(5);
}

static void fails(void **state) {
    (void)state;
    rs_cloud cloud = cloud_of(RS_CLOUD_UNIFORM, 1, 1, 41);
    rs_cloud_destroy(&cloud);
    assert_int_equal(seeded(42), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(passes), cmocka_unit_test(fails)};
    print_error("%d failed\n", cmocka_run_group_tests(tests, NULL, NULL));
    return 0;
}
