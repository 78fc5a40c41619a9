/* Systems in a box, with screening, and with a width for each particle. */
#include <stdlib.h>
#include <string.h>

#include "dynamics/vortices.h"
#include "support/test.h"

enum { MOST = 32 };

/* Positions, widths and all are filled in before it is opened. It is of particles if m[0] > 0. */
typedef struct {
    rs_physics physics;
    size_t count;
    double x[3 * MOST], v[3 * MOST], m[MOST], q[MOST], widths[MOST];
    regsum_plan *plan;
    regsum_system *system;
} model;

static model opened(model made) {
    assert_ok(rs_plan_create_for(&made.plan, &made.physics));
    assert_ok(made.m[0] > 0 ? regsum_system_create(&made.system, made.plan, made.count, made.x,
                                                   made.v, made.m, made.q, 1)
                            : regsum_system_create_vortices(&made.system, made.plan, made.count,
                                                            made.x, made.q, NULL));
    if (made.widths[0] > 0)
        assert_ok(regsum_system_set_widths(made.system, made.widths));
    return made;
}

static void close_model(const model *made) {
    regsum_system_destroy(made->system);
    regsum_plan_destroy(made->plan);
}

/* Opens the model, and gives it back closed, with its later positions and velocities. */
static model advanced(model made, double dt, size_t steps) {
    made = opened(made);
    assert_ok(regsum_system_advance(made.system, dt, steps));
    assert_ok(regsum_system_state(made.system, made.x, made.v));
    close_model(&made);
    return made;
}

static double energy_of(model made) {
    double energy;
    made = opened(made);
    assert_ok(regsum_system_energy(made.system, &energy));
    close_model(&made);
    return energy;
}

/* Four unequal charges, which are not neutral, and a tracer among them. */
static model charges(rs_physics physics, bool widths) {
    model made = {.physics = physics, .count = 5, .m = {1, 2, 0, 1, 3}, .q = {1, -1, 0, 2, -0.5}};
    unsigned short seed[3] = {(unsigned short)seeded(7)};
    for (size_t i = 0; i < 3 * made.count; i++) {
        made.x[i] = erand48(seed);
        made.v[i] = 8 * erand48(seed) - 4;
        made.widths[i / 3] = widths ? 0.3 + erand48(seed) / 4 : 0;
    }
    return made;
}

static void assert_conserved(model made) {
    double before, after, p_before[3], p_after[3];
    made = opened(made);
    assert_ok(regsum_system_set_integrator(made.system, "pefrl"));
    assert_ok(regsum_system_energy(made.system, &before));
    assert_ok(regsum_system_momenta(made.system, p_before, NULL));
    assert_ok(regsum_system_advance(made.system, 0.002, 60));
    assert_ok(regsum_system_energy(made.system, &after));
    assert_ok(regsum_system_momenta(made.system, p_after, NULL));
    assert_at_most(fabs(after - before), 1e-7);
    for (int a = 0; a < 3; a++)
        assert_at_most(fabs(p_after[a] - p_before[a]), 1e-13);
    assert_ok(regsum_system_check_energy(made.system, before));
    close_model(&made);
}

static void energy_and_momentum_are_conserved(void **state) {
    (void)state;
    for (int dim = 1; dim <= 3; dim++) {
        const regsum_kernel kernel = {dim, 2, 0.4};
        const rs_physics box = {kernel, 0, {1, dim > 1 ? 1.25 : 0, dim > 2 ? 1.5 : 0}};
        assert_conserved(charges(box, false));
        assert_conserved(charges((rs_physics){kernel, 0, {1}}, true));
        assert_conserved(charges((rs_physics){kernel, 2, {1}}, false));
        assert_conserved(charges((rs_physics){kernel, 2, {0}}, false));
        assert_conserved(charges((rs_physics){kernel, 0, {0}}, true));
    }
}

static void a_charge_has_the_energy_of_its_own_images_and_leaves_the_box(void **state) {
    (void)state;
    const model one = {{{3, 0, 0}, 0, {1, 1, 1}}, 1, .v = {3}, .m = {2}, .q = {1}};
    assert_close(energy_of(one) - 9, -2.837297479480619 / (8 * M_PI), 1e-13);
    assert_close(advanced(one, 0.5, 4).x[0], 6, 1e-15);
}

/* The pairs' widths are 0.2, so the check values of docs/mathematics.md hold. */
static void a_pair_has_the_energy_of_its_kernel(void **state) {
    (void)state;
    model pair = {{{3, 4, 0.2}, 2, {0}}, 2, .x = {0.3}, .m = {1, 1}, .q = {1, 1}};
    assert_close(energy_of(pair), 0.145373328166646, 1e-13);

    double expected, singular;
    assert_ok(regsum_kernel_at(pair.physics.kernel, 0.3, &expected, NULL, NULL));
    pair.physics = rs_free_space((regsum_kernel){3, 4, 0});
    memcpy(pair.widths, (double[]){0.04, 0.28}, 2 * sizeof(double));
    assert_close(energy_of(pair), expected, 1e-14);
    pair = opened(pair);
    assert_ok(regsum_system_singular_energy(pair.system, &singular));
    assert_close(singular, 1 / (4 * M_PI * 0.3), 1e-14);
    assert_ok(regsum_system_set_widths(pair.system, NULL));
    assert_ok(regsum_system_energy(pair.system, &expected));
    assert_true(expected == singular);
    close_model(&pair);
}

