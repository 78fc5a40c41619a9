/* The adviser, on a made-up clock that counts sums, so that every search is repeatable. */
#include <string.h>

#include "advice/advice.h"
#include "support/test.h"

/* Two opposite charges. */
typedef struct {
    int dim;
    double x[6], v[6];
    double tolerance;
} pair;

static const pair oscillator = {2, {-0.25, 0, 0.25, 0}, {0, 0.001, 0, 0}, 0};

/* They coast until t = 5, and then nearly collide. */
static const pair late_pass = {3, {-5, 0, 0, 5, 0.01, 0}, {1, 0, 0, -1, 0, 0}, 0};

typedef struct {
    regsum_plan *plan;
    regsum_system *system;
} model;

static model open_model(const pair *p, int order, double eps) {
    model m;
    assert_ok(regsum_plan_create(&m.plan, (regsum_kernel){p->dim, order, eps}));
    assert_ok(regsum_plan_set_tolerance(m.plan, p->tolerance));
    assert_ok(regsum_system_create(&m.system, m.plan, 2, p->x, p->v, NULL, (double[]){1, -1}, 1));
    return m;
}

static void close_model(model m) {
    regsum_system_destroy(m.system);
    regsum_plan_destroy(m.plan);
}

static double usual_price(regsum_kernel kernel) {
    return 1e-6 * (1 + kernel.order / 8.0);
}

static double only_order_0_is_cheap(regsum_kernel kernel) {
    return kernel.order == 0 ? 1e-7 : 1e-5;
}

static double only_order_24_is_cheap(regsum_kernel kernel) {
    return kernel.order == 24 ? 1e-7 : 1e-5;
}

/* It must keep to the budget too. */
static regsum_advice advise(const pair *p, double time, double error, double budget,
                            rs_sum_price *price) {
    const model m = open_model(p, 0, 0);
    rs_pilots pilots = {.system = m.system, .time = time, .budget = budget, .price = price};
    regsum_advice advice;
    assert_ok(rs_advise(&pilots, error, &advice));
    assert_at_most(rs_pilots_elapsed(&pilots), budget);
    close_model(m);
    return advice;
}

/* The Hamiltonian error of the run, with its steps multiplied. */
static double follow(const pair *p, double time, const rs_run *run, double more_steps) {
    const model m = open_model(p, run->kernel.order, run->kernel.eps);
    const size_t steps = (size_t)(more_steps * (double)run->steps);
    double initial = 0, final = 0;
    assert_ok(regsum_system_singular_energy(m.system, &initial));
    assert_ok(regsum_system_set_integrator(m.system, run->integrator));
    assert_ok(regsum_system_advance(m.system, time / (double)steps, steps));
    assert_ok(regsum_system_energy(m.system, &final));
    close_model(m);
    return fabs(final / initial - 1);
}

static regsum_status status_of(const regsum_advice *advice, regsum_advice_choice choice) {
    return regsum_advice_settings(advice, choice, NULL, NULL, NULL);
}

static void test_advice_meets_the_error_and_not_by_luck(void **state) {
    (void)state;
    const double errors[] = {1e-4, 1e-6, 1e-8}, times[] = {8, -3, 8};
    for (int i = 0; i < 3; i++) {
        const regsum_advice advice = advise(&oscillator, times[i], errors[i], 2, usual_price);
        const rs_run *best = &advice.runs[REGSUM_ADVICE_BEST];
        assert_true(best->coverage == 1 && best->kernel.order > 0);
        assert_at_most(best->error, errors[i]);
        for (int tenths = 10; tenths <= 20; tenths++)
            assert_at_most(follow(&oscillator, times[i], best, tenths / 10.0), errors[i]);
        assert_true(follow(&oscillator, times[i], best, 0.25) > errors[i]);
    }
}

