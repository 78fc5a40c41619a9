/* Vortex motion, against solutions that are known. */
#include <stdlib.h>

#include "support/test.h"

enum { MOST = 4000 };

typedef struct {
    regsum_plan *plan;
    regsum_system *system;
} flow;

/* What a test starts from, and what it finds. */
static double x[3 * MOST], v[3 * MOST], circulation[MOST];
static int filament[MOST];

static flow flow_create(regsum_kernel kernel, size_t count) {
    flow made;
    assert_ok(regsum_plan_create(&made.plan, kernel));
    assert_ok(
        regsum_system_create_vortices(&made.system, made.plan, count, x, circulation, filament));
    return made;
}

static void flow_finish(flow made) {
    assert_ok(regsum_system_state(made.system, x, v));
    regsum_system_destroy(made.system);
    regsum_plan_destroy(made.plan);
}

static double energy_of(flow made) {
    double energy = 0;
    assert_ok(regsum_system_energy(made.system, &energy));
    return energy;
}

/* Nodes `first` on are a circle about the z axis, anticlockwise and of circulation 1. */
static void circle(size_t dim, size_t first, size_t nodes, double radius, double height) {
    for (size_t j = 0; j < nodes; j++) {
        const double angle = 2 * M_PI * (double)j / (double)nodes;
        const double point[] = {radius * cos(angle), radius * sin(angle), height};
        for (size_t a = 0; a < dim; a++)
            x[(first + j) * dim + a] = point[a];
        circulation[first + j] = 1;
        filament[first + j] = (int)first;
    }
}

static double polygon_error(const char *integrator, size_t steps) {
    const double rate = 0.477312041976314, time = 3;
    circle(2, 0, 7, 1, 0);
    const flow made = flow_create((regsum_kernel){2, 3, 0.4}, 7);
    assert_ok(regsum_system_set_integrator(made.system, integrator));
    assert_ok(regsum_system_advance(made.system, time / (double)steps, steps));
    flow_finish(made);
    return hypot(x[0] - cos(rate * time), x[1] - sin(rate * time));
}

static void a_polygon_turns_at_its_rate_to_fourth_order(void **state) {
    (void)state;
    const char *const integrators[] = {"gauss-legendre", "runge-kutta"};
    for (size_t i = 0; i < 2; i++) {
        const double ratio = polygon_error(integrators[i], 64) / polygon_error(integrators[i], 128);
        assert_close(log2(ratio), 4, 0.02);
        assert_at_most(polygon_error(integrators[i], 1000), 1e-12);
        assert_close(hypot(v[0], v[1]), 0.477312041976314, 1e-12);
    }
}

static void a_ring_moves_at_its_speed(void **state) {
    (void)state;
    const struct {
        int order;
        double speed;
    } rings[] = {{0, 0.452359}, {1, 0.492155}, {4, 0.535260}};
    for (size_t i = 0; i < 3; i++) {
        circle(3, 0, MOST, 1, 0);
        flow_finish(flow_create((regsum_kernel){3, rings[i].order, 0.01}, MOST));
        assert_close(v[2], rings[i].speed, 2e-6);
    }
    circle(3, 0, 64, 1, 0);
    const flow made = flow_create((regsum_kernel){3, 1, 0.3}, 64);
    double impulse[3];
    assert_ok(regsum_system_advance(made.system, 0.1, 5));
    assert_ok(regsum_system_momenta(made.system, impulse, NULL));
    flow_finish(made);
    assert_close(x[2], 0.5 * v[2], 1e-13);
    assert_close(impulse[2], M_PI, 1e-10);
}

/* On the axis the sum over a circle's nodes is exact, so all the error is the tangents'. */
static double speed_error_at_the_centre(size_t nodes) {
    circle(3, 0, nodes, 1, 0);
    circle(3, nodes, 1, 0, 0);
    circulation[nodes] = 0;
    flow_finish(flow_create((regsum_kernel){3, 0, 0}, nodes + 1));
    return fabs(v[3 * nodes + 2] - 0.5);
}

static void tangents_are_of_eighth_order(void **state) {
    (void)state;
    assert_close(log2(speed_error_at_the_centre(32) / speed_error_at_the_centre(64)), 8, 0.01);
}

static void two_rings_keep_their_energy_and_impulses(void **state) {
    (void)state;
    enum { NODES = 64 };
    circle(3, 0, NODES, 1, 0);
    circle(3, NODES, NODES, 0.8, 0.5);
    for (size_t j = 0; j < NODES; j++)
        x[3 * j] += 0.1;
    const flow made = flow_create((regsum_kernel){3, 1, 0.3}, 2 * NODES);
    double before[6], after[6];
    const double energy = energy_of(made);
    assert_ok(regsum_system_momenta(made.system, before, before + 3));
    assert_ok(regsum_system_advance(made.system, 0.05, 20));
    assert_ok(regsum_system_momenta(made.system, after, after + 3));
    assert_close(energy_of(made), energy, 1e-7);
    assert_close(before[4], -0.1 * M_PI, 1e-10);
    for (int i = 0; i < 6; i++)
        assert_at_most(fabs(after[i] - before[i]), 1e-7);
    assert_int_equal(regsum_system_singular_energy(made.system, after), REGSUM_ERROR_VORTICES);
    flow_finish(made);
    assert_at_most(0.05, fabs(x[3 * NODES] - 0.8));
}

