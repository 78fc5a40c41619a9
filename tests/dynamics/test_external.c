/* Outside fields, the system's time, and setting its state. */
#include "dynamics/splitting.h"
#include "support/test.h"

typedef struct {
    regsum_plan *plan;
    regsum_system *system;
} bodies;

static bodies bodies_create(int dim, size_t count, const double *x, const double *v,
                            const double *m, double coupling) {
    bodies made;
    assert_ok(regsum_plan_create(&made.plan, (regsum_kernel){dim, 2, 0}));
    assert_ok(regsum_system_create(&made.system, made.plan, count, x, v, m, NULL, coupling));
    return made;
}

static void bodies_destroy(bodies made) {
    regsum_system_destroy(made.system);
    regsum_plan_destroy(made.plan);
}

static bodies three_bodies(void) {
    const double x[] = {1, 0, 0.2, -1, 0.3, 0, 0, 2, -1}, m[] = {1, 2, 0};
    const double v[] = {0, 0.5, 0, 0.1, -0.4, 0.2, 0.3, 0, 0};
    return bodies_create(3, 3, x, v, m, 1);
}

/* x'' = cos 3t on the first axis. The context, if any, counts down the calls until one fails. */
static int drive(void *context, double time, size_t count, const double *x, double *acceleration,
                 double *potential) {
    int *calls_left = context;
    assert_true(!acceleration != !potential);
    for (size_t j = 0; j < count; j++)
        if (acceleration)
            acceleration[3 * j] += cos(3 * time);
        else if (potential)
            potential[j] -= cos(3 * time) * x[3 * j];
    return calls_left && --*calls_left == 0;
}

/* Two unit charges rest 2 apart in a trap of W = 1, whose pull their force of 1 balances. Their
 * centre, when driven, follows x'' = -x + cos 3t, which (cos t - cos 3t) / 8 solves. Their
 * separation breathes, which is measured against far shorter steps. */
static void follow_driven_pair(const char *integrator, size_t steps, double x[6]) {
    const double start = 0.7, end = 3.7;
    const double centre = (cos(start) - cos(3 * start)) / 8;
    const double speed = (3 * sin(3 * start) - sin(start)) / 8;
    const bodies pair = bodies_create(3, 2, (double[]){centre + 1.2, 0, 0, centre - 1.2, 0, 0},
                                      (double[]){speed, 0, 0, speed, 0, 0}, NULL, 16 * M_PI);
    assert_ok(regsum_system_set_integrator(pair.system, integrator));
    assert_ok(regsum_system_add_external(pair.system, "harmonic:1"));
    assert_ok(regsum_system_set_external(pair.system, drive, NULL));
    assert_ok(regsum_system_set_time(pair.system, start));
    assert_ok(regsum_system_advance(pair.system, (end - start) / (double)steps, steps));
    assert_close(regsum_system_time(pair.system), end, 3e-16);
    assert_ok(regsum_system_state(pair.system, x, NULL));
    x[1] = (x[0] + x[3]) / 2 - (cos(end) - cos(3 * end)) / 8;
    x[2] = x[0] - x[3];
    bodies_destroy(pair);
}

static void each_scheme_keeps_its_order_in_a_field_that_depends_on_time(void **state) {
    (void)state;
    double exact[6], coarse[6], fine[6];
    follow_driven_pair("kahan-li-8", 400, exact);
    assert_at_most(fabs(exact[1]), 1e-14);
    for (size_t i = 0; regsum_integrator_name(i); i++) {
        rs_splitting scheme;
        assert_true(rs_splitting_find(regsum_integrator_name(i), &scheme));
        const size_t steps = scheme.order == 8 ? 16 : 48;
        follow_driven_pair(scheme.name, steps, coarse);
        follow_driven_pair(scheme.name, 2 * steps, fine);
        const double centre = log2(fabs(coarse[1] / fine[1]));
        const double separation = log2(fabs((coarse[2] - exact[2]) / (fine[2] - exact[2])));
        print_message("%-12s orders %.3f and %.3f\n", scheme.name, centre, separation);
        assert_at_most(fabs(centre - scheme.order), 0.15);
        assert_at_most(fabs(separation - scheme.order), 0.15);
    }
}

/* A kick of leapfrog's gives the acceleration on a particle at rest, and its energy the potential.
 */
static void assert_field(const char *text, const double x[3], double potential,
                         const double acceleration[3]) {
    const bodies one = bodies_create(3, 1, x, NULL, (double[]){2}, 1);
    double energy, v[3];
    assert_ok(regsum_system_add_external(one.system, text));
    assert_ok(regsum_system_set_integrator(one.system, "leapfrog"));
    assert_ok(regsum_system_energy(one.system, &energy));
    assert_ok(regsum_system_advance(one.system, 1, 1));
    assert_ok(regsum_system_state(one.system, NULL, v));
    assert_close(energy, 2 * potential, 1e-15);
    for (int a = 0; a < 3; a++)
        assert_close(v[a], acceleration[a], 3e-15);
    bodies_destroy(one);
}

