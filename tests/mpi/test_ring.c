/* libregsum_mpi against the reference. Every rank runs every test, and a failure aborts them all.
 */
#include <stdlib.h>
#include <string.h>

#include "machine/limits.h"
#include "regsum_mpi.h"
#include "support/test.h"
#include "validate/answer.h"
#include "validate/cloud.h"
#include "variants/variants.h"

enum { MOST = 700 };

static int rank, ranks;

typedef enum { EVEN, UNEVEN, FIRST_EMPTY, LAST_EMPTY, ALL_ON_LAST, SPREADS } spread;

/* The first of `count` particles that a rank holds. */
static size_t first_of(int holder, size_t count, spread how) {
    if (holder == 0 || holder == ranks)
        return holder ? count : 0;
    switch (how) {
    case UNEVEN:
        return count * holder * holder / (ranks * ranks + 1);
    case FIRST_EMPTY:
        return count * (holder - 1) / (ranks - 1);
    case LAST_EMPTY:
        return count * holder / (ranks - 1);
    case ALL_ON_LAST:
        return 0;
    default:
        return count * holder / ranks;
    }
}

/* This rank's particles; an empty rank has NULL arrays. */
static rs_cloud share_of(const rs_cloud *cloud, int dim, spread how) {
    const size_t first = first_of(rank, cloud->count, how);
    const size_t count = first_of(rank + 1, cloud->count, how) - first;
    return count ? (rs_cloud){count, cloud->x + first * dim, cloud->q + first, 1} : (rs_cloud){0};
}

static regsum_mpi_plan *create(regsum_kernel kernel) {
    regsum_mpi_plan *plan = NULL;
    assert_ok(regsum_mpi_plan_create(&plan, MPI_COMM_WORLD, kernel));
    return plan;
}

