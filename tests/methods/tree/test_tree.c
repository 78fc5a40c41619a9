/* The tree on clouds that are large enough for it to have a far field. */
#include <math.h>

#include "methods/tree/judge.h"

enum { SAMPLES = 40 };

static const size_t counts[] = {0, 3000, 8000, 24000};

static regsum_plan *tree_plan(regsum_kernel kernel, double tolerance) {
    regsum_plan *plan = plan_for(kernel, rs_variant_find("tree"));
    assert_ok(regsum_plan_set_tolerance(plan, tolerance));
    return plan;
}

static bool used_expansions(const regsum_plan *plan) {
    return plan->memory[rs_method_number(rs_variant_find("tree")->method)][RS_KEPT_EXPANSIONS]
               .bytes > 0;
}

/* Returns whether it had a far field. */
static bool check(regsum_kernel kernel, double tolerance, const rs_request *request,
                  rs_check_outputs outputs, const char *what) {
    regsum_plan *plan = tree_plan(kernel, tolerance);
    rs_answer *answer = rs_answer_create(kernel, request, SAMPLES);
    assert_non_null(answer);
    rs_verdict verdict;
    assert_ok(rs_answer_check(answer, plan, rs_plan_run, outputs, &verdict));
    assert_verdict(&verdict, plan, request, what);
    /* The 2D potential has no natural zero, so its 2-norm depends on the unit of length. */
    if (tolerance > 0 &&
        (!(verdict.gradient.norm <= verdict.gradient.bound) ||
         (kernel.dim != 2 && !(verdict.potential.norm <= verdict.potential.bound))))
        fail_msg("%s, d = %d, eps = %g, tolerance %g: 2-norm errors %g and %g", what, kernel.dim,
                 kernel.eps, tolerance, verdict.gradient.norm, verdict.potential.norm);
    const bool far = used_expansions(plan);
    rs_answer_destroy(answer);
    regsum_plan_destroy(plan);
    return far;
}

/* Each cloud takes the next tolerance, order, eps and outputs in turn. */
static void tolerances_hold_on_every_cloud(void **state) {
    (void)state;
    const double tolerances[] = {1e-3, 1e-6, 1e-10, 0.1, 1e-8};
    const double widths[] = {0, 1e-3, 0.05, 0.4, 2, 0, 1e4};
    const int orders[] = {4, 0, 10, 64};
    size_t turn = 0;
    for (int dim = 1; dim <= 3; dim++)
        for (int round = 0; round < 4 - dim; round++)
            for (rs_cloud_kind kind = 0; kind < RS_CLOUD_KINDS; kind++, turn++) {
                rs_cloud cloud = cloud_of(kind, dim, counts[dim], turn);
                const regsum_kernel kernel = {dim, orders[turn / 3 % 4],
                                              widths[turn % 7] * cloud.length};
                const rs_request request = rs_cloud_request(&cloud, NULL);
                assert_true(check(kernel, tolerances[turn % 5], &request,
                                  turn % 2 ? RS_CHECK_GRADIENT : RS_CHECK_BOTH,
                                  rs_cloud_name(kind)));
                rs_cloud_destroy(&cloud);
            }
}

/* A plan would give so few particles large leaves. These small ones make several far levels. */
static void full_accuracy_holds_on_every_cloud(void **state) {
    (void)state;
    const double widths[] = {0, 1e-3, 0.05, 0.4, 2};
    const int orders[] = {0, 4, 1, 10};
    size_t turn = 0;
    for (int dim = 1; dim <= 3; dim++)
        for (rs_cloud_kind kind = 0; kind < RS_CLOUD_KINDS; kind++, turn++) {
            rs_cloud cloud = cloud_of(kind, dim, 4000, turn);
            const regsum_kernel kernel = {dim, orders[turn % 4], widths[turn % 5] * cloud.length};
            const rs_request request = rs_cloud_request(&cloud, NULL);
            tree_trial trial = {.physics = rs_free_space(kernel),
                                .isa = rs_isa_widest(),
                                .family_work = dim == 3 ? 50000 : 2000,
                                .levels = RS_TREE_LEVELS,
                                .samples = 300};
            const rs_verdict verdict = judge_tree(&trial, &request);
            if (!rs_verdict_passed(&verdict) || !trial_reached(&trial, 2))
                fail_msg("%s, d = %d, n = %d, eps = %g: gradient %g, potential %g",
                         rs_cloud_name(kind), dim, kernel.order, kernel.eps, verdict.gradient.worst,
                         verdict.potential.worst);
            trial_end(&trial);
            rs_cloud_destroy(&cloud);
        }
}

