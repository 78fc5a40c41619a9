/* Each cloud is as hard as its name says. */
#include "support/test.h"
#include "validate/cloud.h"

enum { COUNT = 400 };

static rs_cloud make(rs_cloud_kind kind, int dim, uint64_t seed) {
    rs_cloud cloud;
    assert_ok(rs_cloud_create(&cloud, kind, dim, COUNT, seed));
    return cloud;
}

static double distance(const double *a, const double *b) {
    return hypot(hypot(a[0] - b[0], a[1] - b[1]), a[2] - b[2]);
}

static void every_cloud_is_seeded_named_and_in_range(void **state) {
    (void)state;
    for (int i = 0; i < 3 * RS_CLOUD_KINDS; i++) {
        const rs_cloud_kind kind = (rs_cloud_kind)(i / 3);
        const int dim = 1 + i % 3;
        rs_cloud first = make(kind, dim, 1), again = make(kind, dim, 1), other = make(kind, dim, 2);
        assert_memory_equal(first.x, again.x, sizeof(double) * COUNT * dim);
        assert_memory_equal(first.q, again.q, sizeof(double) * COUNT);
        assert_memory_not_equal(first.x, other.x, sizeof(double) * COUNT * dim);
        for (int k = 0; k < COUNT; k++) {
            assert_at_most(fabs(first.x[k * dim + dim - 1]), 1e30);
            assert_at_most(fabs(log10(fabs(first.q[k]))), 60);
        }
        rs_cloud_kind found = RS_CLOUD_KINDS;
        assert_true(rs_cloud_find(rs_cloud_name(kind), &found) && found == kind);
        assert_false(rs_cloud_find("Uniform", &found));
        rs_cloud_destroy(&first);
        rs_cloud_destroy(&again);
        rs_cloud_destroy(&other);
    }
}

static void each_has_its_shape(void **state) {
    (void)state;
    rs_cloud clouds[RS_CLOUD_KINDS];
    for (int kind = 0; kind < RS_CLOUD_KINDS; kind++)
        clouds[kind] = make((rs_cloud_kind)kind, 3, 1);
    const double origin[3] = {0};
    int in_half_mass_radius = 0, negative = 0, at_origin = 0, in_half_disc = 0, in_decade[12] = {0};
    for (int k = 0; k < COUNT; k++) {
        const double *pair = clouds[RS_CLOUD_CLOSE_PAIRS].x + 6 * (size_t)(k / 2);
        const double *on_line = clouds[RS_CLOUD_COLLINEAR].x + 3 * k;
        assert_at_most(fabs(clouds[RS_CLOUD_UNIFORM].x[3 * k]), 1);
        assert_close(distance(clouds[RS_CLOUD_SURFACE].x + 3 * k, origin), 1, 1e-15);
        assert_close(on_line[1] / on_line[0], 0.5, 1e-15);
        assert_at_most(distance(pair, pair + 3), 2e-4);
        assert_true(distance(pair, pair + 3) > 0);
        assert_close(clouds[RS_CLOUD_OFFSET].x[3 * k], 2e6, 1e-6);
        in_half_mass_radius += distance(clouds[RS_CLOUD_PLUMMER].x + 3 * k, origin) < 0.1305;
        const double *in_disc = clouds[RS_CLOUD_DISC].x + 3 * k;
        assert_at_most(fabs(in_disc[2]), 0.005);
        in_half_disc += hypot(in_disc[0], in_disc[1]) < M_SQRT1_2;
        const int decade = (int)floor(-log10(distance(clouds[RS_CLOUD_CUSP].x + 3 * k, origin)));
        assert_in_range(decade, 0, 11);
        in_decade[decade]++;
        assert_int_equal(distance(clouds[RS_CLOUD_OUTLIER].x + 3 * k, origin) >= 2e20,
                         k == COUNT - 1);
        negative += clouds[RS_CLOUD_MIXED_SIGNS].q[k] < 0;
        at_origin += distance(clouds[RS_CLOUD_COINCIDENT].x + 3 * k, origin) == 0;
    }
    assert_in_range(in_half_mass_radius, 170, 230);
    assert_in_range(in_half_disc, 170, 230);
    for (int decade = 0; decade < 12; decade++)
        assert_in_range(in_decade[decade], 15, 55);
    assert_in_range(negative, 170, 230);
    assert_in_range(at_origin, 2, COUNT / 16);
    assert_at_most(clouds[RS_CLOUD_HEAVY].q[0] / clouds[RS_CLOUD_HEAVY].q[COUNT - 1], 3e-50);
    for (int kind = 0; kind < RS_CLOUD_KINDS; kind++)
        rs_cloud_destroy(&clouds[kind]);
}

static void the_papers_eps_has_a_smoothing_error_of_a_hundredth(void **state) {
    (void)state;
    assert_close(rs_paper_eps(1, 0), 1.0051e-2, 1e-4);
    assert_close(rs_paper_eps(3, 10), 2.8378e-2, 1e-4);
    for (int dim = 1; dim <= 3; dim++) {
        for (int order = 0; order <= REGSUM_MAX_ORDER; order += 1 + order / 4) {
            double exact = 0;
            assert_ok(regsum_eps_for_smoothing_error(dim, order, 0.01, 1, &exact));
            assert_close(rs_paper_eps(dim, order), exact, 1.5e-4);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_cloud_is_seeded_named_and_in_range),
        cmocka_unit_test(each_has_its_shape),
        cmocka_unit_test(the_papers_eps_has_a_smoothing_error_of_a_hundredth),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
