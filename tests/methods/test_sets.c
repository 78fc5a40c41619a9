/* Several sets of weights on the same points, and the vortex sums that are made of them. */
#include "support/sums.h"

/* Sets whose sizes no one scale could serve. The third is empty. */
static double *weights_for(size_t sets, size_t count) {
    const double sizes[] = {1e-60, 1e60, 0, 1, -1e-20};
    double *q = doubles(sets * count);
    uint64_t state = seeded(5);
    for (size_t i = 0; i < sets * count; i++)
        q[i] = sizes[i / count % 5] * (rs_random_unit(&state) - 0.3);
    return q;
}

static void check_sets(regsum_kernel kernel, size_t sources, size_t targets, size_t sets) {
    rs_cloud from = cloud_of(RS_CLOUD_CLUSTERED, kernel.dim, sources, 1);
    rs_cloud to = cloud_of(RS_CLOUD_CLUSTERED, kernel.dim, targets, 2);
    rs_request request = rs_cloud_request(&from, targets ? &to : NULL);
    double *q = weights_for(sets, sources);
    request.q = q;
    assert_calls_agree(kernel, &request, RS_CALL_SETS, sets, 100, "sets");
    free(q);
    rs_cloud_destroy(&from);
    rs_cloud_destroy(&to);
}

static regsum_kernel kernel_for(int dim, size_t turn) {
    const int orders[] = {0, 4, 7, 0};
    return (regsum_kernel){dim, orders[turn % 4], turn % 4 == 3 ? 0 : 0.002};
}

static void each_set_keeps_its_own_bound_at_every_count(void **state) {
    (void)state;
    for (int dim = 1; dim <= 3; dim++)
        for (size_t count = 1; count <= RS_TILE + 26; count++)
            check_sets(kernel_for(dim, count), count, 0, 2 + count % 3);
}

static void each_set_keeps_its_own_bound_in_every_shape(void **state) {
    (void)state;
    const size_t shapes[][3] = {{530, 0, 3}, {401, 395, 4}, {811, 53, 5}, {29, 790, 2}, {70, 0, 9}};
    for (int dim = 1; dim <= 3; dim++)
        for (size_t i = 0; i < sizeof shapes / sizeof *shapes; i++)
            check_sets(kernel_for(dim, i + dim), shapes[i][0], shapes[i][1], shapes[i][2]);
}

/* Beside the giant the other weights would underflow a float, and they alone act on it. */
static void a_giant_in_the_last_set_keeps_the_others_out_of_float(void **state) {
    (void)state;
    enum { COUNT = 900 };
    for (int dim = 1; dim <= 3; dim++) {
        rs_cloud cloud = cloud_of(RS_CLOUD_UNIFORM, dim, 2 * (size_t)COUNT, 1);
        cloud.q[2 * COUNT - 1] = 1e50;
        cloud.count = COUNT;
        const rs_request request = rs_cloud_request(&cloud, NULL);
        assert_calls_agree(kernel_for(dim, 1), &request, RS_CALL_SETS, 2, COUNT, "giant");
        rs_cloud_destroy(&cloud);
    }
}

static void a_bad_weight_in_the_last_set_leaves_the_outputs(void **state) {
    (void)state;
    enum { COUNT = 200, SETS = 6 };
    rs_cloud cloud = cloud_of(RS_CLOUD_UNIFORM, 1, COUNT, 1);
    double *gradient = doubles((size_t)SETS * COUNT);
    const rs_variant *variant = NULL;
    for (size_t cursor = 0; (variant = next_variant(&cursor, 1));)
        for (size_t sets = 2; sets <= SETS; sets += 4) {
            regsum_plan *plan = plan_for(kernel_for(1, 1), variant);
            double *q = weights_for(sets, COUNT);
            q[sets * COUNT - 1] = NAN;
            assert_int_equal(
                regsum_sum_many(plan, COUNT, cloud.x, sets, q, 0, NULL, gradient, NULL),
                REGSUM_ERROR_WEIGHT);
            for (size_t i = 0; i < sets * COUNT; i++)
                assert_true(gradient[i] == 0);
            free(q);
            regsum_plan_destroy(plan);
        }
    free(gradient);
    rs_cloud_destroy(&cloud);
}

static void no_sources_give_every_set_zero(void **state) {
    (void)state;
    const double at[2] = {0, 1};
    regsum_plan *plan = NULL;
    assert_ok(regsum_plan_create(&plan, kernel_for(1, 0)));
    for (size_t sets = 1; sets <= 6; sets++) {
        double potential[12];
        memset(potential, 0xff, sizeof potential);
        assert_ok(regsum_sum_many(plan, 0, NULL, sets, NULL, 2, at, NULL, potential));
        for (size_t i = 0; i < 2 * sets; i++)
            assert_true(potential[i] == 0);
    }
    regsum_plan_destroy(plan);
}

/* A unit vortex along z moves a point on the x axis along y, at 1/(2 pi r) or 1/(4 pi r^2). */
static void a_vortex_turns_the_fluid_anticlockwise(void **state) {
    (void)state;
    const double origin[3] = {0}, at[3] = {2, 0, 0}, along_z[3] = {0, 0, 1};
    for (int dim = 1; dim <= 3; dim++) {
        regsum_plan *plan = NULL;
        double v[3] = {0};
        assert_ok(regsum_plan_create(&plan, (regsum_kernel){dim, 0, 0}));
        assert_int_equal(
            regsum_vortex_velocity(plan, 1, origin, &along_z[dim == 3 ? 0 : 2], 1, at, v),
            dim == 1 ? REGSUM_ERROR_DIMENSION : REGSUM_OK);
        const double speed = dim == 1 ? 0 : dim == 2 ? 1 / (4 * M_PI) : 1 / (16 * M_PI);
        assert_true(v[0] == 0 && v[2] == 0 && fabs(v[1] - speed) <= 0x1p-49 * speed);
        regsum_plan_destroy(plan);
    }
}

static void vortices_keep_the_bound_on_every_cloud(void **state) {
    (void)state;
    const size_t shapes[][2] = {{7, 0}, {530, 0}, {401, 395}, {811, 5}, {5, 811}};
    for (int dim = 2; dim <= 3; dim++)
        for (int kind = 0; kind < RS_CLOUD_KINDS; kind++) {
            const size_t *shape = shapes[(kind + dim) % 5];
            rs_cloud from = cloud_of(kind, dim, 3 * shape[0], 1),
                     to = cloud_of(kind, dim, shape[1], 2);
            from.count = shape[0];
            for (size_t i = 0; i < 3 * shape[0]; i += 2)
                from.q[i] *= -1;
            regsum_kernel kernel = kernel_for(dim, kind);
            kernel.eps *= from.length;
            const rs_request request = rs_cloud_request(&from, to.count ? &to : NULL);
            assert_calls_agree(kernel, &request, RS_CALL_VORTEX, 1, 60, rs_cloud_name(kind));
            rs_cloud_destroy(&from);
            rs_cloud_destroy(&to);
        }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_set_keeps_its_own_bound_at_every_count),
        cmocka_unit_test(each_set_keeps_its_own_bound_in_every_shape),
        cmocka_unit_test(a_giant_in_the_last_set_keeps_the_others_out_of_float),
        cmocka_unit_test(a_bad_weight_in_the_last_set_leaves_the_outputs),
        cmocka_unit_test(no_sources_give_every_set_zero),
        cmocka_unit_test(a_vortex_turns_the_fluid_anticlockwise),
        cmocka_unit_test(vortices_keep_the_bound_on_every_cloud),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