static void a_tracer_has_a_width_of_its_own(void **state) {
    (void)state;
    const model start = charges(rs_free_space((regsum_kernel){3, 2, 0}), true);
    model light = start;
    light.m[2] = light.q[2] = 1e-30;
    const model traced = advanced(start, 0.01, 10);
    light = advanced(light, 0.01, 10);
    for (size_t i = 0; i < 3 * start.count; i++)
        assert_at_most(fabs(traced.v[i] - light.v[i]), 1e-14);
}

static void the_eps_for_a_modelling_error_gives_that_error(void **state) {
    (void)state;
    const rs_physics kinds[] = {{{1, 2, 0}, 0, {1}}, {{2, 2, 0}, 3, {0}}, {{3, 2, 0}, 1, {1, 1}}};
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
        model made = opened(charges(kinds[i], false));
        const double singular = energy_of(made);
        assert_ok(regsum_eps_for_modelling_error(made.system, 1e-5, &made.physics.kernel.eps));
        assert_close(fabs(energy_of(made) / singular - 1), 1e-5, 1e-6);
        close_model(&made);
    }
}

static model ring(rs_physics physics, size_t count) {
    model made = {.physics = physics, .count = count};
    for (size_t j = 0; j < count; j++) {
        made.x[j * physics.kernel.dim] = 0.3 * cos(2 * M_PI * (double)j / (double)count);
        made.x[j * physics.kernel.dim + 1] = 0.3 * sin(2 * M_PI * (double)j / (double)count);
        made.q[j] = 1;
    }
    return made;
}

static void equal_cores_are_the_kernels_own(void **state) {
    (void)state;
    for (int dim = 2; dim <= 3; dim++) {
        model plain = ring(rs_free_space((regsum_kernel){dim, 1, 0.2}), 16), cored = plain;
        cored.physics.kernel.eps = 0;
        for (size_t j = 0; j < cored.count; j++)
            cored.widths[j] = 0.2;
        assert_close(energy_of(cored), energy_of(plain), 1e-14);
        plain = advanced(plain, 0.002, 3);
        cored = advanced(cored, 0.002, 3);
        for (size_t i = 0; i < dim * plain.count; i++)
            assert_at_most(fabs(cored.v[i] - plain.v[i]), 1e-13);
    }
}

static void a_ring_may_lie_across_a_face(void **state) {
    (void)state;
    model whole = ring((rs_physics){{3, 1, 0.2}, 0, {1, 1, 1}}, 12), cut = whole;
    for (size_t i = 0; i < 3 * cut.count; i++)
        cut.x[i] -= floor(cut.x[i]);
    assert_close(energy_of(cut), energy_of(whole), 1e-13);
    whole = advanced(whole, 0, 0);
    cut = advanced(cut, 0, 0);
    for (size_t i = 0; i < 3 * cut.count; i++)
        assert_at_most(fabs(cut.v[i] - whole.v[i]), 1e-13);
}

/* Closed through the box it is straight and endless, so beside it is the flow of a 2D blob. */
static void a_filament_may_close_through_the_box(void **state) {
    (void)state;
    model line = {{{3, 0, 0.5}, 0, {0, 0, 1}}, 17, .x = {[3 * 16] = 0.3}};
    int filament[MOST] = {[16] = 1};
    for (size_t j = 0; j < 16; j++) {
        line.x[3 * j + 2] = (double)j / 16;
        line.q[j] = 1;
    }
    assert_ok(rs_plan_create_for(&line.plan, &line.physics));
    assert_ok(regsum_system_create_vortices(&line.system, line.plan, 17, line.x, line.q, filament));
    assert_ok(regsum_system_state(line.system, NULL, line.v));
    assert_close(line.v[3 * 16 + 1], 0.3 / (2 * M_PI * (0.09 + 0.25)), 1e-13);
    assert_ok(regsum_system_check_gaps(line.system, NULL));
    close_model(&line);
}

static void vortices_follow_a_box_that_is_set_later(void **state) {
    (void)state;
    const model boxed = ring((rs_physics){{2, 0, 0.2}, 0, {1}}, 3);
    model late = opened(ring(rs_free_space(boxed.physics.kernel), 3));
    assert_ok(regsum_plan_set_box(late.plan, boxed.physics.box));
    assert_ok(regsum_system_advance(late.system, 0.01, 2));
    assert_ok(regsum_system_state(late.system, late.x, NULL));
    const model early = advanced(boxed, 0.01, 2);
    assert_memory_equal(late.x, early.x, sizeof late.x);
    assert_ok(regsum_plan_set_screening(late.plan, 1));
    assert_int_equal(regsum_system_advance(late.system, 0.01, 1), REGSUM_ERROR_COMBINATION);
    close_model(&late);
}

