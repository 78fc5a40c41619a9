/* One pair's term in a periodic box, against MPFR. Errors are measured against the magnitudes that
 * regsum.h defines. REGSUM_TEST_ROUNDS makes the search longer. */
#include <float.h>
#include <stdlib.h>

#include "kernels/box_oracle.h"
#include "kernels/exact/term.h"
#include "support/test.h"
#include "validate/cloud.h"

static const int ORDERS[] = {0, 0, 1, 2, 4, 4, 10, 31, REGSUM_MAX_ORDER};
enum { ORDER_COUNT = sizeof ORDERS / sizeof *ORDERS };

static double power_of_ten(uint64_t *random, double least, double most) {
    return pow(10, least + (most - least) * rs_random_unit(random));
}

static int one_of(uint64_t *random, int count) {
    return (int)(count * rs_random_unit(random));
}

static rs_field term_of(const box_case *pair) {
    rs_physics physics = {{pair->dim, pair->order, pair->eps}, pair->kappa, {0}};
    for (int a = 0; a < pair->dim; a++)
        physics.box[a] = pair->box[a];
    rs_series series;
    rs_series_init_for(&series, &physics);
    return rs_exact_term(&series, pair->offset, pair->eps, (const double[]){0, 0, 0}, pair->eps,
                         pair->skip_nearest);
}

/* An eighth of the least that regsum.h allows. */
static void compare_with_oracle(const box_case *pair) {
    mpfr_t exact[ORACLE_COMPONENTS];
    for (int c = 0; c < ORACLE_COMPONENTS; c++)
        mpfr_init2(exact[c], ORACLE_BITS);
    oracle_box(exact, pair);
    const rs_field got = term_of(pair);
    double misses[RS_QUANTITIES] = {oracle_distance(got.potential, exact[0])};
    for (int a = 0, c = 4; a < 3; a++) {
        if (a < pair->dim)
            misses[1] = hypot(misses[1], oracle_distance(got.gradient[a], exact[1 + a]));
        for (int b = a; b < 3; b++, c++)
            if (b < pair->dim)
                misses[2] =
                    hypot(misses[2], oracle_distance(got.hessian[a * pair->dim + b], exact[c]));
    }
    for (int c = 0; c < ORACLE_COMPONENTS; c++)
        mpfr_clear(exact[c]);
    for (int quantity = 0; quantity < RS_QUANTITIES; quantity++) {
        const double ulps = misses[quantity] / rs_field_scale(&got, quantity) / DBL_EPSILON;
        if (!(ulps <= (quantity == REGSUM_HESSIAN ? 4 : 1) * (4 + pair->order / 2.0)))
            fail_msg(
                "quantity %d is off by %.3g ulps: dim %d, order %d, eps %.17g, kappa %.17g, box "
                "%.17g %.17g %.17g, offset %.17g %.17g %.17g, skipped %d",
                quantity, ulps, pair->dim, pair->order, pair->eps, pair->kappa, pair->box[0],
                pair->box[1], pair->box[2], pair->offset[0], pair->offset[1], pair->offset[2],
                pair->skip_nearest);
    }
}

/* Anywhere, on a face, level with the source, or close to it. */
static double offset_along(uint64_t *random, double period, double reach) {
    const double across = rs_random_unit(random) - 0.5, length = period > 0 ? period : reach;
    switch (one_of(random, 8)) {
    case 0:
        return -length / 2;
    case 1:
        return 0;
    case 2:
        return across * length * power_of_ten(random, -4, 0);
    default:
        return across * length;
    }
}

/* The periods span `decades`. */
static box_case random_case(int trial, double decades) {
    uint64_t random = seeded(trial);
    box_case pair = {.dim = (const int[]){1, 2, 2, 3, 3, 3, 3}[trial % 7],
                     .order = ORDERS[one_of(&random, ORDER_COUNT)]};
    const int axes = 1 + one_of(&random, (1 << pair.dim) - 1), placing = one_of(&random, 8);
    const double unit = power_of_ten(&random, -2, 2);
    pair.eps = one_of(&random, 4) ? unit * power_of_ten(&random, -3, 1.5 + decades) : 0;
    pair.kappa = one_of(&random, 2) ? power_of_ten(&random, -3 - decades, 1.7) / unit : 0;
    pair.skip_nearest = placing == 0;
    const double closeness = placing == 0 ? 0 : placing == 1 ? power_of_ten(&random, -5, 0) : 1;
    double u = pair.eps * pair.eps;
    for (int a = 0; a < pair.dim; a++) {
        pair.box[a] = axes >> a & 1 ? unit * power_of_ten(&random, 0, decades) : 0;
        const double reach = unit * power_of_ten(&random, -0.5, 1 + decades);
        pair.offset[a] = closeness * offset_along(&random, pair.box[a], reach);
        u += pair.offset[a] * pair.offset[a];
    }
    pair.skip_nearest |= u == 0;
    return pair;
}

static int trials(int usual) {
    const char *rounds = getenv("REGSUM_TEST_ROUNDS");
    return usual * (rounds ? (int)strtol(rounds, NULL, 10) : 1);
}

static void usual_boxes(void **state) {
    (void)state;
    for (int trial = 0; trial < trials(84); trial++) {
        const box_case pair = random_case(trial, 0.5);
        compare_with_oracle(&pair);
    }
}

static void long_thin_boxes(void **state) {
    (void)state;
    for (int trial = 0; trial < trials(56); trial++) {
        const box_case pair = random_case(1000000 + trial, 4);
        compare_with_oracle(&pair);
    }
}

/* The oracle's range is narrow, but a term scales as a power of the unit of length. Without
 * screening, a logarithm's constant does not. */
static void extreme_lengths(void **state) {
    (void)state;
    for (int trial = 0; trial < 1400; trial++) {
        const box_case pair = random_case(trial, 0.5);
        const int shift = trial % 2 ? 300 : -300;
        box_case scaled = pair;
        scaled.eps = ldexp(pair.eps, shift);
        scaled.kappa = ldexp(pair.kappa, -shift);
        for (int a = 0; a < pair.dim; a++) {
            scaled.box[a] = ldexp(pair.box[a], shift);
            scaled.offset[a] = ldexp(pair.offset[a], shift);
        }
        const rs_field unit = term_of(&pair), far = term_of(&scaled);
        const bool logarithmic = pair.kappa == 0 && (pair.dim - rs_periodic_axes(pair.box) == 2 ||
                                                     (pair.dim == 2 && pair.skip_nearest));
        assert_true(isfinite(far.potential) && isfinite(far.potential_scale));
        for (int quantity = logarithmic; quantity < RS_QUANTITIES; quantity++)
            for (size_t i = 0; i < rs_quantity_size(quantity, pair.dim); i++) {
                const double back =
                    ldexp(rs_field_values(&far, quantity)[i], (pair.dim - 2 + quantity) * shift);
                assert_at_most(fabs(back - rs_field_values(&unit, quantity)[i]),
                               (32 + pair.order) * DBL_EPSILON * rs_field_scale(&unit, quantity));
            }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(usual_boxes),
        cmocka_unit_test(long_thin_boxes),
        cmocka_unit_test(extreme_lengths),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
