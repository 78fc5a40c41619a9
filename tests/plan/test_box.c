/* Sums in a periodic box: known values, and what must not change them. */
#include "plan/every_variant.h"

static const double ORIGIN[3] = {0}, ONE = 1;

static void check_values(void **state) {
    (void)state;
    const struct {
        rs_physics physics;
        double potential, gradient[3];
    } rows[] = {
        {{{1, 4, 0.2}, 0, {1}}, -0.019184439152618, {-0.199606294971446}},
        {{{2, 4, 0.2}, 0, {1, 1.25}}, 0.021969808725792, {-0.31427766393867, -0.14143417884328}},
        {{{3, 4, 0.2}, 0, {1, 1.25, 1.5}},
         0.055860266579873,
         {-0.34143862349963, -0.14750700895317, -0.31664491696699}},
        {{{3, 4, 0.2}, 2, {1, 1.25, 1.5}},
         0.175521782580610,
         {-0.30576657493100, -0.12691860479345, -0.26611893936475}},
        {{{2, 4, 0.2}, 0, {1, 0}}, NAN, {-0.31338863499539, -0.22127285661310}},
        {{{3, 4, 0.2}, 0, {1, 1.25, 0}},
         NAN,
         {-0.34117433667921, -0.14687500066148, -0.42411834643240}},
        {{{3, 4, 0.2}, 0, {1, 0, 0}},
         NAN,
         {-0.34045731039774, -0.17872600464946, -0.35745200929893}},
    };
    const double at[] = {0.3, 0.1, 0.2};
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++)
        for_each_plan (plan, rows[i].physics) {
            double potential, gradient[3];
            assert_ok(regsum_sum_at(plan, 1, ORIGIN, &ONE, 1, at, gradient, &potential));
            if (!isnan(rows[i].potential))
                assert_known(plan, potential, rows[i].potential, 1);
            for (int axis = 0; axis < rows[i].physics.kernel.dim; axis++)
                assert_known(plan, gradient[axis], rows[i].gradient[axis], 1);
        }
}

/* Each ion has the potential q constant / 4 pi, and feels no force. */
static void assert_lattice(rs_physics physics, size_t count, const double *x, const double *q,
                           double constant) {
    for_each_plan (plan, physics) {
        double potential[8], gradient[3 * 8];
        assert_ok(regsum_sum(plan, count, x, q, gradient, potential));
        for (size_t j = 0; j < count; j++) {
            assert_known(plan, 4 * M_PI * potential[j], q[j] * constant, 10);
            for (int axis = 0; axis < 3; axis++)
                assert_known(plan, gradient[3 * j + axis], 0, 1);
        }
    }
}

static void madelung_constants(void **state) {
    (void)state;
    const regsum_kernel coulomb = {3, 0, 0};
    const double corners[] = {0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0,
                              0, 0, 1, 1, 0, 1, 0, 1, 1, 1, 1, 1};
    const double signs[] = {1, -1, -1, 1, -1, 1, 1, -1}, like[] = {1, 1};
    assert_lattice((rs_physics){coulomb, 0, {2, 2, 2}}, 8, corners, signs, -1.747564594633182);
    assert_lattice((rs_physics){coulomb, 0, {2, 2, 0}}, 4, corners, signs, -1.615542626712825);
    assert_lattice((rs_physics){coulomb, 0, {2, 0, 0}}, 2, corners, signs, -2 * M_LN2);
    assert_lattice((rs_physics){coulomb, 0, {1, 1, 1}}, 1, corners, signs, -2.837297479480619);

    /* Body-centred: CsCl with neighbours 1 apart, and screened with a Wigner-Seitz radius of 1. */
    const double a = 2 / sqrt(3), b = cbrt(8 * M_PI / 3);
    assert_lattice((rs_physics){coulomb, 0, {a, a, a}}, 2, (double[]){0, 0, 0, a / 2, a / 2, a / 2},
                   signs, -1.762674773070988);
    assert_lattice((rs_physics){coulomb, 1, {b, b, b}}, 2, (double[]){0, 0, 0, b / 2, b / 2, b / 2},
                   like, 2 * 1.003293532207207);
}

