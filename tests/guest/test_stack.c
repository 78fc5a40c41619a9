/* Every variant on workers with the small stacks that CTest asks for. One that overflows crashes.
 */
#include <time.h>

#include "guest/shapes.h"

/* Holds the calling thread back at first, so that the worker is sure to get jobs. */
static int dawdle(void *naps, double fraction, const char *activity) {
    (void)fraction;
    (void)activity;
    if ((*(int *)naps)++ < 4)
        nanosleep(&(struct timespec){.tv_nsec = 500000}, NULL);
    return 0;
}

static void check_variant(const workload *unused, int dim, const rs_variant *variant) {
    (void)unused;
    static char expected[sizeof sums];
    regsum_plan *plan;
    int naps;
    assert_ok(threaded_plan(&plan, dim, variant));
    assert_ok(regsum_plan_set_progress(plan, dawdle, &naps));
    for (shape which = SELF; (int)which < SHAPES; which++) {
        print_message("%s, %s\n", variant->name, shape_names[which]);
        for (int threads = 2; threads > 0; threads--) {
            naps = threads == 2 ? 0 : 4;
            memcpy(expected, &sums, sizeof sums);
            assert_ok(regsum_plan_set_threads(plan, threads));
            assert_ok(sum_shape(plan, which));
        }
        assert_memory_equal(&sums, expected, sizeof sums);
    }
    regsum_plan_destroy(plan);
}

static void every_variant_fits_a_small_stack(void **state) {
    (void)state;
    assert_non_null(getenv("OMP_STACKSIZE"));
    for_each_variant(NULL, check_variant);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_variant_fits_a_small_stack)};
    return cmocka_run_group_tests(tests, shapes_setup, NULL);
}
