/* The splitting schemes, against a Kepler orbit whose solution is known. */
#include "dynamics/splitting.h"
#include "support/test.h"

typedef struct {
    regsum_plan *plan;
    regsum_system *system;
} orbit;

/* Two half masses at the far end of an orbit of eccentricity 0.3, semi-major axis 1 and period
 * 2 pi. */
static const double eccentricity = 0.3;

static orbit orbit_create(const char *integrator) {
    const double far = (1 + eccentricity) / 2;
    const double speed = sqrt((1 - eccentricity) / (1 + eccentricity)) / 2;
    const double x[] = {far, 0, 0, -far, 0, 0}, v[] = {0, speed, 0, 0, -speed, 0}, m[] = {0.5, 0.5};
    orbit made;
    assert_ok(regsum_plan_create(&made.plan, (regsum_kernel){3, 0, 0}));
    assert_ok(regsum_system_create(&made.system, made.plan, 2, x, v, m, NULL,
                                   regsum_gravity_coupling(3, 1)));
    if (integrator)
        assert_ok(regsum_system_set_integrator(made.system, integrator));
    return made;
}

static void orbit_destroy(orbit made) {
    regsum_system_destroy(made.system);
    regsum_plan_destroy(made.plan);
}

static double distance_from_start(orbit made) {
    double x[6];
    assert_ok(regsum_system_state(made.system, x, NULL));
    return hypot(x[0] - (1 + eccentricity) / 2, x[1]);
}

static double period_error(const char *integrator, size_t steps) {
    const orbit made = orbit_create(integrator);
    assert_ok(regsum_system_advance(made.system, 2 * M_PI / (double)steps, steps));
    const double error = distance_from_start(made);
    orbit_destroy(made);
    return error;
}

static void each_scheme_converges_at_its_order(void **state) {
    (void)state;
    unsigned orders_seen = 0;
    for (size_t i = 0; regsum_integrator_name(i); i++) {
        rs_splitting scheme;
        assert_true(rs_splitting_find(regsum_integrator_name(i), &scheme));
        const size_t steps = scheme.order == 8 ? 32 : 128;
        const double order =
            log2(period_error(scheme.name, steps) / period_error(scheme.name, 2 * steps));
        print_message("%-12s order %.3f\n", scheme.name, order);
        assert_at_most(fabs(order - scheme.order), 0.15);
        orders_seen |= 1U << scheme.order;
    }
    assert_int_equal(orders_seen, 1 << 2 | 1 << 4 | 1 << 6 | 1 << 8);
}

static void drifts_and_kicks_each_add_up_to_one_step(void **state) {
    (void)state;
    for (size_t i = 0; regsum_integrator_name(i); i++) {
        rs_splitting scheme;
        assert_true(rs_splitting_find(regsum_integrator_name(i), &scheme));
        long double drifts = scheme.drift[scheme.stages], kicks = 0;
        for (int stage = 0; stage < scheme.stages; stage++) {
            drifts += scheme.drift[stage];
            kicks += scheme.kick[stage];
        }
        assert_close((double)drifts, 1.0, 5e-16);
        assert_close((double)kicks, 1.0, 5e-16);
    }
}

static void the_default_is_forest_ruth(void **state) {
    (void)state;
    assert_true(period_error(NULL, 50) == period_error("forest-ruth", 50));
}

static void the_optimized_scheme_wins_at_equal_cost(void **state) {
    (void)state;
    assert_at_most(period_error("pefrl", 300), period_error("forest-ruth", 400) / 10);
}

static void negative_time_retraces_the_orbit(void **state) {
    (void)state;
    for (size_t i = 0; regsum_integrator_name(i); i++) {
        const orbit made = orbit_create(regsum_integrator_name(i));
        assert_ok(regsum_system_advance(made.system, 0.1, 30));
        assert_true(distance_from_start(made) > 0.5);
        assert_ok(regsum_system_advance(made.system, -0.1, 30));
        assert_at_most(distance_from_start(made), 1e-14);
        orbit_destroy(made);
    }
}

static void splitting_the_steps_changes_no_bit(void **state) {
    (void)state;
    const orbit whole = orbit_create(NULL), parts = orbit_create(NULL);
    assert_ok(regsum_system_advance(whole.system, 0.05, 55));
    for (size_t steps = 0; steps <= 10; steps++) {
        double energy;
        assert_ok(regsum_system_advance(parts.system, 0.05, steps));
        assert_ok(regsum_system_energy(parts.system, &energy));
    }
    double expected[12], found[12];
    assert_ok(regsum_system_state(whole.system, expected, expected + 6));
    assert_ok(regsum_system_state(parts.system, found, found + 6));
    assert_memory_equal(found, expected, sizeof expected);
    assert_int_equal(regsum_system_steps(parts.system), 55);
    orbit_destroy(whole);
    orbit_destroy(parts);
}

/* In 1D the force is constant. Each increment here is far below an ulp of what it is added to. */
static void increments_below_an_ulp_accumulate(void **state) {
    (void)state;
    regsum_plan *plan;
    regsum_system *system;
    double x[] = {1, -1}, v[] = {1, 1};
    assert_ok(regsum_plan_create(&plan, (regsum_kernel){1, 0, 0}));
    assert_ok(regsum_system_create(&system, plan, 2, x, v, NULL, NULL, 2));
    assert_ok(regsum_system_advance(system, 1e-18, 100000));
    assert_ok(regsum_system_state(system, x, v));
    assert_close(x[0], 1 + 1e-13, 2.3e-16);
    assert_close(v[0], 1 + 1e-13, 2.3e-16);
    regsum_system_destroy(system);
    regsum_plan_destroy(plan);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_scheme_converges_at_its_order),
        cmocka_unit_test(drifts_and_kicks_each_add_up_to_one_step),
        cmocka_unit_test(the_default_is_forest_ruth),
        cmocka_unit_test(the_optimized_scheme_wins_at_equal_cost),
        cmocka_unit_test(negative_time_retraces_the_orbit),
        cmocka_unit_test(splitting_the_steps_changes_no_bit),
        cmocka_unit_test(increments_below_an_ulp_accumulate),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