static void scatter_blobs(void) {
    const double blobs[][3] = {{0, 0, 1}, {1, 0, 0.7}, {0.2, 0.9, 1.3}, {3, 1, 0}};
    for (size_t j = 0; j < 4; j++) {
        x[2 * j] = blobs[j][0];
        x[2 * j + 1] = blobs[j][1];
        circulation[j] = blobs[j][2];
    }
}

/* The largest error in H over the last of ten stretches of 1000 steps, over that of the first. */
static double growth_of_error(const char *integrator, double *impulse_error) {
    scatter_blobs();
    const flow made = flow_create((regsum_kernel){2, 2, 0.2}, 3);
    assert_ok(regsum_system_set_integrator(made.system, integrator));
    const double energy = energy_of(made);
    double worst[10] = {0}, before[3], after[3];
    assert_ok(regsum_system_momenta(made.system, NULL, before));
    for (size_t step = 0; step < 10000; step++) {
        assert_ok(regsum_system_advance(made.system, 0.2, 1));
        worst[step / 1000] = fmax(worst[step / 1000], fabs(energy_of(made) - energy));
    }
    assert_ok(regsum_system_momenta(made.system, NULL, after));
    assert_close(before[2], -(0.7 + 1.3 * 0.85) / 2, 1e-15);
    *impulse_error = fabs(after[2] - before[2]);
    flow_finish(made);
    return worst[9] / worst[0];
}

static void gauss_legendre_does_not_drift_where_runge_kutta_does(void **state) {
    (void)state;
    double impulse_error = 0;
    assert_at_most(growth_of_error("gauss-legendre", &impulse_error), 1.01);
    assert_at_most(impulse_error, 1e-14);
    assert_at_most(5, growth_of_error("runge-kutta", &impulse_error));
}

static void a_tracer_follows_the_flow_and_leaves_it_alone(void **state) {
    (void)state;
    x[0] = x[1] = x[3] = circulation[1] = 0;
    x[2] = circulation[0] = 1;
    const flow made = flow_create((regsum_kernel){2, 0, 0}, 2);
    assert_ok(regsum_system_advance(made.system, M_PI * M_PI / 200, 200));
    flow_finish(made);
    assert_true(x[0] == 0 && x[1] == 0);
    assert_at_most(hypot(x[2], x[3] - 1), 1e-10);
}

static void a_step_that_is_too_long_is_not_taken(void **state) {
    (void)state;
    scatter_blobs();
    const flow made = flow_create((regsum_kernel){2, 2, 0.01}, 4);
    assert_int_equal(regsum_system_advance(made.system, 50, 3), REGSUM_ERROR_CONVERGENCE);
    assert_int_equal(regsum_system_steps(made.system), 0);
    assert_int_equal(regsum_system_set_integrator(made.system, "leapfrog"),
                     REGSUM_ERROR_INTEGRATOR);
    assert_int_equal(regsum_system_set_weights(made.system, v), REGSUM_ERROR_VORTICES);
    flow_finish(made);
    assert_true(x[2] == 1 && x[3] == 0);
}

static void assert_refused(int dim, size_t count, const double *strength, regsum_status status) {
    flow made;
    assert_ok(regsum_plan_create(&made.plan, (regsum_kernel){dim, 0, 0.1}));
    assert_int_equal(
        regsum_system_create_vortices(&made.system, made.plan, count, x, strength, filament),
        status);
    assert_null(made.system);
    regsum_plan_destroy(made.plan);
}

static void bad_vortices_are_refused(void **state) {
    (void)state;
    circle(3, 0, 8, 1, 0);
    assert_refused(1, 8, circulation, REGSUM_ERROR_DIMENSION);
    assert_refused(2, 8, NULL, REGSUM_ERROR_NULL);
    assert_refused(3, 2, circulation, REGSUM_ERROR_FILAMENT);
    circulation[3] = 2;
    assert_refused(3, 8, circulation, REGSUM_ERROR_FILAMENT);
    circulation[3] = NAN;
    assert_refused(2, 8, circulation, REGSUM_ERROR_WEIGHT);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_polygon_turns_at_its_rate_to_fourth_order),
        cmocka_unit_test(a_ring_moves_at_its_speed),
        cmocka_unit_test(tangents_are_of_eighth_order),
        cmocka_unit_test(two_rings_keep_their_energy_and_impulses),
        cmocka_unit_test(gauss_legendre_does_not_drift_where_runge_kutta_does),
        cmocka_unit_test(a_tracer_follows_the_flow_and_leaves_it_alone),
        cmocka_unit_test(a_step_that_is_too_long_is_not_taken),
        cmocka_unit_test(bad_vortices_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
