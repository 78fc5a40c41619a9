/* Each allocation can fail without a leak or a crash, and a repeated call makes none. */
#include <omp.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "guest/allocator.h"
#include "guest/workload.h"

/* Goes from creating a plan to destroying it, and leaves what it computed in `out`. */
typedef regsum_status scenario(const workload *, int dim, const rs_variant *, results *out);

static regsum_status sum_scenario(const workload *work, int dim, const rs_variant *variant,
                                  results *out) {
    regsum_plan *plan;
    regsum_status status = threaded_plan(&plan, dim, variant);
    /* A plan whose sum ran out of memory must serve the next. */
    if (status == REGSUM_OK && (status = run_sums(plan, work, out)) == REGSUM_ERROR_MEMORY)
        status = run_sums(plan, work, out);
    regsum_plan_destroy(plan);
    return status;
}

/* The first particle is a tracer, for which a system keeps more arrays. */
static regsum_status create_system(regsum_system **system, regsum_plan *plan,
                                   const workload *work) {
    double m[WEIGHTED];
    memcpy(m, work->q, sizeof m);
    m[0] = 0;
    return regsum_system_create(system, plan, WEIGHTED, work->x, work->at, m, NULL, -1);
}

static regsum_status system_scenario(const workload *work, int dim, const rs_variant *variant,
                                     results *out) {
    static const double no_weights[WEIGHTED * WEIGHTED];
    double *numbers = out->self.potential;
    regsum_plan *plan;
    regsum_system *system = NULL;
    regsum_status status = threaded_plan(&plan, dim, variant);
    if (status == REGSUM_OK)
        status = create_system(&system, plan, work);
    if (status == REGSUM_OK)
        status = regsum_system_advance(system, 1e-3, 2);
    if (status == REGSUM_OK)
        status = regsum_system_singular_energy(system, &numbers[0]);
    if (status == REGSUM_OK)
        status = regsum_eps_for_modelling_error(system, 1e-4, &numbers[1]);
    if (status == REGSUM_OK)
        status = regsum_system_set_weights(system, no_weights);
    if (status == REGSUM_OK)
        status = regsum_system_advance(system, 1e-3, 1);
    if (status == REGSUM_OK)
        status = regsum_system_state(system, out->self.gradient, NULL);
    regsum_system_destroy(system);
    regsum_plan_destroy(plan);
    return status;
}

static int cancel_soon(void *reports, double fraction, const char *activity) {
    (void)fraction, (void)activity;
    return ++*(int *)reports > 2;
}

static regsum_status tuning_scenario(const workload *work, int dim, const rs_variant *variant,
                                     results *out) {
    (void)work, (void)dim, (void)variant, (void)out;
    int reports = 0;
    const regsum_status status = regsum_tune(true, cancel_soon, &reports);
    return status == REGSUM_ERROR_CANCELLED ? REGSUM_OK : status;
}

/* The sanitizer's strdup and the like go round our count; its own leak check covers them. */
static bool leaked(void) {
#ifdef UNDER_ADDRESS_SANITIZER
    return false;
#else
    return allocator_blocks_held() > 0;
#endif
}

static void fail_each_allocation(scenario *run, const workload *work, int dim,
                                 const rs_variant *variant) {
    static results expected, got;
    memset(&expected, 0, sizeof expected);
    assert_ok(run(work, dim, variant, &expected));
    long refusals = 0;
    for (long failing = 1, requests = 1; failing <= requests; failing++) {
        memset(&got, 0, sizeof got);
        allocator_start(failing);
        const regsum_status status = run(work, dim, variant, &got);
        requests = allocator_stop();
        if (leaked())
            fail_msg("%s leaks when allocation %ld fails", variant->name, failing);
        if (status == REGSUM_ERROR_MEMORY && failing <= requests)
            refusals++;
        else if (status != REGSUM_OK || !same_bits(&got, &expected, sizeof got))
            fail_msg("%s goes wrong when allocation %ld fails: %s", variant->name, failing,
                     regsum_strerror(status));
    }
    assert_true(refusals > 0);
}

static void check_failing_sums(const workload *work, int dim, const rs_variant *variant) {
    fail_each_allocation(sum_scenario, work, dim, variant);
}