static void the_built_in_fields_have_their_formulas(void **state) {
    (void)state;
    const double x[] = {1, -2, 2}, origin[3] = {0};
    assert_field("harmonic:2", x, 18, (double[]){-4, 8, -8});
    assert_field("harmonic:1,0,3", x, 18.5, (double[]){-1, 0, -18});
    assert_field("uniform:0.5,1,-3e0", x, 7.5, (double[]){0.5, 1, -3});
    assert_field("logarithmic:5,4", x, 12.5 * log(25), (double[]){-1, 2, -2});
    const double pull = log(4) - 0.75;
    assert_field("nfw:27,1", x, -9 * log(4), (double[]){-pull, 2 * pull, -2 * pull});
    assert_field("nfw:3,2", origin, -1.5, origin);
    /* (ln(1 + s) - s / (1 + s)) / s^2 is 1/2 - 2s/3 + ..., and 0.391372253182198989 at s = 0.2. */
    assert_field("nfw:1,1", (double[]){1e-9, 0, 0}, -(1 - 5e-10), (double[]){2e-9 / 3 - 0.5, 0, 0});
    assert_field("nfw:1,1", (double[]){0, 0.2, 0}, -log1p(0.2) / 0.2,
                 (double[]){0, -0.391372253182198989, 0});
}

static void fields_add_up_and_count_in_the_energy(void **state) {
    (void)state;
    const char *const fields[] = {"harmonic:1,2,0.5", "uniform:0,0,-1", "logarithmic:1,0.5",
                                  "nfw:4,2"};
    const bodies made = three_bodies();
    for (size_t i = 0; i < sizeof fields / sizeof *fields; i++) {
        double without, with, singular, later;
        assert_ok(regsum_system_energy(made.system, &without));
        assert_ok(regsum_system_add_external(made.system, fields[i]));
        assert_ok(regsum_system_energy(made.system, &with));
        assert_ok(regsum_system_singular_energy(made.system, &singular));
        assert_true(fabs(with - without) > 0.01 && singular == with);
        assert_ok(regsum_system_advance(made.system, 0.001, 500));
        assert_ok(regsum_system_energy(made.system, &later));
        assert_close(later, with, 1e-10);
        assert_ok(regsum_system_check_energy(made.system, with));
        assert_int_equal(regsum_system_check_energy(made.system, 100), REGSUM_ERROR_BLOWN_UP);
    }
    bodies_destroy(made);
}

static void a_tracer_feels_the_field(void **state) {
    (void)state;
    const bodies tracer = bodies_create(1, 1, (double[]){1}, NULL, (double[]){0}, 1);
    double x;
    assert_ok(regsum_system_add_external(tracer.system, "harmonic:2"));
    assert_ok(regsum_system_advance(tracer.system, 0.001, 1000));
    assert_ok(regsum_system_state(tracer.system, &x, NULL));
    assert_close(x, cos(2), 1e-10);
    bodies_destroy(tracer);
}

static void assert_same_state(bodies one, bodies other) {
    double expected[18], found[18];
    assert_ok(regsum_system_state(one.system, expected, expected + 9));
    assert_ok(regsum_system_state(other.system, found, found + 9));
    assert_memory_equal(found, expected, sizeof found);
    assert_true(regsum_system_time(one.system) == regsum_system_time(other.system));
}

static void a_failed_callback_leaves_the_last_whole_step(void **state) {
    (void)state;
    const bodies whole = three_bodies(), broken = three_bodies();
    int calls_left = 3 * 4 + 2;
    assert_ok(regsum_system_set_external(whole.system, drive, NULL));
    assert_ok(regsum_system_set_external(broken.system, drive, &calls_left));
    assert_int_equal(regsum_system_advance(broken.system, 0.1, 10), REGSUM_ERROR_CALLBACK);
    assert_int_equal(regsum_system_steps(broken.system), 4);
    assert_ok(regsum_system_advance(whole.system, 0.1, 4));
    assert_same_state(whole, broken);
    assert_ok(regsum_system_advance(whole.system, 0.1, 6));
    for (int step = 0; step < 6; step++)
        assert_ok(regsum_system_advance(broken.system, 0.1, 1));
    assert_same_state(whole, broken);

    double energy = 7;
    calls_left = 1;
    assert_int_equal(regsum_system_energy(broken.system, &energy), REGSUM_ERROR_CALLBACK);
    assert_true(energy == 7);
    assert_ok(regsum_system_set_time(whole.system, 1e308)); /* cos(3t) is then NaN */
    assert_int_equal(regsum_system_advance(whole.system, 0.1, 1), REGSUM_ERROR_CALLBACK);
    bodies_destroy(whole);
    bodies_destroy(broken);
}