static void test_the_price_of_a_sum_decides(void **state) {
    (void)state;
    const regsum_advice advice = advise(&oscillator, 8, 1e-4, 5, only_order_24_is_cheap);
    const rs_run *best = &advice.runs[REGSUM_ADVICE_BEST];
    const rs_run *plain = &advice.runs[REGSUM_ADVICE_ORDER_0];
    assert_int_equal(best->kernel.order, 24);
    rs_splitting scheme;
    assert_true(rs_splitting_find(best->integrator, &scheme));
    assert_close(best->seconds, 1e-7 * scheme.stages * (double)best->steps, 1e-12);
    assert_int_equal(plain->kernel.order, 0);
    assert_at_most(follow(&oscillator, 8, plain, 1), 1e-4);
    assert_true(plain->seconds > best->seconds);

    const regsum_advice other = advise(&oscillator, 8, 1e-4, 5, only_order_0_is_cheap);
    best = &other.runs[REGSUM_ADVICE_BEST];
    plain = &other.runs[REGSUM_ADVICE_ORDER_0];
    assert_int_equal(best->kernel.order, 0);
    assert_true(plain->steps == best->steps && plain->seconds == best->seconds);
}

static void test_short_pilots_say_so_and_serve_a_steady_motion(void **state) {
    (void)state;
    const regsum_advice advice = advise(&oscillator, 2000, 1e-6, 0.2, usual_price);
    const rs_run *best = &advice.runs[REGSUM_ADVICE_BEST];
    assert_true(best->coverage > 0 && best->coverage < 0.5);
    assert_at_most(best->coverage * best->seconds, 0.2);
    assert_at_most(follow(&oscillator, 2000, best, 1), 1e-6);
}

/* Whatever the budget, advice fails only if its pilots stopped before the pass. */
static void test_a_late_pass_is_seen_or_said_to_be_unseen(void **state) {
    (void)state;
    int seen = 0, unseen = 0;
    for (int doublings = 0; doublings < 10; doublings++) {
        const regsum_advice advice =
            advise(&late_pass, 6, 1e-8, ldexp(1e-3, doublings), usual_price);
        const rs_run *best = &advice.runs[REGSUM_ADVICE_BEST];
        if (best->coverage < 5.0 / 6) {
            unseen++;
            continue;
        }
        seen++;
        assert_at_most(follow(&late_pass, 6, best, 1), fmax(1e-8, best->error));
    }
    assert_true(seen > 0 && unseen > 0);
}

/* The short pilots that order 0 can afford end before the first pass, but longer ones saw it. */
static void test_a_pass_once_seen_is_not_forgotten(void **state) {
    (void)state;
    const regsum_advice advice = advise(&oscillator, 2, 1e-6, 2, usual_price);
    const rs_run *plain = &advice.runs[REGSUM_ADVICE_ORDER_0];
    assert_at_most(follow(&oscillator, 2, plain, 1), 1e-6);
}

static double best_that_can_be_reached(const pair *p, double error) {
    const regsum_advice advice = advise(p, 8, error, 1, usual_price);
    double reached = 0;
    assert_int_equal(regsum_advice_forecast(&advice, REGSUM_ADVICE_BEST, NULL, &reached, NULL),
                     REGSUM_ERROR_ACCURACY);
    assert_int_equal(status_of(&advice, REGSUM_ADVICE_ORDER_0), REGSUM_ERROR_ACCURACY);
    assert_at_most(follow(p, 8, &advice.runs[REGSUM_ADVICE_BEST], 1), reached * (1 + 1e-9));
    return reached;
}

static void test_an_error_out_of_reach_gives_the_best_within_it(void **state) {
    (void)state;
    assert_at_most(best_that_can_be_reached(&oscillator, 1e-20), 1e-13);

    pair approximate = oscillator;
    approximate.tolerance = 1e-6;
    assert_close(best_that_can_be_reached(&approximate, 1e-9), 4e-6, 0.01);
}

