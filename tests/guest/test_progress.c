/* Every variant reports its progress on every shape of sum, and can be cancelled. */
#include <pthread.h>

#include "guest/shapes.h"

typedef struct {
    pthread_t caller;
    bool cancel;
    int calls;
    double first, last;
    bool disorderly; /* called on another thread, with no activity, or going backwards */
} observer;

static int observe(void *context, double fraction, const char *activity) {
    observer *seen = context;
    seen->disorderly |= !pthread_equal(pthread_self(), seen->caller) || !activity || !*activity ||
                        !(fraction >= seen->last && fraction <= 1);
    if (seen->calls++ == 0)
        seen->first = fraction;
    seen->last = fraction;
    return seen->cancel;
}

static regsum_status observe_sum(regsum_plan *plan, shape which, int threads, observer *seen) {
    seen->caller = pthread_self();
    assert_ok(regsum_plan_set_threads(plan, threads));
    assert_ok(regsum_plan_set_progress(plan, observe, seen));
    const regsum_status status = sum_shape(plan, which);
    assert_ok(regsum_plan_set_progress(plan, NULL, NULL));
    assert_false(seen->disorderly);
    return status;
}

static void check_variant(const workload *unused, int dim, const rs_variant *variant) {
    (void)unused;
    static char expected[sizeof sums];
    regsum_plan *plan;
    assert_ok(threaded_plan(&plan, dim, variant));
    for (shape which = SELF; (int)which < SHAPES; which++) {
        observer whole = {0}, alone = {.cancel = true}, in_a_team = {.cancel = true};
        assert_ok(observe_sum(plan, which, 1, &whole));
        memcpy(expected, &sums, sizeof sums);
        if (whole.calls < 2 || whole.first > 0.75 || whole.last < 0.9)
            fail_msg("%s, %s: %d reports, from %g to %g", variant->name, shape_names[which],
                     whole.calls, whole.first, whole.last);

        if (observe_sum(plan, which, 1, &alone) != REGSUM_ERROR_CANCELLED || alone.calls != 1)
            fail_msg("%s, %s: went on after it was cancelled", variant->name, shape_names[which]);
        /* The other thread may take every job, and then nothing is reported. */
        const regsum_status status = observe_sum(plan, which, 2, &in_a_team);
        assert_in_range(in_a_team.calls, 0, 1);
        assert_int_equal(status, in_a_team.calls ? REGSUM_ERROR_CANCELLED : REGSUM_OK);

        assert_ok(sum_shape(plan, which));
        assert_memory_equal(&sums, expected, sizeof sums);
    }
    regsum_plan_destroy(plan);
}

static void every_variant_reports_stops_and_then_sums_as_before(void **state) {
    (void)state;
    for_each_variant(NULL, check_variant);
}

static void a_cancelled_run_stays_at_its_last_whole_step(void **state) {
    (void)state;
    regsum_plan *plan;
    regsum_system *system;
    double energy;
    assert_ok(regsum_plan_create(&plan, (regsum_kernel){3, 4, 0.01}));
    assert_ok(regsum_plan_set_threads(plan, 1));
    assert_ok(regsum_system_create(&system, plan, SOME, points, weights, NULL, NULL, 1));
    observer seen = {.caller = pthread_self(), .cancel = true};
    assert_ok(regsum_plan_set_progress(plan, observe, &seen));
    assert_int_equal(regsum_system_advance(system, 0.01, 5), REGSUM_ERROR_CANCELLED);
    assert_int_equal(regsum_system_singular_energy(system, &energy), REGSUM_ERROR_CANCELLED);
    assert_int_equal(regsum_system_steps(system), 0);
    assert_ok(regsum_system_state(system, sums.gradient, NULL));
    assert_memory_equal(sums.gradient, points, sizeof *points * SOME * MAX_DIM);
    regsum_system_destroy(system);
    regsum_plan_destroy(plan);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_variant_reports_stops_and_then_sums_as_before),
        cmocka_unit_test(a_cancelled_run_stays_at_its_last_whole_step),
    };
    return cmocka_run_group_tests(tests, shapes_setup, NULL);
}
