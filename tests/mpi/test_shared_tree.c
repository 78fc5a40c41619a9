/* One tree across the ranks. */
#include "mpi/hilbert.h"
#include "mpi/sum.h"
#include "spread.h"

static regsum_mpi_plan *create_tree(regsum_kernel kernel, double tolerance) {
    regsum_mpi_plan *plan = create(kernel);
    assert_ok(regsum_mpi_plan_set_tolerance(plan, tolerance));
    assert_ok(regsum_mpi_plan_set_variant(plan, "tree"));
    return plan;
}

/* The self sum and one at the targets, each time in the next spread. Destroys the clouds. */
static void check_clouds(regsum_kernel kernel, double tolerance, rs_cloud sources,
                         rs_cloud targets) {
    static spread how;
    how = (how + 1) % SPREADS;
    kernel.eps *= sources.length;
    regsum_mpi_plan *plan = create_tree(kernel, tolerance);
    check_spread(plan, kernel, tolerance, &sources, NULL, how);
    check_spread(plan, kernel, tolerance, &sources, &targets, how);
    regsum_mpi_plan_destroy(plan);
    rs_cloud_destroy(&sources);
    rs_cloud_destroy(&targets);
}

static void check_kind(rs_cloud_kind kind, regsum_kernel kernel, double tolerance, size_t count) {
    check_clouds(kernel, tolerance, cloud_of(kind, kernel.dim, count, 1),
                 cloud_of(kind, kernel.dim, count / 2, 2));
}

static void every_cloud_keeps_the_bound(void **state) {
    (void)state;
    for (rs_cloud_kind kind = 0; kind < RS_CLOUD_KINDS; kind++) {
        check_kind(kind, (regsum_kernel){1 + kind % 2, kind % 5, 0.003 * (kind % 3)}, 0, 3000);
        check_kind(kind, (regsum_kernel){3, kind % 3, 0.01}, kind % 2 ? 1e-3 : 1e-6, 4000);
    }
}

static void every_kind_of_sum_keeps_its_bound(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < (ranks > 3 ? 12 : 18); seed++)
        check_random_sum("tree", 1 + (int)(seed % 3), 2500, seed + 18 * (uint64_t)ranks);
}

static void full_accuracy_holds_in_3d(void **state) {
    (void)state;
    check_kind(RS_CLOUD_PLUMMER, (regsum_kernel){3, 0, 0}, 0, 12000);
}

static void more_ranks_than_leaves(void **state) {
    (void)state;
    for (size_t count = 2; count < 3000; count *= 6)
        check_kind(RS_CLOUD_UNIFORM, (regsum_kernel){2, 0, 0.1}, 1e-9, count);
}

static void targets_apart_from_the_sources(void **state) {
    (void)state;
    const rs_cloud targets = cloud_of(RS_CLOUD_CLUSTERED, 2, 3000, 2);
    for (size_t i = 0; i < targets.count; i++)
        targets.x[2 * i] += 1.7;
    check_clouds((regsum_kernel){2, 2, 0.01}, 1e-9, cloud_of(RS_CLOUD_PLUMMER, 2, 3000, 1),
                 targets);
}

/* Points from `first` on are moved towards the origin. */
static rs_cloud shrunk_cloud(int dim, size_t count, size_t first, double scale, uint64_t seed) {
    const rs_cloud cloud = cloud_of(RS_CLOUD_UNIFORM, dim, count, seed);
    for (size_t i = first * dim; i < count * dim; i++)
        cloud.x[i] *= scale;
    return cloud;
}

/* The last two are below the deepest level, and at one place. */
static void deep_clusters_and_coincident_points(void **state) {
    (void)state;
    const double scales[] = {1e-13, 1e-25, 0};
    for (int i = 0; i < 3; i++)
        check_clouds((regsum_kernel){2, 0, i == 2 ? 0.01 : 0}, 0,
                     shrunk_cloud(2, 3000, 1000, scales[i], 1),
                     shrunk_cloud(2, 2000, 1000, scales[i], 2));
    check_clouds((regsum_kernel){3, 2, 0.1}, 1e-6, shrunk_cloud(3, 2000, 0, 0, 1),
                 shrunk_cloud(3, 2000, 0, 0, 2));
}

/* One sum through the inner interface, which counts. */
typedef struct {
    rs_rank_group group;
    regsum_plan *plan;
    rs_meter meter;
    rs_cloud cloud;
    rs_request request;
} trial;

static void start_trial(trial *t, rs_cloud cloud) {
    *t = (trial){.cloud = cloud,
                 .plan = plan_for((regsum_kernel){2, 0, 0}, rs_variant_find("tree"))};
    assert_ok(rs_ranks_init(&t->group, MPI_COMM_WORLD));
    t->plan->meter = &t->meter;
    const rs_cloud own = share_of(&cloud, 2, EVEN);
    t->request = rs_cloud_request(&own, NULL);
    t->request.gradient = doubles(2 * own.count);
}

static regsum_status run_trial(trial *t) {
    return rs_ranks_sum(&t->group, t->plan, &t->request);
}

static void end_trial(trial *t) {
    rs_ranks_free(&t->group);
    regsum_plan_destroy(t->plan);
    rs_cloud_destroy(&t->cloud);
    free(t->request.gradient);
}