/* No eps has a modelling error to speak of. */
static void test_one_body_takes_one_step(void **state) {
    (void)state;
    regsum_plan *plan = NULL;
    regsum_system *system = NULL;
    assert_ok(regsum_plan_create(&plan, (regsum_kernel){1, 4, 0.1}));
    assert_ok(regsum_system_create(&system, plan, 1, (double[]){0}, (double[]){1}, NULL, NULL, 1));
    regsum_advice *advice = NULL;
    assert_ok(regsum_advise(&advice, system, 5, 1e-9, 30, NULL, NULL));
    regsum_kernel kernel;
    const char *integrator = NULL;
    size_t steps = 0;
    assert_ok(regsum_advice_settings(advice, REGSUM_ADVICE_BEST, &kernel, &integrator, &steps));
    assert_true(kernel.dim == 1 && kernel.order == 0 && kernel.eps == 0 && steps == 1);
    assert_string_equal(integrator, "leapfrog");
    assert_int_equal(status_of(advice, 2), REGSUM_ERROR_GOAL);
    regsum_advice_destroy(advice);
    regsum_system_destroy(system);

    assert_ok(regsum_system_create(&system, plan, 1, (double[]){0}, NULL, NULL, NULL, 1));
    assert_int_equal(regsum_advise(&advice, system, 5, 1e-9, 30, NULL, NULL), REGSUM_ERROR_ENERGY);
    assert_null(advice);
    regsum_system_destroy(system);
    regsum_plan_destroy(plan);
}

static int cancel_in_the_end(void *calls_left, double fraction, const char *activity) {
    assert_true(fraction >= 0 && fraction <= 1 && strlen(activity) > 0);
    return --*(int *)calls_left <= 0;
}

static void test_cancelling_and_bad_requests_leave_the_system_alone(void **state) {
    (void)state;
    const model m = open_model(&oscillator, 3, 0.5);
    regsum_advice *advice = NULL;
    for (int calls = 1; calls < 30; calls++) {
        int left = calls;
        assert_int_equal(regsum_advise(&advice, m.system, 8, 1e-6, 30, cancel_in_the_end, &left),
                         REGSUM_ERROR_CANCELLED);
        assert_true(left == 0 && !advice);
    }
    const double bad[][3] = {{0, 1, 1}, {NAN, 1, 1}, {INFINITY, 1, 1},
                             {1, 0, 1}, {1, -1, 1},  {1, NAN, 1},
                             {1, 1, 0}, {1, 1, NAN}, {1, 1, INFINITY}};
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++)
        assert_int_equal(
            regsum_advise(&advice, m.system, bad[i][0], bad[i][1], bad[i][2], NULL, NULL),
            REGSUM_ERROR_GOAL);
    assert_int_equal(regsum_advise(&advice, m.system, 8, 1e-6, 1e-12, NULL, NULL),
                     REGSUM_ERROR_BUDGET);
    assert_int_equal(regsum_advise(NULL, m.system, 1, 1, 1, NULL, NULL), REGSUM_ERROR_NULL);
    assert_int_equal(regsum_advise(&advice, NULL, 1, 1, 1, NULL, NULL), REGSUM_ERROR_NULL);
    assert_int_equal(status_of(NULL, REGSUM_ADVICE_BEST), REGSUM_ERROR_NULL);

    double x[4];
    assert_ok(regsum_system_state(m.system, x, NULL));
    assert_memory_equal(x, oscillator.x, sizeof x);
    assert_string_equal(regsum_plan_variant(m.plan), "auto");

    assert_ok(regsum_system_set_weights(m.system, (double[]){0, 1, 2, 0}));
    assert_int_equal(regsum_advise(&advice, m.system, 1, 1, 1, NULL, NULL), REGSUM_ERROR_ENERGY);

    regsum_system *vortices = NULL;
    assert_ok(regsum_system_create_vortices(&vortices, m.plan, 2, x, (double[]){1, 1}, NULL));
    assert_int_equal(regsum_advise(&advice, vortices, 1, 1, 1, NULL, NULL), REGSUM_ERROR_VORTICES);
    regsum_system_destroy(vortices);
    close_model(m);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_advice_meets_the_error_and_not_by_luck),
        cmocka_unit_test(test_the_price_of_a_sum_decides),
        cmocka_unit_test(test_short_pilots_say_so_and_serve_a_steady_motion),
        cmocka_unit_test(test_a_late_pass_is_seen_or_said_to_be_unseen),
        cmocka_unit_test(test_a_pass_once_seen_is_not_forgotten),
        cmocka_unit_test(test_an_error_out_of_reach_gives_the_best_within_it),
        cmocka_unit_test(test_one_body_takes_one_step),
        cmocka_unit_test(test_cancelling_and_bad_requests_leave_the_system_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
