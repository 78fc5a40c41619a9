/* The tree on whole clouds in boxes, with screening, widths, Hessians and outliers. */
#include "methods/tree/cells.h"
#include "support/random_sums.h"
#include "tune/synthetic.h"

static regsum_plan *tree_plan(const rs_physics *physics, double tolerance) {
    regsum_plan *plan = NULL;
    assert_ok(rs_plan_create_for(&plan, physics));
    assert_ok(regsum_plan_set_variant(plan, "tree"));
    assert_ok(regsum_plan_set_tolerance(plan, tolerance));
    return plan;
}

/* Returns the multiplies for each particle. */
static double check(const rs_physics *physics, double tolerance, const rs_request *request,
                    rs_check_outputs outputs, const char *what) {
    regsum_plan *plan = tree_plan(physics, tolerance);
    rs_meter meter = {0};
    plan->meter = &meter;
    const size_t samples = rs_periodic_axes(physics->box) ? 3 : 40;
    rs_answer *answer = rs_answer_create_in(physics, request, outputs, samples);
    assert_non_null(answer);
    rs_verdict verdict;
    assert_ok(rs_answer_check(answer, plan, rs_plan_run, outputs, &verdict));
    assert_verdict(&verdict, plan, request, what);
    rs_answer_destroy(answer);
    regsum_plan_destroy(plan);
    return meter.multiplies / (double)request->sources;
}

static void random_sums_keep_their_bounds(void **state) {
    (void)state;
    const char *rounds = getenv("REGSUM_TEST_ROUNDS");
    for (long seed = 0; seed < 60 * (rounds ? strtol(rounds, NULL, 10) : 1); seed++) {
        const int dim = 1 + (int)(seed % 3);
        random_sum sum = random_sum_of(dim, 1500 * (size_t)dim, seed);
        if (rounds)
            print_message("%s\n", sum.name);
        check(&sum.physics, sum.tolerance, &sum.request, sum.outputs, sum.name);
        random_sum_end(&sum);
    }
}

static void the_bits_do_not_depend_on_the_threads(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 12; seed++) {
        const int dim = 1 + (int)(seed % 3);
        random_sum sum = random_sum_of(dim, 1500 * (size_t)dim, seed);
        const size_t size = sum.request.targets * rs_outputs_size(sum.outputs, dim);
        double *values[2] = {doubles(size), doubles(size)};
        regsum_plan *plan = tree_plan(&sum.physics, sum.tolerance);
        plan->exact_threads = true;
        for (int i = 0; i < 2; i++) {
            assert_ok(regsum_plan_set_threads(plan, i ? 1 : 3));
            rs_request_set_outputs(&sum.request,
                                   rs_outputs_in(values[i], sum.outputs, dim, sum.request.targets));
            assert_ok(rs_plan_run(plan, &sum.request));
        }
        assert_memory_equal(values[0], values[1], size * sizeof(double));
        regsum_plan_destroy(plan);
        free(values[0]);
        free(values[1]);
        random_sum_end(&sum);
    }
}

static const void *operators_after_sum(regsum_plan *plan, const rs_cloud *cloud, double *gradient) {
    assert_ok(regsum_sum(plan, cloud->count, cloud->x, cloud->q, gradient, NULL));
    return plan->memory[rs_method_number(plan->last.variant->method)][RS_KEPT_OPERATORS].data;
}

static void a_new_plan_takes_over_the_set_up_and_gives_the_same_bits(void **state) {
    (void)state;
    enum { COUNT = 2000 };
    rs_cloud cloud = cloud_of(RS_CLOUD_UNIFORM, 1, COUNT, 1);
    double *gradients[2] = {doubles(COUNT), doubles(COUNT)};
    const rs_physics physics = rs_free_space((regsum_kernel){1, 4, 0.03});
    const rs_physics other = {{1, 2, 0.1}, 3, {2}};
    regsum_plan *plans[] = {tree_plan(&other, 1e-5), tree_plan(&physics, 0),
                            tree_plan(&physics, 0)};
    regsum_plan *heir = tree_plan(&other, 1e-5); /* of what earlier tests have left */
    operators_after_sum(heir, &cloud, gradients[0]);
    const void *first = operators_after_sum(plans[0], &cloud, gradients[0]);
    assert_non_null(first);
    assert_ptr_not_equal(operators_after_sum(plans[1], &cloud, gradients[0]), first);
    regsum_plan_destroy(plans[0]);
    assert_ptr_equal(operators_after_sum(plans[2], &cloud, gradients[1]), first);
    assert_memory_equal(gradients[0], gradients[1], COUNT * sizeof(double));
    regsum_plan_destroy(heir);
    for (int i = 0; i < 2; i++) {
        regsum_plan_destroy(plans[1 + i]);
        free(gradients[i]);
    }
    rs_cloud_destroy(&cloud);
}

