/* Systems: conservation, tracers, dense weights and bad input. */
#include <stdlib.h>

#include "support/test.h"
#include "variants/variants.h"

enum { COUNT = 21 };

typedef struct {
    regsum_plan *plan;
    double x[3 * COUNT], v[3 * COUNT], m[COUNT], q[COUNT];
} particles;

static particles particles_create(int dim) {
    unsigned short seed[3] = {1, 2, 3};
    particles made;
    for (int i = 0; i < 3 * COUNT; i++) {
        made.x[i] = 2 * erand48(seed) - 1;
        made.v[i] = erand48(seed) - 0.5;
        made.m[i / 3] = 0.5 + erand48(seed);
        made.q[i / 3] = 2 * erand48(seed) - 1;
    }
    assert_ok(regsum_plan_create(&made.plan, (regsum_kernel){dim, 4, 0.4}));
    return made;
}

static regsum_system *system_of(const particles *made, size_t count) {
    regsum_system *system;
    assert_ok(
        regsum_system_create(&system, made->plan, count, made->x, made->v, made->m, made->q, 1.5));
    return system;
}

/* Advances the system to time 0.5, checks what it must conserve, and destroys it. */
static void run_conserving(regsum_system *system, double *x) {
    double energy[2], momenta[2][6];
    for (int end = 0; end < 2; end++) {
        assert_ok(regsum_system_advance(system, 0.002, end ? 250 : 0));
        assert_ok(regsum_system_energy(system, &energy[end]));
        assert_ok(regsum_system_momenta(system, momenta[end], momenta[end] + 3));
    }
    assert_close(energy[1], energy[0], 1e-8);
    for (int i = 0; i < 6; i++)
        assert_at_most(fabs(momenta[1][i] - momenta[0][i]), 1e-13);
    assert_ok(regsum_system_state(system, x, NULL));
    regsum_system_destroy(system);
}

static void every_exact_variant_conserves_and_agrees(void **state) {
    (void)state;
    for (int dim = 1; dim <= 3; dim++) {
        const particles made = particles_create(dim);
        double expected[3 * COUNT], x[3 * COUNT];
        run_conserving(system_of(&made, COUNT), expected);
        for (size_t row = 0; row < rs_variant_count(); row++) {
            if (regsum_plan_set_variant(made.plan, rs_variant_at(row)->name) != REGSUM_OK)
                continue;
            run_conserving(system_of(&made, COUNT), x);
            assert_string_equal(regsum_plan_variant(made.plan), rs_variant_at(row)->name);
            for (int i = 0; i < dim * COUNT; i++)
                assert_at_most(fabs(x[i] - expected[i]), 1e-13);
        }
        regsum_plan_destroy(made.plan);
    }
}

static void two_bodies_have_the_textbook_invariants(void **state) {
    (void)state;
    const double x[] = {1, 0, 0, -1, 0, 0}, v[] = {0, 2, 0, 0, 0, 1}, m[] = {3, 5};
    regsum_plan *plan;
    regsum_system *system;
    double energy, singular, momentum[3], angular[3];
    assert_ok(regsum_plan_create(&plan, (regsum_kernel){3, 0, 1.5}));
    assert_ok(regsum_system_create(&system, plan, 2, x, v, m, NULL, regsum_gravity_coupling(3, 2)));
    assert_ok(regsum_system_energy(system, &energy));
    assert_ok(regsum_system_singular_energy(system, &singular));
    assert_ok(regsum_system_momenta(system, momentum, angular));
    assert_close(energy, 8.5 - 30 / 2.5, 1e-14);
    assert_close(singular, 8.5 - 30 / 2.0, 1e-14);
    assert_true(momentum[0] == 0 && momentum[1] == 6 && momentum[2] == 5);
    assert_true(angular[0] == 0 && angular[1] == 5 && angular[2] == 6);
    regsum_system_destroy(system);
    regsum_plan_destroy(plan);
}

static void tracers_move_like_light_bodies_and_pull_nothing(void **state) {
    (void)state;
    particles made = particles_create(3);
    double alone[3 * COUNT], traced[3 * COUNT], light[3 * COUNT];
    run_conserving(system_of(&made, COUNT - 1), alone);
    made.m[COUNT - 1] = made.q[COUNT - 1] = 0;
    run_conserving(system_of(&made, COUNT), traced);
    assert_memory_equal(traced, alone, sizeof(double[COUNT - 1][3]));

    for (int j = 0; j < COUNT; j += 4)
        made.m[j] = made.q[j] = 0;
    run_conserving(system_of(&made, COUNT), traced);
    for (int j = 0; j < COUNT; j += 4)
        made.m[j] = made.q[j] = 1e-30;
    run_conserving(system_of(&made, COUNT), light);
    for (int i = 0; i < 3 * COUNT; i++)
        assert_at_most(fabs(traced[i] - light[i]), 1e-13);
    regsum_plan_destroy(made.plan);
}