static void the_work_of_a_callback_is_no_blow_up_and_gets_no_advice(void **state) {
    (void)state;
    const bodies made = three_bodies();
    regsum_advice *advice;
    assert_ok(regsum_system_set_external(made.system, drive, NULL));
    assert_ok(regsum_system_check_energy(made.system, 100));
    assert_int_equal(regsum_advise(&advice, made.system, 2 * M_PI, 1e-6, 100, NULL, NULL),
                     REGSUM_ERROR_ENERGY);
    assert_ok(regsum_system_set_external(made.system, NULL, NULL));
    assert_int_equal(regsum_system_check_energy(made.system, 100), REGSUM_ERROR_BLOWN_UP);
    bodies_destroy(made);
}

static void a_state_that_is_set_goes_on_as_a_new_system_would(void **state) {
    (void)state;
    const bodies fresh = three_bodies(), used = three_bodies();
    double x[9], v[9], bad[9] = {[8] = NAN};
    assert_ok(regsum_system_state(fresh.system, x, v));
    assert_ok(regsum_system_advance(used.system, 0.1, 30));
    assert_ok(regsum_system_set_state(used.system, x, NULL));
    assert_ok(regsum_system_set_state(used.system, NULL, v));
    assert_ok(regsum_system_set_time(used.system, 0));
    assert_int_equal(regsum_system_set_state(used.system, bad, x), REGSUM_ERROR_POSITION);
    assert_int_equal(regsum_system_set_state(used.system, v, bad), REGSUM_ERROR_VELOCITY);
    assert_int_equal(regsum_system_set_time(used.system, INFINITY), REGSUM_ERROR_TIME);
    assert_ok(regsum_system_advance(used.system, 0.1, 30));
    assert_ok(regsum_system_advance(fresh.system, 0.1, 30));
    assert_same_state(fresh, used);
    bodies_destroy(fresh);
    bodies_destroy(used);
}

static void a_text_that_is_no_field_is_refused(void **state) {
    (void)state;
    const char *const texts[] = {"",
                                 "harmonic",
                                 "harmonic:",
                                 "harmonic:1,",
                                 "harm:1",
                                 "harmonic:1,2",
                                 "harmonic:1,2,3,4",
                                 "harmonic:-1",
                                 "harmonic:1x",
                                 "harmonic: 1",
                                 "harmonic:nan",
                                 "uniform:1",
                                 "nfw:1,0",
                                 "nfw:-1,1",
                                 "nfw:1,1e999",
                                 "logarithmic:1"};
    const bodies made = three_bodies();
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++)
        assert_int_equal(regsum_system_add_external(made.system, texts[i]), REGSUM_ERROR_EXTERNAL);
    bodies_destroy(made);
}

static void vortices_take_new_positions_and_no_field(void **state) {
    (void)state;
    bodies pair;
    double v[4];
    assert_ok(regsum_plan_create(&pair.plan, (regsum_kernel){2, 0, 0}));
    assert_ok(regsum_system_create_vortices(&pair.system, pair.plan, 2, (double[]){0, 0, 1, 0},
                                            (double[]){1, 1}, NULL));
    assert_int_equal(regsum_system_add_external(pair.system, "harmonic:1"), REGSUM_ERROR_VORTICES);
    assert_int_equal(regsum_system_set_external(pair.system, drive, NULL), REGSUM_ERROR_VORTICES);
    assert_int_equal(regsum_system_set_state(pair.system, NULL, (double[4]){0}),
                     REGSUM_ERROR_VORTICES);
    assert_ok(regsum_system_set_state(pair.system, (double[]){0, 0, 2, 0}, NULL));
    assert_ok(regsum_system_state(pair.system, NULL, v));
    assert_close(v[3], 1 / (4 * M_PI), 1e-15);
    bodies_destroy(pair);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_scheme_keeps_its_order_in_a_field_that_depends_on_time),
        cmocka_unit_test(the_built_in_fields_have_their_formulas),
        cmocka_unit_test(fields_add_up_and_count_in_the_energy),
        cmocka_unit_test(a_tracer_feels_the_field),
        cmocka_unit_test(a_failed_callback_leaves_the_last_whole_step),
        cmocka_unit_test(the_work_of_a_callback_is_no_blow_up_and_gets_no_advice),
        cmocka_unit_test(a_state_that_is_set_goes_on_as_a_new_system_would),
        cmocka_unit_test(a_text_that_is_no_field_is_refused),
        cmocka_unit_test(vortices_take_new_positions_and_no_field),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