static void each_set_keeps_the_bound_by_its_own_weights(void **state) {
    (void)state;
    enum { SETS = 5 };
    for (int dim = 1; dim <= 3; dim++) {
        const size_t count = counts[dim] / 2;
        const double tolerance = dim == 3 ? 1e-5 : 0;
        const regsum_kernel kernel = {dim, 4, 0.02};
        rs_cloud cloud = cloud_of(RS_CLOUD_PLUMMER, dim, count, 1);
        double *q = doubles(SETS * count), *gradient = doubles(SETS * count * dim),
               *potential = doubles(SETS * count);
        uint64_t random = seeded(dim);
        for (size_t i = 0; i < SETS * count; i++)
            q[i] = (rs_random_unit(&random) - 0.3) * pow(1e30, (double)(i / count % 3));
        regsum_plan *plan = tree_plan(kernel, tolerance);
        assert_ok(regsum_sum_many(plan, count, cloud.x, SETS, q, 0, NULL, gradient, potential));
        assert_true(used_expansions(plan));
        for (size_t set = 0; set < SETS; set++) {
            rs_request request = rs_cloud_request(&cloud, NULL);
            request.q = &q[set * count];
            rs_answer *answer = rs_answer_create(kernel, &request, SAMPLES);
            const rs_verdict verdict = rs_answer_judge(
                answer, tolerance, &gradient[set * count * dim], &potential[set * count]);
            assert_verdict(&verdict, plan, &request, "sets");
            rs_answer_destroy(answer);
        }
        regsum_plan_destroy(plan);
        free(q);
        free(gradient);
        free(potential);
        rs_cloud_destroy(&cloud);
    }
}

static void targets_may_lie_anywhere(void **state) {
    (void)state;
    const rs_cloud_kind kinds[][2] = {{RS_CLOUD_PLUMMER, RS_CLOUD_SURFACE},
                                      {RS_CLOUD_MIXED_SIGNS, RS_CLOUD_CLUSTERED},
                                      {RS_CLOUD_COINCIDENT, RS_CLOUD_COINCIDENT},
                                      {RS_CLOUD_UNIFORM, RS_CLOUD_OFFSET}};
    for (int dim = 1; dim <= 3; dim++)
        for (size_t k = 0; k < sizeof kinds / sizeof *kinds; k++) {
            rs_cloud sources = cloud_of(kinds[k][0], dim, counts[dim], 1);
            rs_cloud targets = cloud_of(kinds[k][1], dim, counts[dim] / 2, 2);
            const rs_request request = rs_cloud_request(&sources, &targets);
            assert_true(check((regsum_kernel){dim, 4, k % 2 * 0.03}, dim < 3 ? 0 : 1e-5, &request,
                              k == 1 ? RS_CHECK_POTENTIAL : RS_CHECK_BOTH, "separate targets"));
            rs_cloud_destroy(&sources);
            rs_cloud_destroy(&targets);
        }
}

static void a_mutual_sum_gives_both_fields(void **state) {
    (void)state;
    const regsum_kernel kernel = {3, 4, 0.03};
    rs_cloud clouds[2] = {cloud_of(RS_CLOUD_UNIFORM, 3, 6000, 1),
                          cloud_of(RS_CLOUD_PLUMMER, 3, 5000, 2)};
    rs_request requests[2];
    for (int side = 0; side < 2; side++) {
        requests[side] = rs_cloud_request(&clouds[side], &clouds[!side]);
        requests[side].gradient = doubles(3 * requests[side].targets);
        requests[side].potential = doubles(requests[side].targets);
    }
    regsum_plan *plan = tree_plan(kernel, 1e-4);
    const rs_reaction reaction = {clouds[1].q, rs_request_outputs(&requests[1])};
    rs_request mutual = requests[0];
    mutual.reaction = &reaction;
    assert_ok(rs_plan_run(plan, &mutual));
    assert_true(used_expansions(plan));
    for (int side = 0; side < 2; side++) {
        rs_answer *answer = rs_answer_create(kernel, &requests[side], SAMPLES);
        const rs_verdict verdict =
            rs_answer_judge(answer, 1e-4, requests[side].gradient, requests[side].potential);
        assert_verdict(&verdict, plan, &requests[side], "mutual");
        rs_answer_destroy(answer);
        free(requests[side].gradient);
        free(requests[side].potential);
    }
    regsum_plan_destroy(plan);
    rs_cloud_destroy(&clouds[0]);
    rs_cloud_destroy(&clouds[1]);
}

