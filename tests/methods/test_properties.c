/* Symmetries that hold whatever the reference says, on seeded random problems. */
#include "kernels/reference.h"
#include "support/sums.h"

enum { TRIALS = 12, MOST = 700 };

typedef struct {
    regsum_kernel kernel;
    const rs_variant *variant;
    size_t count;
    double x[3 * MOST], q[MOST];
    double gradient[3 * MOST];
    double slack[MOST]; /* the error that the bound allows each particle */
} trial;

static void sum(trial *t) {
    regsum_plan *plan = plan_for(t->kernel, t->variant);
    assert_ok(regsum_sum(plan, t->count, t->x, t->q, t->gradient, NULL));
    regsum_plan_destroy(plan);
}

/* Positions are multiples of 2^-20, so that shifting them is exact. */
static void draw(trial *t, uint64_t seed) {
    t->kernel.dim = 1 + (int)(seed % 3);
    t->kernel.order = (int)(pow(rs_random_unit(&seed), 3) * (REGSUM_MAX_ORDER + 1));
    t->kernel.eps = pow(10, -3 * rs_random_unit(&seed));
    t->count = 2 + (size_t)(rs_random_unit(&seed) * (MOST - 2));
    for (size_t i = 0; i < t->count * t->kernel.dim; i++)
        t->x[i] = ldexp(floor(ldexp(rs_random_unit(&seed), 20)), -20);
    for (size_t i = 0; i < t->count; i++)
        t->q[i] = rs_random_unit(&seed) - 0.3;
}

static void for_each_trial(void (*property)(const trial *)) {
    static trial t;
    static double scales[MOST];
    for (uint64_t seed = 0; seed < TRIALS; seed++) {
        draw(&t, seeded(seed));
        rs_series series;
        rs_series_init(&series, t.kernel);
        const rs_request request = rs_request_self(t.count, t.x, t.q);
        for (size_t j = 0; j < t.count; j++)
            scales[j] = rs_reference_field(&series, &request, j).gradient_scale;
        for (size_t cursor = 0; (t.variant = next_variant(&cursor, t.kernel.dim));) {
            const double tolerance = rs_variant_is_approximate(t.variant) ? TEST_TOLERANCE : 0;
            for (size_t j = 0; j < t.count; j++)
                t.slack[j] = rs_gradient_bound(t.kernel.order, tolerance) * scales[j];
            sum(&t);
            property(&t);
        }
    }
}

/* Particle j of `t` is particle (j * stride) % count of `changed`, whose gradient is `factor`
 * times. */
static void assert_same_field(const trial *t, trial *changed, size_t stride, double factor) {
    const int dim = t->kernel.dim;
    sum(changed);
    for (size_t j = 0; j < t->count; j++)
        for (int a = 0; a < dim; a++)
            assert_at_most(fabs(changed->gradient[j * stride % t->count * dim + a] / factor -
                                t->gradient[j * dim + a]),
                           2 * t->slack[j]);
}

static void momentum(const trial *t) {
    for (int a = 0; a < t->kernel.dim; a++) {
        long double force = 0;
        double slack = 0;
        for (size_t j = 0; j < t->count; j++) {
            force += (long double)t->q[j] * t->gradient[j * t->kernel.dim + a];
            slack += fabs(t->q[j]) * t->slack[j];
        }
        assert_at_most(fabs((double)force), slack);
    }
}

static void translation(const trial *t) {
    trial shifted = *t;
    for (size_t i = 0; i < t->count * t->kernel.dim; i++)
        shifted.x[i] += i % t->kernel.dim ? -3e6 : 1e6;
    assert_same_field(t, &shifted, 1, 1);
}

static void scaling(const trial *t) {
    const double length = 3 * 0x1p70, weight = -0x1p-100;
    trial scaled = *t;
    scaled.kernel.eps *= length;
    for (size_t i = 0; i < t->count * t->kernel.dim; i++)
        scaled.x[i] *= length;
    for (size_t i = 0; i < t->count; i++)
        scaled.q[i] *= weight;
    assert_same_field(t, &scaled, 1, weight * pow(length, 1 - t->kernel.dim));
}

static void permutation(const trial *t) {
    const size_t prime = 7919, dim = t->kernel.dim;
    trial shuffled = *t;
    for (size_t j = 0; j < t->count; j++) {
        memcpy(&shuffled.x[j * prime % t->count * dim], &t->x[j * dim], dim * sizeof *t->x);
        shuffled.q[j * prime % t->count] = t->q[j];
    }
    assert_same_field(t, &shuffled, prime, 1);
}

typedef struct {
    void (*check)(const trial *);
} property;

static void holds(void **state) {
    for_each_trial(((const property *)*state)->check);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        {"momentum", holds, NULL, NULL, &(property){momentum}},
        {"translation", holds, NULL, NULL, &(property){translation}},
        {"scaling", holds, NULL, NULL, &(property){scaling}},
        {"permutation", holds, NULL, NULL, &(property){permutation}},
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