/* Keys of 64 bits would put the whole cluster on one rank. */
static void a_deep_cluster_is_shared_out(void **state) {
    (void)state;
    trial t;
    start_trial(&t, shrunk_cloud(2, 30000, 10, 1e-12, 1));
    assert_ok(run_trial(&t));
    double total = 0;
    MPI_Allreduce(&t.meter.multiplies, &total, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    assert_at_most(total / ranks / 2, t.meter.multiplies);
    end_trial(&t);
}

static void the_bits_depend_on_neither_threads_nor_earlier_sums(void **state) {
    (void)state;
    trial t;
    start_trial(&t, cloud_of(RS_CLOUD_PLUMMER, 2, 10000, 1));
    const size_t values = 2 * t.request.targets;
    assert_ok(run_trial(&t));
    double *first = memcpy(doubles(values), t.request.gradient, values * sizeof(double));
    t.plan->exact_threads = true;
    t.group.node.threads = 3;
    assert_ok(run_trial(&t));
    assert_memory_equal(first, t.request.gradient, values * sizeof(double));
    free(first);
    end_trial(&t);
}

static void ranks_may_want_different_outputs(void **state) {
    (void)state;
    trial t;
    start_trial(&t, cloud_of(RS_CLOUD_UNIFORM, 2, 4000, 1));
    double *potential = doubles(t.request.targets), *again = doubles(2 * t.request.targets);
    t.request.potential = potential;
    assert_ok(run_trial(&t));
    rs_request fewer = t.request;
    fewer.gradient = rank % 3 == 1 ? again : NULL;
    fewer.potential = rank % 3 == 0 ? again : NULL;
    assert_ok(rs_ranks_sum(&t.group, t.plan, &fewer));
    if (fewer.gradient)
        assert_memory_equal(again, t.request.gradient, 2 * fewer.targets * sizeof(double));
    if (fewer.potential)
        assert_memory_equal(again, potential, fewer.targets * sizeof(double));
    free(potential);
    free(again);
    end_trial(&t);
}

static long allocations_left = -1;

/* The linker sends the library's buffers here. */
// NOLINTBEGIN(bugprone-reserved-identifier, cert-dcl37-c, cert-dcl51-cpp)
void *__real_aligned_alloc(size_t alignment, size_t bytes);
void *__wrap_aligned_alloc(size_t alignment, size_t bytes);
void *__wrap_aligned_alloc(size_t alignment, size_t bytes) {
    return allocations_left-- == 0 ? NULL : __real_aligned_alloc(alignment, bytes);
}
// NOLINTEND(bugprone-reserved-identifier, cert-dcl37-c, cert-dcl51-cpp)

/* False if the sum needs fewer allocations. After the failure the same plan gives the answer. */
static bool fail_allocation(long number) {
    trial t;
    start_trial(&t, cloud_of(RS_CLOUD_PLUMMER, 2, 1000, 1));
    allocations_left = rank == ranks - 1 ? number : -1;
    const regsum_status status = run_trial(&t);
    allocations_left = -1;
    if (status != REGSUM_OK) {
        assert_int_equal(status, REGSUM_ERROR_MEMORY);
        for (size_t i = 0; i < 2 * t.request.targets; i++)
            assert_true(t.request.gradient[i] == 0);
        assert_ok(run_trial(&t));
    }
    const rs_request part = {t.cloud.count, t.cloud.x, t.cloud.q, t.request.targets,
                             .at = t.request.at};
    rs_answer *answer = rs_answer_create(t.plan->physics.kernel, &part, 5);
    const rs_verdict verdict = rs_answer_judge(answer, TEST_TOLERANCE, t.request.gradient, NULL);
    assert_true(rs_verdict_passed(&verdict));
    rs_answer_destroy(answer);
    end_trial(&t);
    return status != REGSUM_OK;
}

static void memory_that_runs_out_on_one_rank_fails_them_all(void **state) {
    (void)state;
    long failures = 0;
    if (ranks > 3)
        skip();
    while (fail_allocation(failures))
        failures++;
    assert_true(failures > 10);
}

static void the_curve_goes_from_each_cell_to_a_neighbour(void **state) {
    (void)state;
    enum { LEVELS = 4 };
    for (int dim = 1; dim <= 3; dim++) {
        int before[3] = {0};
        for (unsigned number = 1; number < 1U << (dim * LEVELS); number++) {
            rs_hilbert cell = {0};
            int place[3] = {0}, distance = 0;
            for (int level = LEVELS - 1; level >= 0; level--) {
                const unsigned step = (number >> (dim * level)) % (1U << dim);
                for (int axis = 0; axis < dim; axis++)
                    place[axis] |= (int)(rs_hilbert_corner(cell, dim, step) >> axis & 1) << level;
                cell = rs_hilbert_child(cell, dim, step);
            }
            for (int axis = 0; axis < dim; axis++)
                distance += abs(place[axis] - before[axis]);
            assert_int_equal(distance, 1);
            memcpy(before, place, sizeof place);
        }
    }
}

int main(int argc, char **argv) {
    start_ranks(&argc, &argv);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_curve_goes_from_each_cell_to_a_neighbour),
        cmocka_unit_test(more_ranks_than_leaves),
        cmocka_unit_test(targets_apart_from_the_sources),
        cmocka_unit_test(deep_clusters_and_coincident_points),
        cmocka_unit_test(a_deep_cluster_is_shared_out),
        cmocka_unit_test(the_bits_depend_on_neither_threads_nor_earlier_sums),
        cmocka_unit_test(ranks_may_want_different_outputs),
        cmocka_unit_test(memory_that_runs_out_on_one_rank_fails_them_all),
        cmocka_unit_test(every_cloud_keeps_the_bound),
        cmocka_unit_test(every_kind_of_sum_keeps_its_bound),
        cmocka_unit_test(full_accuracy_holds_in_3d),
    };
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    MPI_Finalize();
    return failures;
}
