/* Every call that a plan's tolerance reaches agrees with its exact self, to about that tolerance.
 */
#include <stdlib.h>

#include "advice/advice.h"
#include "support/test.h"

enum { MOST = 600, MOST_VALUES = 9 * MOST };

/* The weights are positive, so that no result is small by cancellation. */
typedef struct {
    regsum_plan *plan;
    size_t dim, count;
    double x[3 * MOST], v[3 * MOST], q[3 * MOST], widths[MOST];
} cloud;

/* Fills in some of `values`, which start at 0. */
typedef void call(const cloud *c, double *values);

static void sum(const cloud *c, double *values) {
    assert_ok(regsum_sum(c->plan, c->count, c->x, c->q, values, values + 3 * MOST));
}

static void sum_at(const cloud *c, double *values) {
    assert_ok(
        regsum_sum_at(c->plan, c->count, c->x, c->q, c->count, c->v, values, values + 3 * MOST));
}

static void sum_weighted(const cloud *c, double *values) {
    assert_ok(regsum_sum_weighted(c->plan, 40, c->x, c->q, values, NULL));
}

static void sum_batch(const cloud *c, double *values) {
    assert_ok(regsum_sum_batch(c->plan, 2, c->count / 2, c->x, c->q, values, NULL));
}

static void sum_many(const cloud *c, double *values) {
    assert_ok(regsum_sum_many(c->plan, c->count, c->x, 3, c->q, 0, NULL, values, NULL));
}

static void vortex_velocity(const cloud *c, double *values) {
    assert_int_equal(regsum_vortex_velocity(c->plan, c->count, c->x, c->q, 0, NULL, values),
                     c->dim > 1 ? REGSUM_OK : REGSUM_ERROR_DIMENSION);
}

static void evaluate(const cloud *c, double *values) {
    assert_ok(regsum_evaluate(c->plan, 1, 1, c->count / 4, c->x, c->q, c->widths, 0, NULL, NULL, 1,
                              &(regsum_output){REGSUM_HESSIAN, values}));
}

static regsum_system *system_of(const cloud *c) {
    regsum_system *system;
    assert_ok(regsum_system_create(&system, c->plan, c->count, c->x, NULL, c->q, NULL, -1));
    return system;
}

static void energies(const cloud *c, double *values) {
    regsum_system *system = system_of(c);
    assert_ok(regsum_system_energy(system, &values[0]));
    assert_ok(regsum_system_singular_energy(system, &values[1]));
    regsum_system_destroy(system);
}

static void advance(const cloud *c, double *values) {
    regsum_system *system = system_of(c);
    assert_ok(regsum_system_advance(system, 1e-4, 1));
    assert_ok(regsum_system_state(system, NULL, values));
    regsum_system_destroy(system);
}

/* The error is a difference of energies, so eps is as good as the tolerance over that error. The
 * value is scaled to suit, beside a 1. */
static void eps_for_modelling_error(const cloud *c, double *values) {
    const double error = 0.01;
    regsum_system *system = system_of(c);
    double eps;
    assert_ok(regsum_eps_for_modelling_error(system, error, &eps));
    values[0] = 1;
    values[1] = error * log(eps);
    regsum_system_destroy(system);
}

static double unit_price(regsum_kernel kernel) {
    (void)kernel;
    return 1;
}

/* The adviser's eps has three digits, so what is compared is its exact modelling error. */
static void assert_advice_prices_the_true_kernel(const cloud *c, double tolerance) {
    regsum_system *system = system_of(c);
    rs_pilots pilots = {.system = system, .time = 1, .budget = 1e9, .price = unit_price};
    rs_priced_kernel priced;
    assert_ok(regsum_plan_set_tolerance(c->plan, tolerance));
    assert_ok(rs_pilots_begin(&pilots));
    assert_ok(rs_pilots_price_kernel(&pilots, 4, 0.01, &priced));
    regsum_system_destroy(system);

    cloud exact = *c;
    double energy[2];
    assert_ok(rs_plan_copy(&exact.plan, c->plan, priced.kernel));
    assert_ok(regsum_plan_set_tolerance(exact.plan, 0));
    energies(&exact, energy);
    assert_close(fabs(energy[0] / energy[1] - 1), 0.01, 0.05);
    regsum_plan_destroy(exact.plan);
}

