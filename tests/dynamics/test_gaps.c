/* A sheet or filament that outgrows its vortices is reported, with the time. */
#include <stdbool.h>
#include <stdlib.h>

#include "support/test.h"

enum { MOST = 64 };

typedef struct {
    regsum_plan *plan;
    regsum_system *system;
    double x[3 * MOST], circulation[MOST];
    int filament[MOST];
} flow;

static void flow_start(flow *made, int dim, size_t count, double eps) {
    assert_ok(regsum_plan_create(&made->plan, (regsum_kernel){dim, 0, eps}));
    assert_ok(regsum_system_create_vortices(&made->system, made->plan, count, made->x,
                                            made->circulation, made->filament));
}

static void flow_destroy(flow *made) {
    regsum_system_destroy(made->system);
    regsum_plan_destroy(made->plan);
}

static void put_on_circle(flow *made, int dim, size_t first, size_t count, double radius) {
    for (size_t j = 0; j < count; j++) {
        made->x[(first + j) * dim] = radius * cos(2 * M_PI * (double)j / (double)count);
        made->x[(first + j) * dim + 1] = radius * sin(2 * M_PI * (double)j / (double)count);
        made->circulation[first + j] = 1;
    }
}

/* Steps on past the first gap over eps between the given neighbours, which is found here. */
static void assert_reported_in_time(flow *made, int dim, size_t links, size_t nodes, double eps) {
    double expected = NAN, found = -1;
    for (int step = 1; step <= 200 && isnan(expected); step++) {
        assert_ok(regsum_system_check_gaps(made->system, &found));
        assert_ok(regsum_system_advance(made->system, 0.05, 1));
        assert_ok(regsum_system_state(made->system, made->x, NULL));
        for (size_t j = 0; j < links; j++) {
            const size_t next = j / nodes * nodes + (j + 1) % nodes;
            double square = 0;
            for (int a = 0; a < dim; a++)
                square += pow(made->x[j * dim + a] - made->x[next * dim + a], 2);
            expected = square > eps * eps ? step * 0.05 : expected;
        }
    }
    assert_true(expected > 0.1 && found == -1);
    assert_ok(regsum_system_advance(made->system, 0.05, 3));
    assert_int_equal(regsum_system_check_gaps(made->system, &found), REGSUM_ERROR_GAP);
    assert_close(found, expected, 1e-15);
}

static void a_sheet_is_reported_when_a_gap_first_passes_eps(void **state) {
    (void)state;
    flow wing = {0};
    for (int j = 0; j < 40; j++) {
        wing.x[2 * j] = -cos(M_PI * (j + 0.5) / 40);
        wing.circulation[j] = -wing.x[2 * j] * M_PI / 40;
    }
    const flow flat = wing;
    flow_start(&wing, 2, 40, 0.2);
    assert_reported_in_time(&wing, 2, 39, 40, 0.2);
    assert_ok(regsum_system_set_state(wing.system, flat.x, NULL));
    assert_ok(regsum_system_check_gaps(wing.system, NULL));
    flow_destroy(&wing);
}

static void a_filament_is_too(void **state) {
    (void)state;
    flow rings = {0};
    put_on_circle(&rings, 3, 0, 32, 1);
    put_on_circle(&rings, 3, 32, 32, 1);
    for (int j = 32; j < 64; j++) {
        rings.x[3 * j + 2] = 0.5;
        rings.filament[j] = 1;
    }
    flow_start(&rings, 3, 64, 0.22);
    assert_reported_in_time(&rings, 3, 64, 32, 0.22);
    flow_destroy(&rings);
}

static bool is_reported_at_once(flow made, size_t count, double eps) {
    flow_start(&made, 2, count, eps);
    const regsum_status status = regsum_system_check_gaps(made.system, NULL);
    flow_destroy(&made);
    return status == REGSUM_ERROR_GAP;
}

static void only_the_links_of_a_sheet_count(void **state) {
    (void)state;
    flow ring = {0};
    put_on_circle(&ring, 2, 0, 32, 1);
    assert_false(is_reported_at_once(ring, 32, 0.25)); /* the gaps are 0.196 */
    assert_false(is_reported_at_once(ring, 31, 0.25)); /* open */
    ring.x[16] = -0.1;                                 /* which widens one gap to 0.295 */
    assert_true(is_reported_at_once(ring, 32, 0.25));
    assert_false(is_reported_at_once(ring, 32, 0.01)); /* point vortices */
    ring.circulation[8] = 0;
    assert_false(is_reported_at_once(ring, 32, 0.25)); /* a tracer is on no sheet */

    flow cloud = {0};
    unsigned short seed[3] = {1, 2, 3};
    for (int j = 0; j < 2 * MOST; j++)
        cloud.x[j] = cloud.circulation[j / 2] = erand48(seed);
    assert_false(is_reported_at_once(cloud, MOST, 0.3));
}

/* Its ends are neighbours through the box, wherever each blob's image is given. */
static void a_periodic_sheet_closes_through_the_box(void **state) {
    (void)state;
    flow sheet = {0};
    for (int j = 0; j < 16; j++) {
        sheet.x[2 * j] = j / 16.0 + j % 3;
        sheet.circulation[j] = 1 / 16.0;
    }
    assert_ok(regsum_plan_create(&sheet.plan, (regsum_kernel){2, 0, 0.1}));
    assert_ok(regsum_plan_set_box(sheet.plan, (double[]){1, 0}));
    assert_ok(regsum_system_create_vortices(&sheet.system, sheet.plan, 16, sheet.x,
                                            sheet.circulation, NULL));
    assert_ok(regsum_system_advance(sheet.system, 0.01, 1));
    assert_ok(regsum_system_check_gaps(sheet.system, NULL));

    /* Two thin cores side by side do not span their gap. */
    double widths[16];
    for (int j = 0; j < 16; j++)
        widths[j] = j == 7 || j == 8 ? 0.06 : 0.1;
    assert_ok(regsum_system_set_widths(sheet.system, widths));
    assert_int_equal(regsum_system_check_gaps(sheet.system, NULL), REGSUM_ERROR_GAP);
    flow_destroy(&sheet);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_sheet_is_reported_when_a_gap_first_passes_eps),
        cmocka_unit_test(a_filament_is_too),
        cmocka_unit_test(only_the_links_of_a_sheet_count),
        cmocka_unit_test(a_periodic_sheet_closes_through_the_box),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