static double multiplies_each(regsum_kernel kernel, double tolerance, const rs_cloud *cloud) {
    regsum_plan *plan = tree_plan(kernel, tolerance);
    double *gradient = doubles(cloud->count * kernel.dim);
    rs_meter meter = {0};
    plan->meter = &meter;
    assert_ok(regsum_sum(plan, cloud->count, cloud->x, cloud->q, gradient, NULL));
    const double each = meter.multiplies / (double)cloud->count;
    free(gradient);
    regsum_plan_destroy(plan);
    return each;
}

/* All at one place, then all but a few, then at two places a rounding apart. The last is heavy. */
static void identical_points_are_summed_as_one(void **state) {
    (void)state;
    enum { COUNT = 30000 };
    for (int dim = 1; dim <= 3; dim++)
        for (int layout = 0; layout < 3; layout++) {
            rs_cloud cloud = cloud_of(RS_CLOUD_HEAVY, dim, COUNT, 1);
            for (size_t i = layout ? 100 * dim : 0; i < (size_t)COUNT * dim; i++)
                cloud.x[i] = layout == 2 && i / dim % 7 == 0 ? nextafter(0.3, 1) : 0.3;
            const regsum_kernel kernel = {dim, 4, (dim + layout) % 2 * 1e-3};
            const rs_request request = rs_cloud_request(&cloud, NULL);
            check(kernel, 1e-4, &request, RS_CHECK_BOTH, "identical points");
            assert_true(multiplies_each(kernel, 1e-4, &cloud) < COUNT / 10.0);
            rs_cloud_destroy(&cloud);
        }
}

/* Each tenth of the points lies 1000 times nearer the origin, past the deepest level. */
static void a_cloud_may_span_many_scales(void **state) {
    (void)state;
    for (int dim = 1; dim <= 3; dim++) {
        rs_cloud cloud = cloud_of(RS_CLOUD_UNIFORM, dim, counts[dim] / 2, 1);
        for (size_t i = 0; i < cloud.count * dim; i++)
            cloud.x[i] *= pow(1e-3, (double)(i / dim % 9));
        const rs_request request = rs_cloud_request(&cloud, NULL);
        assert_true(check((regsum_kernel){dim, 0, 0}, dim < 3 ? 0 : 1e-4, &request, RS_CHECK_BOTH,
                          "scales"));
        rs_cloud_destroy(&cloud);
    }
}

static void the_work_grows_as_n(void **state) {
    (void)state;
    rs_cloud small = cloud_of(RS_CLOUD_UNIFORM, 2, 10000, 1);
    rs_cloud large = cloud_of(RS_CLOUD_UNIFORM, 2, 100000, 1);
    const regsum_kernel kernel = {2, 0, 1e-3};
    assert_true(multiplies_each(kernel, 1e-4, &large) <
                1.3 * multiplies_each(kernel, 1e-4, &small));
    rs_cloud_destroy(&small);
    rs_cloud_destroy(&large);
}

static void the_bits_do_not_depend_on_the_threads(void **state) {
    (void)state;
    const int teams[] = {1, 2, 3, 7, 12};
    for (int dim = 1; dim <= 3; dim++) {
        rs_cloud cloud = cloud_of(RS_CLOUD_PLUMMER, dim, counts[dim] / 2, 1);
        const size_t size = cloud.count * (dim + 1);
        double *first = doubles(size), *again = doubles(size);
        regsum_plan *plan = tree_plan((regsum_kernel){dim, 4, 0.01}, dim < 3 ? 0 : 1e-3);
        plan->exact_threads = true;
        for (size_t t = 0; t < sizeof teams / sizeof *teams; t++) {
            double *out = t ? again : first;
            assert_ok(regsum_plan_set_threads(plan, teams[t]));
            assert_ok(
                regsum_sum(plan, cloud.count, cloud.x, cloud.q, out, out + cloud.count * dim));
            assert_memory_equal(first, out, size * sizeof *out);
        }
        assert_true(used_expansions(plan));
        regsum_plan_destroy(plan);
        free(first);
        free(again);
        rs_cloud_destroy(&cloud);
    }
}