/* A cloud that is `aspect` times as long as it is wide, and periodic across. */
static double work_in_long_box(int dim, size_t count, double aspect, bool periodic_along) {
    rs_cloud cloud = cloud_of(RS_CLOUD_UNIFORM, dim, count, 1);
    for (size_t i = 0; i < count; i++)
        cloud.x[i * dim] *= aspect;
    const rs_physics physics = {
        {dim, 4, 0.01}, 0, {periodic_along ? 2 * aspect : 0, 2, dim == 3 ? 2 : 0}};
    const rs_request request = rs_cloud_request(&cloud, NULL);
    const double work = check(&physics, 1e-4, &request, RS_CHECK_BOTH, "a long box");
    rs_cloud_destroy(&cloud);
    return work;
}

static void the_work_in_a_long_box_grows_as_n(void **state) {
    (void)state;
    for (int dim = 2; dim <= 3; dim++)
        for (int periodic = 0; periodic < 2; periodic++)
            assert_at_most(work_in_long_box(dim, 16000, 40, periodic),
                           1.3 * work_in_long_box(dim, 4000, 10, periodic));
}

/* The first few points go out to these distances, in a cloud that is `scale` wide. */
static double work_with_outliers(rs_physics physics, double scale, const double *distances,
                                 size_t outliers, bool separate_targets) {
    const int dim = physics.kernel.dim;
    rs_cloud clouds[2] = {cloud_of(RS_CLOUD_MIXED_SIGNS, dim, 10000, 1),
                          cloud_of(RS_CLOUD_UNIFORM, dim, 8000, 2)};
    for (int side = 0; side < 2; side++) {
        for (size_t i = 0; i < clouds[side].count * dim; i++)
            clouds[side].x[i] *= scale;
        for (size_t i = 0; i < outliers; i++)
            clouds[side].x[i * dim] = (side ? -1 : 1) * distances[i];
    }
    const rs_request request = rs_cloud_request(&clouds[0], separate_targets ? &clouds[1] : NULL);
    const double work = check(&physics, 1e-5, &request, RS_CHECK_ALL, "outliers");
    rs_cloud_destroy(&clouds[0]);
    rs_cloud_destroy(&clouds[1]);
    return work;
}

static void outliers_add_little_work(void **state) {
    (void)state;
    double ladder[24];
    for (int i = 0; i < 24; i++)
        ladder[i] = pow(100, i + 1);
    for (int dim = 1; dim <= 3; dim++) {
        const double scale = dim == 2 ? 1e-40 : 1;
        const rs_physics physics = rs_free_space((regsum_kernel){dim, 4, 0.01 * scale});
        const double usual = 2 * work_with_outliers(physics, scale, NULL, 0, dim == 1) + 500;
        for (int i = 1; i < 24; i += 11)
            assert_at_most(work_with_outliers(physics, scale, &ladder[i], 1, dim == 1), usual);
        assert_at_most(work_with_outliers(physics, scale, ladder, 24, dim == 1), usual);
    }
    const rs_physics slab = {{2, 0, 0.01}, 0, {0, 2}};
    assert_at_most(work_with_outliers(slab, 1, &ladder[9], 1, false),
                   2 * work_with_outliers(slab, 1, NULL, 0, false));
}

/* The halo's particles are wider than the cells that the core needs. */
static double work_with_local_widths(int dim, size_t count, double period) {
    rs_cloud cloud = cloud_of(RS_CLOUD_PLUMMER, dim, count, 1);
    const double eps = 0.1 * pow((double)count, -1.0 / dim);
    const rs_physics physics = {{dim, 4, eps}, 0, {period}};
    double *widths = NULL;
    assert_ok(rs_cloud_widths(&cloud, dim, RS_SPACING_WIDTHS, eps, &widths));
    rs_request request = rs_cloud_request(&cloud, NULL);
    request.eps = widths;
    const double work = check(&physics, 1e-4, &request, RS_CHECK_ALL, "local widths");
    free(widths);
    rs_cloud_destroy(&cloud);
    return work;
}

static void wide_particles_do_not_keep_a_core_from_splitting(void **state) {
    (void)state;
    for (int dim = 1; dim <= 3; dim++)
        assert_at_most(work_with_local_widths(dim, 80000, 0),
                       2 * work_with_local_widths(dim, 20000, 0));
    work_with_local_widths(2, 5000, 40);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_sums_keep_their_bounds),
        cmocka_unit_test(the_bits_do_not_depend_on_the_threads),
        cmocka_unit_test(a_new_plan_takes_over_the_set_up_and_gives_the_same_bits),
        cmocka_unit_test(the_work_in_a_long_box_grows_as_n),
        cmocka_unit_test(outliers_add_little_work),
        cmocka_unit_test(wide_particles_do_not_keep_a_core_from_splitting)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