/* With a profile, so that each plan has one to read. */
static void each_allocation_of_a_sum_can_fail(void **state) {
    const rs_entry entry = {.kind = RS_ENTRY_PROBLEM,
                            .problem = {.physics.kernel = {3, 4, 0.002},
                                        .sources = 99,
                                        .targets = 99,
                                        .self = true,
                                        .extent = 1},
                            .variant = rs_variant_at(0)};
    const char *profile = scratch_profile();
    assert_ok(rs_profile_save(&entry, 1, true));
    rs_profile *saved = rs_profile_load();
    assert_int_equal(rs_profile_count(saved), 1);
    rs_profile_free(saved);
    for_each_variant(*state, check_failing_sums);
    check_failing_sums(*state, 1,
                       rs_variant_find("tree")); /* few particles give it a far field in 1D */
    assert_int_equal(remove(profile), 0);
}

static void each_allocation_of_a_system_can_fail(void **state) {
    fail_each_allocation(system_scenario, *state, 3, rs_variant_find("portable-pairs"));
}

/* Without pinning, for which the tuner has hwloc load the topology: hwloc may crash there. */
static void each_allocation_at_the_start_of_tuning_can_fail(void **state) {
    scratch_profile();
    assert_int_equal(setenv("OMP_PROC_BIND", "false", 1), 0);
    fail_each_allocation(tuning_scenario, *state, 3, rs_variant_at(0));
}

/* What the library learns of the machine it learns once, so each of these tries is a process. */
static void each_allocation_of_the_first_plan_can_fail(void **state) {
    (void)state;
    enum { SURVIVED, NONE_FAILED = 100, WRONG };
    for (long failing = 1;; failing++) {
        const pid_t child = fork();
        if (child == 0) {
            signal(SIGSEGV, SIG_DFL);   /* from cmocka's handler, which would run on in the child */
            (void)omp_get_num_places(); /* LLVM's OpenMP starts at its first use, and aborts if it
                                           cannot */
            allocator_start(failing);
            regsum_plan *plan;
            const regsum_status status = regsum_plan_create(&plan, (regsum_kernel){3, 4, 0.1});
            if (allocator_stop() < failing)
                _exit(NONE_FAILED);
            _exit(status == (plan ? REGSUM_OK : REGSUM_ERROR_MEMORY) ? SURVIVED : WRONG);
        }
        int status = -1;
        assert_int_equal(waitpid(child, &status, 0), child);
        if (WIFEXITED(status) && WEXITSTATUS(status) == NONE_FAILED && failing > 1)
            return;
        if (status != SURVIVED)
            fail_msg("wait status %#x when allocation %ld fails", (unsigned)status, failing);
    }
}

static void check_repeated_calls(const workload *work, int dim, const rs_variant *variant) {
    static results out;
    regsum_plan *plan;
    regsum_system *system;
    assert_ok(threaded_plan(&plan, dim, variant));
    assert_ok(create_system(&system, plan, work));
    for (int round = 0; round < 3; round++) {
        allocator_start(0);
        assert_ok(run_sums(plan, work, &out));
        assert_ok(regsum_system_advance(system, 1e-6, 1));
        const long requests = allocator_stop();
        if (round > 0 && requests != 0)
            fail_msg("%s allocates %ld times more", variant ? variant->name : "auto", requests);
    }
    regsum_system_destroy(system);
    regsum_plan_destroy(plan);
}

static void a_repeated_call_allocates_nothing(void **state) {
    for_each_variant(*state, check_repeated_calls);
    check_repeated_calls(*state, 1, rs_variant_find("tree"));
    for (int dim = 1; dim <= MAX_DIM; dim++)
        check_repeated_calls(*state, dim, NULL);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_allocation_of_the_first_plan_can_fail), /* before any other plan */
        cmocka_unit_test(each_allocation_of_a_sum_can_fail),
        cmocka_unit_test(each_allocation_of_a_system_can_fail),
        cmocka_unit_test(each_allocation_at_the_start_of_tuning_can_fail),
        cmocka_unit_test(a_repeated_call_allocates_nothing),
    };
    return cmocka_run_group_tests(tests, workload_setup, NULL);
}