/* A vortex's velocity is (g_y, -g_x). */
static void a_row_of_blobs_has_its_closed_form(void **state) {
    (void)state;
    const double eps = 0.05, at[] = {0.3, 0.1, -7.45, 0, 0.01, -0.02, 0.5, 3};
    const rs_physics row = {{2, 0, eps}, 0, {1, 0}};
    for_each_plan (plan, row) {
        double velocity[8];
        assert_ok(regsum_vortex_velocity(plan, 1, ORIGIN, &ONE, 4, at, velocity));
        for (int j = 0; j < 4; j++) {
            const double x = at[2 * j], y = at[2 * j + 1], b = hypot(y, eps);
            const double below = 2 * (cosh(2 * M_PI * b) - cos(2 * M_PI * x));
            assert_known(plan, velocity[2 * j], -y / b * sinh(2 * M_PI * b) / below, 2);
            assert_known(plan, velocity[2 * j + 1], sin(2 * M_PI * x) / below, 2);
        }
    }
}

/* Between point charges the Laplacian is that of the background alone. */
static void the_background_cancels_the_weights(void **state) {
    (void)state;
    const double x[] = {0.1, 0.7, 0.3, 0.9, 0.2, 1.1}, q[] = {1, 2};
    const double volumes[] = {1, 1.25, 1.875};
    for (int dim = 1; dim <= 3; dim++) {
        const rs_physics physics = {{dim, 0, 0}, 0, {1, 1.25, 1.5}};
        for_each_plan (plan, physics) {
            const fields got = fields_of(plan, rs_request_self(2, x, q));
            double trace = 0;
            for (int axis = 0; axis < dim; axis++)
                trace += got.hessian[axis * (dim + 1)];
            assert_known(plan, trace, 3 / volumes[dim - 1], 100);
        }
    }
}

/* ---- What changes nothing ------------------------------------------------------------------ */

enum { COUNT = 4 };

/* The numbers are short in binary, so that moving them is exact. The weights are not neutral. */
static const double POINTS[3 * COUNT] = {0,       0.5,  -0.75,  0.3125, -0.625, 0.125,
                                         -0.4375, 0.25, 0.6875, 0.0625, 0.375,  -0.1875};
static const double WEIGHTS[COUNT] = {1, -0.5, 2, 0.75};

static const rs_physics BOXES[] = {
    {{1, 2, 0.1}, 0, {1}},        {{1, 0, 0}, 3, {1.25}},           {{2, 4, 0.2}, 0, {1, 1.25}},
    {{2, 0, 3}, 0, {0, 1.25}},    {{3, 0, 0.1}, 0, {1, 1.25, 1.5}}, {{3, 4, 0.1}, 2, {1, 0, 1.5}},
    {{3, 1, 0}, 0, {0, 1.25, 0}},
};
enum { BOX_COUNT = sizeof BOXES / sizeof *BOXES };

static rs_answer *answer_in(const rs_physics *physics) {
    const rs_request request = rs_request_self(COUNT, POINTS, WEIGHTS);
    return rs_answer_create_in(physics, &request, RS_CHECK_ALL, COUNT);
}

/* The judge reads the first copy's results. A supercell's magnitudes are less than twice the
 * cell's, and the bounds have that much to spare. */
static void a_supercell_changes_nothing(void **state) {
    (void)state;
    for (int i = 0; i < BOX_COUNT; i++) {
        const int dim = BOXES[i].kernel.dim, axis = BOXES[i].box[0] == 0, copies = 2 + i % 2;
        double x[3 * 3 * COUNT], q[3 * COUNT];
        for (int j = 0; j < copies * COUNT; j++) {
            const int copy = j / COUNT;
            memcpy(&x[j * dim], &POINTS[j % COUNT * dim], dim * sizeof *x);
            x[j * dim + axis] += copy * BOXES[i].box[axis];
            q[j] = WEIGHTS[j % COUNT];
        }
        rs_physics supercell = BOXES[i];
        supercell.box[axis] *= copies;
        rs_answer *answer = answer_in(&BOXES[i]);
        for_each_plan (plan, supercell)
            assert_answers(plan, rs_request_self((size_t)copies * COUNT, x, q), answer,
                           "supercell");
        rs_answer_destroy(answer);
    }
}