static void assert_agrees(const cloud *c, call *function, const char *name) {
    const double tolerances[] = {0, 1e-13, 1e-9, 1e-6, 1e-4};
    double *exact = calloc(MOST_VALUES, sizeof *exact), *found = calloc(MOST_VALUES, sizeof *found);
    for (size_t t = 0; t < sizeof tolerances / sizeof *tolerances; t++) {
        assert_ok(regsum_plan_set_tolerance(c->plan, tolerances[t]));
        function(c, t == 0 ? exact : found);
        double error = 0, size = 0;
        for (size_t i = 0; t > 0 && i < MOST_VALUES; i++) {
            error = hypot(error, found[i] - exact[i]);
            size = hypot(size, exact[i]);
        }
        if (!(error <= 10 * tolerances[t] * size))
            fail_msg("%s in %zuD is off by %g at %g", name, c->dim, error / size, tolerances[t]);
    }
    free(exact);
    free(found);
}

static void assert_every_call_agrees(rs_physics physics, const char *variant, size_t count) {
    static const struct {
        call *function;
        const char *name;
        unsigned refuses;
    } calls[] = {{sum, "sum", 0},
                 {sum_at, "sum_at", 0},
                 {sum_weighted, "sum_weighted", RS_SCREENING | RS_BOX},
                 {sum_batch, "sum_batch", 0},
                 {sum_many, "sum_many", 0},
                 {vortex_velocity, "vortex_velocity", RS_SCREENING},
                 {evaluate, "evaluate", RS_SCREENING},
                 {energies, "energies", 0},
                 {advance, "advance", 0},
                 {eps_for_modelling_error, "eps_for_modelling_error", 0}};
    static cloud c;
    c.dim = physics.kernel.dim;
    c.count = count;
    unsigned short seed[3] = {(unsigned short)seeded(c.dim)};
    for (size_t i = 0; i < 3 * MOST; i++) {
        c.x[i] = erand48(seed);
        c.v[i] = erand48(seed);
        c.q[i] = erand48(seed);
        c.widths[i / 3] = 0.01 + erand48(seed) / 20;
    }
    const unsigned features = rs_problem_features(&(rs_problem){.physics = physics, .self = true});
    assert_ok(rs_plan_create_for(&c.plan, &physics));
    assert_ok(regsum_plan_set_variant(c.plan, variant));
    for (size_t i = 0; i < sizeof calls / sizeof *calls; i++)
        if (!(calls[i].refuses & features))
            assert_agrees(&c, calls[i].function, calls[i].name);
    assert_advice_prices_the_true_kernel(&c, 1e-6);
    regsum_plan_destroy(c.plan);
}

/* A plan made for one eps must not carry what follows from it over to another. */
static void every_call_agrees_with_its_exact_self(void **state) {
    (void)state;
    for (int dim = 1; dim <= 3; dim++) {
        assert_every_call_agrees(rs_free_space((regsum_kernel){dim, 4, 0}), "auto", MOST);
        assert_every_call_agrees(rs_free_space((regsum_kernel){dim, 4, 0.02}), "auto", MOST);
    }
}

static void so_it_does_by_the_tree(void **state) {
    (void)state;
    for (int dim = 1; dim <= 3; dim++)
        assert_every_call_agrees(rs_free_space((regsum_kernel){dim, 4, 0.02}), "tree", MOST);
}

static void and_with_screening(void **state) {
    (void)state;
    for (int dim = 1; dim <= 3; dim++)
        assert_every_call_agrees((rs_physics){{dim, 4, 0.02}, 3, {0}}, "auto", MOST / 2);
}

/* The potential changes sign at a fifth of the period, which is beyond most of these pairs. */
static void and_in_a_box(void **state) {
    (void)state;
    for (int dim = 1; dim <= 3; dim++)
        assert_every_call_agrees((rs_physics){{dim, 4, 0.02}, 0, {4}}, "auto", 24);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_call_agrees_with_its_exact_self),
        cmocka_unit_test(so_it_does_by_the_tree),
        cmocka_unit_test(and_with_screening),
        cmocka_unit_test(and_in_a_box),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