/* No tolerance takes much more work than one a quarter of a decade looser. */
static void the_work_rises_smoothly_to_full_accuracy(void **state) {
    (void)state;
    rs_cloud cloud = cloud_of(RS_CLOUD_UNIFORM, 2, 12000, 1);
    const regsum_kernel kernel = {2, 4, 0.05};
    double looser = multiplies_each(kernel, 1e-7, &cloud);
    for (int quarters = 29; quarters <= 64; quarters++) {
        const double work =
            multiplies_each(kernel, quarters < 64 ? pow(10, -quarters / 4.0) : 0, &cloud);
        assert_true(work < 1.25 * looser);
        looser = work;
    }
    rs_cloud_destroy(&cloud);
}

/* The changes of the energy, over its size, and of the momentum, over the sum of its parts' sizes.
 */
typedef struct {
    double energy, momentum;
} drift;

static drift drift_of_a_run(const rs_cloud *cloud, const char *variant) {
    regsum_plan *plan = NULL;
    regsum_system *system = NULL;
    assert_ok(regsum_plan_create(&plan, (regsum_kernel){2, 4, 0.2}));
    assert_ok(regsum_plan_set_variant(plan, variant));
    assert_ok(regsum_plan_set_threads(plan, 1));
    assert_ok(regsum_system_create(&system, plan, cloud->count, cloud->x, NULL, cloud->q, NULL,
                                   regsum_gravity_coupling(2, 1.0 / (double)cloud->count)));
    assert_ok(regsum_system_set_integrator(system, "leapfrog"));
    double before = 0, after = 0, momentum[3], size = 0, *v = doubles(2 * cloud->count);
    assert_ok(regsum_system_energy(system, &before));
    assert_ok(regsum_system_advance(system, 2e-4, 1000));
    assert_ok(regsum_system_energy(system, &after));
    assert_ok(regsum_system_momenta(system, momentum, NULL));
    assert_ok(regsum_system_state(system, NULL, v));
    for (size_t i = 0; i < cloud->count; i++)
        size += cloud->q[i] * hypot(v[2 * i], v[2 * i + 1]);
    assert_true(used_expansions(plan) == (strcmp(variant, "tree") == 0));
    free(v);
    regsum_system_destroy(system);
    regsum_plan_destroy(plan);
    return (drift){(after - before) / fabs(before), hypot(momentum[0], momentum[1]) / size};
}

static void a_thousand_steps_drift_as_the_direct_sum_does(void **state) {
    (void)state;
    rs_cloud cloud = cloud_of(RS_CLOUD_UNIFORM, 2, 2500, 1);
    const drift tree = drift_of_a_run(&cloud, "tree");
    const drift direct =
        drift_of_a_run(&cloud, rs_variant_widest("pairs", RS_RADIAL_DIVIDE, 2)->name);
    assert_at_most(fabs(tree.energy - direct.energy), 64 * 0x1p-52);
    assert_at_most(tree.momentum, 4 * 0x1p-52);
    assert_at_most(direct.momentum, 4 * 0x1p-52);
    rs_cloud_destroy(&cloud);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tolerances_hold_on_every_cloud),
        cmocka_unit_test(full_accuracy_holds_on_every_cloud),
        cmocka_unit_test(each_set_keeps_the_bound_by_its_own_weights),
        cmocka_unit_test(targets_may_lie_anywhere),
        cmocka_unit_test(a_mutual_sum_gives_both_fields),
        cmocka_unit_test(identical_points_are_summed_as_one),
        cmocka_unit_test(a_cloud_may_span_many_scales),
        cmocka_unit_test(the_work_grows_as_n),
        cmocka_unit_test(a_thousand_steps_drift_as_the_direct_sum_does),
        cmocka_unit_test(the_bits_do_not_depend_on_the_threads),
        cmocka_unit_test(the_work_rises_smoothly_to_full_accuracy),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