static void what_is_not_offered_is_refused_and_changes_nothing(void **state) {
    (void)state;
    const double matrix[25] = {0};
    model made = opened(charges(rs_free_space((regsum_kernel){3, 2, 0}), true));
    double value;
    regsum_advice *advice;
    assert_int_equal(regsum_system_set_weights(made.system, matrix), REGSUM_ERROR_COMBINATION);
    assert_int_equal(regsum_system_set_widths(made.system, (double[5]){[4] = -1}),
                     REGSUM_ERROR_WIDTH);
    assert_int_equal(regsum_system_set_widths(made.system, (double[5]){NAN}), REGSUM_ERROR_WIDTH);
    assert_int_equal(regsum_eps_for_modelling_error(made.system, 1e-3, &value),
                     REGSUM_ERROR_OWN_WIDTHS);
    assert_int_equal(regsum_advise(&advice, made.system, 1, 1e-3, 1, NULL, NULL),
                     REGSUM_ERROR_OWN_WIDTHS);
    assert_ok(regsum_system_energy(made.system, &value));
    assert_true(value == energy_of(made));

    assert_ok(regsum_system_set_widths(made.system, NULL));
    assert_ok(regsum_plan_set_screening(made.plan, 1));
    assert_int_equal(regsum_system_set_widths(made.system, made.widths), REGSUM_ERROR_COMBINATION);
    assert_int_equal(regsum_system_set_weights(made.system, matrix), REGSUM_ERROR_COMBINATION);
    regsum_system *vortices;
    assert_int_equal(regsum_system_create_vortices(&vortices, made.plan, 5, made.x, made.q, NULL),
                     REGSUM_ERROR_COMBINATION);
    close_model(&made);
}

static void a_system_is_described_as_the_sum_that_it_makes(void **state) {
    (void)state;
    rs_problem problem;
    model made = opened(charges((rs_physics){{3, 2, 0}, 0, {1}}, true));
    assert_ok(rs_system_describe(made.system, 1, made.q, &problem));
    assert_int_equal(rs_problem_features(&problem), RS_BOX | RS_WIDTHS);
    assert_true(problem.self && problem.sources == 4);
    close_model(&made);

    made = opened(charges(rs_free_space((regsum_kernel){3, 2, 0.1}), false));
    assert_ok(regsum_system_set_weights(made.system, (double[25]){0}));
    assert_ok(rs_system_describe(made.system, 1, made.q, &problem));
    assert_int_equal(rs_problem_features(&problem), RS_DENSE);
    close_model(&made);

    made = opened(ring(rs_free_space((regsum_kernel){3, 1, 0.2}), 12));
    assert_ok(rs_vortices_describe(made.system, &problem));
    assert_int_equal(problem.more_sets, 2);
    close_model(&made);
}

static void a_clumped_system_is_described_as_clumped(void **state) {
    (void)state;
    enum { COUNT = 20000 };
    static double x[3 * COUNT], q[COUNT], gradient[3 * COUNT];
    unsigned short seed[3] = {(unsigned short)seeded(3)};
    for (size_t i = 0; i < 3 * COUNT; i++) {
        x[i] = erand48(seed) * (i < 300 ? 1 : 1e-3);
        q[i / 3] = 1;
    }
    model made = {0};
    rs_problem of_system, of_sum;
    rs_request request = rs_request_self(COUNT, x, q);
    request.gradient = gradient;
    assert_ok(regsum_plan_create(&made.plan, (regsum_kernel){3, 2, 1e-4}));
    assert_ok(regsum_system_create(&made.system, made.plan, COUNT, x, NULL, q, NULL, 1));
    assert_ok(rs_system_describe(made.system, 1, q, &of_system));
    assert_ok(rs_plan_describe(made.plan, &request, &of_sum));
    assert_true(of_system.clumping > 0 && rs_problem_equal(&of_system, &of_sum));
    close_model(&made);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(energy_and_momentum_are_conserved),
        cmocka_unit_test(a_charge_has_the_energy_of_its_own_images_and_leaves_the_box),
        cmocka_unit_test(a_pair_has_the_energy_of_its_kernel),
        cmocka_unit_test(a_tracer_has_a_width_of_its_own),
        cmocka_unit_test(the_eps_for_a_modelling_error_gives_that_error),
        cmocka_unit_test(equal_cores_are_the_kernels_own),
        cmocka_unit_test(a_ring_may_lie_across_a_face),
        cmocka_unit_test(a_filament_may_close_through_the_box),
        cmocka_unit_test(vortices_follow_a_box_that_is_set_later),
        cmocka_unit_test(what_is_not_offered_is_refused_and_changes_nothing),
        cmocka_unit_test(a_system_is_described_as_the_sum_that_it_makes),
        cmocka_unit_test(a_clumped_system_is_described_as_clumped),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
