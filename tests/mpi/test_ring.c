/* libregsum_mpi on small sums, which go round the ring. */
#include "machine/limits.h"
#include "spread.h"

static void check_cloud(rs_cloud_kind kind, regsum_kernel kernel, size_t count, const char *variant,
                        double tolerance) {
    rs_cloud sources, targets;
    assert_ok(rs_cloud_create(&sources, kind, kernel.dim, count, 1));
    assert_ok(rs_cloud_create(&targets, kind, kernel.dim, count / 3 + 1, 2));
    kernel.eps *= sources.length;
    regsum_mpi_plan *plan = create(kernel);
    assert_ok(regsum_mpi_plan_set_tolerance(plan, tolerance));
    assert_ok(regsum_mpi_plan_set_variant(plan, variant));
    for (spread how = 0; how < SPREADS; how++) {
        check_spread(plan, kernel, tolerance, &sources, NULL, how);
        check_spread(plan, kernel, tolerance, &sources, &targets, how);
    }
    regsum_mpi_plan_destroy(plan);
    rs_cloud_destroy(&sources);
    rs_cloud_destroy(&targets);
}

static void every_cloud_is_within_the_full_accuracy_bound(void **state) {
    (void)state;
    for (rs_cloud_kind kind = 0; kind < RS_CLOUD_KINDS; kind++)
        check_cloud(kind, (regsum_kernel){1 + kind % 3, 4 * (kind % 2), 0.02}, 151, "auto", 0);
    check_cloud(RS_CLOUD_COINCIDENT, (regsum_kernel){3, 0, 0}, 700, "auto", 0);
}

static void every_kind_of_sum_keeps_its_bound(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 18; seed++)
        check_random_sum("auto", 1 + (int)(seed % 3), 40, seed + 18 * (uint64_t)ranks);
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
    start_ranks(&argc, &argv);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_cloud_is_within_the_full_accuracy_bound),
        cmocka_unit_test(every_kind_of_sum_keeps_its_bound),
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