static void weights_replace_the_products_of_charges(void **state) {
    (void)state;
    const particles made = particles_create(2);
    double weights[COUNT][COUNT], expected[2 * COUNT], x[2 * COUNT];
    for (int j = 0; j < COUNT; j++)
        for (int k = 0; k < COUNT; k++)
            weights[j][k] = j == k ? NAN : made.q[j] * made.q[k];
    run_conserving(system_of(&made, COUNT), expected);
    regsum_system *system = system_of(&made, COUNT);
    assert_ok(regsum_system_set_weights(system, weights[0]));
    run_conserving(system, x);
    for (int i = 0; i < 2 * COUNT; i++)
        assert_at_most(fabs(x[i] - expected[i]), 1e-13);

    weights[0][1] = weights[1][0] = 3; /* no longer a product */
    system = system_of(&made, COUNT);
    assert_ok(regsum_system_set_weights(system, weights[0]));
    weights[0][1] = INFINITY;
    assert_int_equal(regsum_system_set_weights(system, weights[0]), REGSUM_ERROR_WEIGHT);
    run_conserving(system, x);
    assert_true(fabs(x[0] - expected[0]) > 1e-3);
    regsum_plan_destroy(made.plan);
}

static void divergence_leaves_the_last_whole_step(void **state) {
    (void)state;
    regsum_plan *plan;
    regsum_system *system;
    double x = 0, v = 1e99;
    assert_ok(regsum_plan_create(&plan, (regsum_kernel){1, 0, 0}));
    assert_ok(regsum_system_create(&system, plan, 1, &x, &v, NULL, NULL, 1));
    assert_int_equal(regsum_system_advance(system, 3, 10), REGSUM_ERROR_DIVERGED);
    assert_int_equal(regsum_system_steps(system), 3);
    assert_ok(regsum_system_state(system, &x, NULL));
    assert_close(x, 9e99, 1e-15);
    regsum_system_destroy(system);
    regsum_plan_destroy(plan);
}

static void bad_input_is_refused_by_name(void **state) {
    (void)state;
    particles made = particles_create(3);
    double coupling = 1;
    const struct {
        double *place, value;
        regsum_status status;
    } faults[] = {
        {&made.x[5], NAN, REGSUM_ERROR_POSITION}, {&made.v[5], INFINITY, REGSUM_ERROR_VELOCITY},
        {&made.m[5], -1, REGSUM_ERROR_MASS},      {&made.m[5], 0, REGSUM_ERROR_MASS},
        {&made.q[5], NAN, REGSUM_ERROR_WEIGHT},   {&coupling, NAN, REGSUM_ERROR_COUPLING},
    };
    regsum_system *system;
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) {
        const double good = *faults[i].place;
        *faults[i].place = faults[i].value;
        assert_int_equal(regsum_system_create(&system, made.plan, COUNT, made.x, made.v, made.m,
                                              made.q, coupling),
                         faults[i].status);
        assert_null(system);
        *faults[i].place = good;
    }
    system = system_of(&made, 0);
    assert_int_equal(regsum_system_set_integrator(system, "euler"), REGSUM_ERROR_INTEGRATOR);
    assert_int_equal(regsum_system_advance(system, NAN, 1), REGSUM_ERROR_STEP);
    assert_ok(regsum_system_advance(system, 0.1, 1));
    regsum_system_destroy(system);
    regsum_plan_destroy(made.plan);
}

/* Two unit masses that start at rest, 1 apart. In 2D all their energies are then 0. A short fall is
 * run back to there. */
static regsum_status verdict_on_a_fall(regsum_kernel kernel, double time, const double *weights) {
    double x[6] = {0}, initial = 0;
    x[kernel.dim] = 1;
    regsum_plan *plan = NULL;
    regsum_system *system = NULL;
    assert_ok(regsum_plan_create(&plan, kernel));
    assert_ok(regsum_system_create(&system, plan, 2, x, NULL, NULL, NULL,
                                   regsum_gravity_coupling(kernel.dim, 1)));
    if (weights)
        assert_ok(regsum_system_set_weights(system, weights));
    assert_ok(regsum_system_energy(system, &initial));
    assert_ok(regsum_system_advance(system, time / 100, 100));
    if (time < 1)
        assert_ok(regsum_system_advance(system, -time / 10, 10));
    const regsum_status verdict = regsum_system_check_energy(system, initial);
    regsum_system_destroy(system);
    regsum_plan_destroy(plan);
    return verdict;
}

static void only_an_unresolved_pass_counts_as_blowing_up(void **state) {
    (void)state;
    assert_int_equal(verdict_on_a_fall((regsum_kernel){3, 0, 0}, 2, NULL), REGSUM_ERROR_BLOWN_UP);
    assert_int_equal(verdict_on_a_fall((regsum_kernel){2, 0, 0}, 2, NULL), REGSUM_ERROR_BLOWN_UP);
    assert_ok(verdict_on_a_fall((regsum_kernel){3, 0, 0.3}, 2, NULL));
    assert_ok(verdict_on_a_fall((regsum_kernel){2, 0, 0}, 0.5, NULL));
    assert_ok(verdict_on_a_fall((regsum_kernel){3, 0, 0.3}, 2, (double[]){0, 1, -3, 0}));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_an_unresolved_pass_counts_as_blowing_up),
        cmocka_unit_test(every_exact_variant_conserves_and_agrees),
        cmocka_unit_test(two_bodies_have_the_textbook_invariants),
        cmocka_unit_test(tracers_move_like_light_bodies_and_pull_nothing),
        cmocka_unit_test(weights_replace_the_products_of_charges),
        cmocka_unit_test(divergence_leaves_the_last_whole_step),
        cmocka_unit_test(bad_input_is_refused_by_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