/* The first point is at 0. These put it on each face that the box might be thought to have, or far
 * outside; and each point moves by whole periods of its own besides. */
static void a_shift_or_a_face_changes_nothing(void **state) {
    (void)state;
    const double shifts[] = {0.5, -0.5, 1, 0x1.234568p-3, -0x1.234568p20};
    for (int i = 0; i < BOX_COUNT; i++) {
        const int dim = BOXES[i].kernel.dim;
        rs_answer *answer = answer_in(&BOXES[i]);
        for_each_plan (plan, BOXES[i])
            for (size_t k = 0; k < sizeof shifts / sizeof *shifts; k++) {
                double x[3 * COUNT];
                for (int c = 0; c < dim * COUNT; c++) {
                    const int point = c / dim, axis = c % dim;
                    const double period = BOXES[i].box[axis];
                    x[c] = POINTS[c] - POINTS[axis] + shifts[k] * (period > 0 ? period : 1) +
                           (c % 2 ? 1 : -1000) * point * period;
                }
                assert_answers(plan, rs_request_self(COUNT, x, WEIGHTS), answer, "shift");
            }
        rs_answer_destroy(answer);
    }
}

/* ---- Settings ------------------------------------------------------------------------------ */

static void a_bad_period_is_refused_and_changes_nothing(void **state) {
    (void)state;
    const double bad[] = {-1, -1e-300, NAN, INFINITY, -INFINITY, 1e101, 1e-101};
    regsum_plan *plan = next_plan(NULL, &(size_t){0}, BOXES[4]);
    const fields before = fields_of(plan, rs_request_self(COUNT, POINTS, WEIGHTS));
    for (size_t k = 0; k < 3 * sizeof bad / sizeof *bad; k++) {
        double periods[] = {2, 2, 2};
        periods[k % 3] = bad[k / 3];
        assert_int_equal(regsum_plan_set_box(plan, periods), REGSUM_ERROR_BOX);
    }
    assert_non_null(strstr(regsum_strerror(REGSUM_ERROR_BOX), "period"));
    const fields after = fields_of(plan, rs_request_self(COUNT, POINTS, WEIGHTS));
    assert_memory_equal(before.gradient, after.gradient, sizeof(double[3 * COUNT]));
    regsum_plan_destroy(plan);
}

static void a_box_can_be_taken_away(void **state) {
    (void)state;
    regsum_plan *unboxed = next_plan(NULL, &(size_t){0}, rs_free_space(BOXES[4].kernel));
    const fields expected = fields_of(unboxed, rs_request_self(COUNT, POINTS, WEIGHTS));
    for (int by_zeros = 0; by_zeros < 2; by_zeros++) {
        regsum_plan *plan = next_plan(NULL, &(size_t){0}, BOXES[4]);
        const fields boxed = fields_of(plan, rs_request_self(COUNT, POINTS, WEIGHTS));
        assert_true(boxed.potential[0] != expected.potential[0]);
        assert_ok(regsum_plan_set_box(plan, by_zeros ? ORIGIN : NULL));
        const fields got = fields_of(plan, rs_request_self(COUNT, POINTS, WEIGHTS));
        assert_memory_equal(got.gradient, expected.gradient, sizeof(double[3 * COUNT]));
        regsum_plan_destroy(plan);
    }
    regsum_plan_destroy(unboxed);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(check_values),
        cmocka_unit_test(madelung_constants),
        cmocka_unit_test(a_row_of_blobs_has_its_closed_form),
        cmocka_unit_test(the_background_cancels_the_weights),
        cmocka_unit_test(a_supercell_changes_nothing),
        cmocka_unit_test(a_shift_or_a_face_changes_nothing),
        cmocka_unit_test(a_bad_period_is_refused_and_changes_nothing),
        cmocka_unit_test(a_box_can_be_taken_away),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