/* Sums in every spread, each rank into its place in zeroed arrays, which are then merged. */
static void check(regsum_mpi_plan *plan, regsum_kernel kernel, double tolerance,
                  const rs_cloud *sources, const rs_cloud *targets) {
    const rs_request whole = rs_cloud_request(sources, targets);
    rs_answer *answer = rank == 0 ? rs_answer_create(kernel, &whole, MOST) : NULL;
    for (spread how = 0; how < SPREADS; how++) {
        double field[4 * MOST] = {0};
        double *potentials = field + 3 * MOST;
        const spread target_spread = targets ? (how + 1) % SPREADS : how;
        const rs_cloud own = share_of(sources, kernel.dim, how);
        const rs_cloud at = share_of(targets ? targets : sources, kernel.dim, target_spread);
        const size_t first = first_of(rank, whole.targets, target_spread);
        double *gradient = at.count ? field + first * kernel.dim : NULL;
        double *potential = at.count ? potentials + first : NULL;
        assert_ok(targets ? regsum_mpi_sum_at(plan, own.count, own.x, own.q, at.count, at.x,
                                              gradient, potential)
                          : regsum_mpi_sum(plan, own.count, own.x, own.q, gradient, potential));
        MPI_Allreduce(MPI_IN_PLACE, field, 4 * MOST, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
        if (rank == 0) {
            const rs_verdict verdict = rs_answer_judge(answer, tolerance, field, potentials);
            assert_at_most(verdict.gradient.worst, verdict.gradient.bound);
            assert_at_most(verdict.potential.worst, verdict.potential.bound);
        }
    }
    rs_answer_destroy(answer);
}

static void check_cloud(rs_cloud_kind kind, regsum_kernel kernel, size_t count, const char *variant,
                        double tolerance) {
    rs_cloud sources, targets;
    assert_ok(rs_cloud_create(&sources, kind, kernel.dim, count, 1));
    assert_ok(rs_cloud_create(&targets, kind, kernel.dim, count / 3 + 1, 2));
    kernel.eps *= sources.length;
    regsum_mpi_plan *plan = create(kernel);
    assert_ok(regsum_mpi_plan_set_tolerance(plan, tolerance));
    assert_ok(regsum_mpi_plan_set_variant(plan, variant));
    check(plan, kernel, tolerance, &sources, NULL);
    check(plan, kernel, tolerance, &sources, &targets);
    regsum_mpi_plan_destroy(plan);
    rs_cloud_destroy(&sources);
    rs_cloud_destroy(&targets);
}

static void every_cloud_is_within_the_full_accuracy_bound(void **state) {
    (void)state;
    for (rs_cloud_kind kind = 0; kind < RS_CLOUD_KINDS; kind++)
        check_cloud(kind, (regsum_kernel){1 + kind % 3, 4 * (kind % 2), 0.02}, 151, "auto", 0);
    check_cloud(RS_CLOUD_COINCIDENT, (regsum_kernel){3, 0, 0}, MOST, "auto", 0);
}

static void fewer_particles_than_ranks(void **state) {
    (void)state;
    for (size_t count = 1; count <= 6; count++)
        check_cloud(RS_CLOUD_UNIFORM, (regsum_kernel){3, 2, 0.1}, count, "auto", 0);
    regsum_mpi_plan *plan = create((regsum_kernel){2, 0, 0.1});
    assert_ok(regsum_mpi_sum(plan, 0, NULL, NULL, NULL, NULL));
    regsum_mpi_plan_destroy(plan);
}

static void ranks_may_run_different_variants(void **state) {
    (void)state;
    for (size_t row = 0; row < rs_variant_count(); row++) {
        const double tolerance = rs_variant_is_approximate(rs_variant_at(row)) ? 1e-6 : 0;
        if (rs_variant_check(rs_variant_at(row), 2, tolerance) == REGSUM_OK)
            check_cloud(RS_CLOUD_MIXED_SIGNS, (regsum_kernel){2, 6, 0.01}, 301,
                        rank == 1 ? "auto" : rs_variant_at(row)->name, tolerance);
    }
}

/* One unit charge a rank, at x = rank. In 1D each other charge adds -sign(x - x_k) / 2 to the
 * gradient, and -|x - x_k| / 2 to the potential. */
static void ranks_may_want_different_outputs(void **state) {
    (void)state;
    regsum_mpi_plan *plan = create((regsum_kernel){1, 0, 0});
    const double x = rank, q = 1, below = rank, above = ranks - 1 - rank;
    double value = NAN;
    const bool odd = rank % 2;
    assert_ok(regsum_mpi_sum(plan, 1, &x, &q, odd ? NULL : &value, odd ? &value : NULL));
    const double expected =
        odd ? -(below * (below + 1) + above * (above + 1)) / 4 : (above - below) / 2;
    assert_at_most(fabs(value - expected), 1e-13);
    regsum_mpi_plan_destroy(plan);
}

static void bad_input_on_one_rank_fails_them_all(void **state) {
    (void)state;
    const bool last = rank == ranks - 1;
    regsum_mpi_plan *plan = NULL;
    assert_int_equal(
        regsum_mpi_plan_create(&plan, MPI_COMM_WORLD, (regsum_kernel){1, last ? 65 : 0, 0}),
        REGSUM_ERROR_ORDER);
    assert_null(plan);

    plan = create((regsum_kernel){1, 0, 0.1});
    const double good = rank, bad = last ? NAN : good;
    double gradient = 7;
    assert_int_equal(regsum_mpi_sum(plan, 1, &bad, &good, &gradient, NULL), REGSUM_ERROR_POSITION);
    assert_int_equal(regsum_mpi_sum(plan, 1, &good, &bad, &gradient, NULL), REGSUM_ERROR_WEIGHT);
    assert_int_equal(regsum_mpi_sum(plan, 1, last ? NULL : &good, &good, &gradient, NULL),
                     REGSUM_ERROR_NULL);
    assert_int_equal(regsum_mpi_sum(plan, last ? SIZE_MAX : 1, &good, &good, &gradient, NULL),
                     REGSUM_ERROR_COUNT);
    assert_true(gradient == 7);
    assert_int_equal(regsum_mpi_plan_set_variant(plan, last ? "nonesuch" : "reference"),
                     REGSUM_ERROR_VARIANT_UNKNOWN);
    assert_string_equal(regsum_mpi_plan_variant(plan), "auto");
    assert_ok(regsum_mpi_sum(plan, 1, &good, &good, &gradient, NULL));
    regsum_mpi_plan_destroy(plan);

    plan = create((regsum_kernel){1, 0, 0.1 * rank});
    assert_int_equal(regsum_mpi_sum(plan, 1, &good, &good, &gradient, NULL),
                     ranks > 1 ? REGSUM_ERROR_EPS : REGSUM_OK);
    regsum_mpi_plan_destroy(plan);
}

/* The tests' ranks are not bound, so they all share the same CPUs. */
static void ranks_share_the_cores(void **state) {
    (void)state;
    regsum_mpi_plan *plan = create((regsum_kernel){3, 0, 0});
    const double share =
        fmax(1, fmin(floor(rs_allowed_cpus() / (double)ranks), rs_allowed_threads()));
    assert_ok(regsum_mpi_plan_set_threads(plan, 1000));
    assert_int_equal(regsum_mpi_plan_threads(plan), (int)share);
    assert_ok(regsum_mpi_plan_set_threads(plan, 1));
    assert_int_equal(regsum_mpi_plan_threads(plan), 1);
    regsum_mpi_plan_destroy(plan);
}

int main(int argc, char **argv) {
    int support;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &support);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_cloud_is_within_the_full_accuracy_bound),
        cmocka_unit_test(fewer_particles_than_ranks),
        cmocka_unit_test(ranks_may_run_different_variants),
        cmocka_unit_test(ranks_may_want_different_outputs),
        cmocka_unit_test(bad_input_on_one_rank_fails_them_all),
        cmocka_unit_test(ranks_share_the_cores),
    };
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    MPI_Finalize();
    return failures;
}
