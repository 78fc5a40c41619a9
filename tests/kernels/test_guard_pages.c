/* No variant touches a byte outside the caller's arrays, or writes to an input, at any tail length.
 * Each array lies against a page that faults: first with its end, and then with its start. */
#include <sys/mman.h>
#include <unistd.h>

#include "support/sums.h"

/* FEW targets or sources are what makes a sum lopsided. */
enum { MOST = 2 * RS_TILE + 1, LARGE = 16 * RS_TILE, FEW = 3, SETS = 3, ROOM = 2 * 8192 };
_Static_assert(ROOM > MOST * MOST && 3 * SETS * (LARGE + RS_TILE) < ROOM, "every array fits");

/* ROOM doubles each, which is whole pages of any size, between two pages that fault. */
static double *positions, *weights, *points, *gradients, *potentials;
static bool against_end;

static double *fenced(void) {
    const size_t page = (size_t)sysconf(_SC_PAGESIZE), bytes = ROOM * sizeof(double);
    char *pages = mmap(NULL, bytes + 2 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    assert_true(pages != MAP_FAILED);
    assert_int_equal(mprotect(pages + page, bytes, PROT_READ | PROT_WRITE), 0);
    return (double *)(pages + page);
}

static double *fenced_input(uint64_t seed) {
    double *values = fenced();
    for (size_t i = 0; i < ROOM; i++)
        values[i] = rs_random_unit(&seed) - 0.5;
    assert_int_equal(mprotect(values, ROOM * sizeof *values, PROT_READ), 0);
    return values;
}

static double *array(double *room, size_t count) {
    return against_end ? room + ROOM - count : room;
}

static double *output(double *room, size_t count) {
    double *values = array(room, count);
    for (size_t i = 0; i < count; i++)
        values[i] = NAN;
    return values;
}

static void assert_written(double *room, size_t count) {
    for (size_t i = 0; i < count; i++)
        assert_true(isfinite(array(room, count)[i]));
}

typedef enum { SELF, AT, WEIGHTED, BATCH, MANY, VORTEX } call;

/* A self sum unless `at`, with the potential and without. */
static void sum(regsum_plan *plan, call which, size_t sources, bool at, size_t targets) {
    const size_t dim = (size_t)plan->physics.kernel.dim,
                 sets = which == BATCH || which == MANY ? SETS : 1;
    const size_t each = which == WEIGHTED ? sources : which == VORTEX && dim == 3 ? 3 : sets;
    const size_t results = sets * (at ? targets : sources);
    const double *x = array(positions, (which == BATCH ? SETS : 1) * sources * dim);
    const double *q = array(weights, each * sources);
    const double *y = at ? array(points, targets * dim) : NULL;

    for (int both = 0; both < (which == VORTEX ? 1 : 2); both++) {
        double *g = output(gradients, results * dim);
        double *p = both ? output(potentials, results) : NULL;
        assert_ok(which == SELF       ? regsum_sum(plan, sources, x, q, g, p)
                  : which == AT       ? regsum_sum_at(plan, sources, x, q, targets, y, g, p)
                  : which == WEIGHTED ? regsum_sum_weighted(plan, sources, x, q, g, p)
                  : which == BATCH    ? regsum_sum_batch(plan, SETS, sources, x, q, g, p)
                  : which == MANY     ? regsum_sum_many(plan, sources, x, SETS, q, targets, y, g, p)
                                      : regsum_vortex_velocity(plan, sources, x, q, targets, y, g));
        assert_written(gradients, results * dim);
        assert_written(potentials, both ? results : 0);
    }
}

static void sum_every_tail(regsum_plan *plan, call which) {
    const bool self = which != AT, at = which == AT || which == MANY || which == VORTEX;
    for (size_t count = 0; count <= MOST; count++) {
        if (self)
            sum(plan, which, count, false, 0);
        if (at)
            sum(plan, which, count, true, MOST - count);
        if (at && count < RS_TILE) {
            sum(plan, which, LARGE + count, true, FEW);
            sum(plan, which, FEW, true, LARGE + count);
        }
    }
    /* Enough for blocks of tiles, and for a far field. */
    if (which != WEIGHTED && which != BATCH)
        sum(plan, which, LARGE + 1, at, LARGE - 1);
}

static const char *under_way;

static void stays_inside(void **state) {
    const call which = *(call *)*state;
    positions = fenced_input(seeded(1));
    weights = fenced_input(seeded(2));
    points = fenced_input(seeded(3));
    gradients = fenced();
    potentials = fenced();
    const char *only = getenv("REGSUM_TEST_VARIANTS");
    for (int dim = which == VORTEX ? 2 : 1; dim <= 3; dim++)
        for (size_t row = 0; row < rs_variant_count(); row++) {
            const rs_variant *variant = rs_variant_at(row);
            if (rs_variant_check(variant, dim, TEST_TOLERANCE) != REGSUM_OK ||
                (only && !strstr(variant->name, only)))
                continue;
            under_way = variant->name;
            regsum_plan *plan = plan_for((regsum_kernel){dim, 1, 1e-6}, variant);
            assert_ok(regsum_plan_set_threads(plan, 1));
            for (int side = 0; side < 2; side++) {
                against_end = side == 0;
                sum_every_tail(plan, which);
            }
            regsum_plan_destroy(plan);
        }
    under_way = NULL;
}

static int name_the_culprit(void **state) {
    (void)state;
    if (under_way)
        print_error("%s, at the arrays' %s\n", under_way, against_end ? "ends" : "starts");
    return 0;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        {"regsum_sum", stays_inside, NULL, name_the_culprit, &(call){SELF}},
        {"regsum_sum_at", stays_inside, NULL, name_the_culprit, &(call){AT}},
        {"regsum_sum_weighted", stays_inside, NULL, name_the_culprit, &(call){WEIGHTED}},
        {"regsum_sum_batch", stays_inside, NULL, name_the_culprit, &(call){BATCH}},
        {"regsum_sum_many", stays_inside, NULL, name_the_culprit, &(call){MANY}},
        {"regsum_vortex_velocity", stays_inside, NULL, name_the_culprit, &(call){VORTEX}},
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
